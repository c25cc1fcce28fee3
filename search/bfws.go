package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/novelty"
)

// WidthOptions steer [BestFirstWidth]. It brings its own heuristic.
type WidthOptions struct {
	Options
	// Seed, unless it is 0, makes it break ties at random.
	Seed uint64
	// Deep prefers, of equally novel states, those that have achieved more of the relaxed plan.
	Deep bool
	// Split are facts that exclude each other. States that differ in them are not
	// compared, so fewer are dropped: the width is 3 where one of them takes part.
	Split []grounding.Fact
	// Patience, unless it is 0, is how many states it may generate without getting more goals than ever.
	Patience int64
}

// successor is a state that has yet to be stored.
type successor struct {
	parent states.ID
	action int32
}

// progress is what a width search knows of the way to a stored state.
type progress struct {
	unmet int32
	// goals is a digest of those that were unmet where the last relaxed plan was made. So many of
	// its literals have been achieved since, and wanted[from:to] of the search are the others.
	goals              uint32
	achieved, from, to int32
}

type widthSearch struct {
	*run
	options WidthOptions
	ff      *ff
	novelty *novelty.Pairs

	open     queue.Heap[successor]
	progress []progress // by state
	wanted   []grounding.Literal

	goal, stillWanted ground.Condition
	// fewestUnmet is the least of any state so far, and atFewest how many had been generated then.
	fewestUnmet int32
	atFewest    int64
}

// BestFirstWidth is best-first width search (Lipovetzky and Geffner, AAAI and ICAPS 2017). It compares
// each state with those that have as many goals unmet, and have achieved as much of a relaxed plan.
// Those with a new fact go first, then those with a new pair of facts, and the rest are dropped.
// It makes a relaxed plan only when it gains a goal, so a state costs little. It is not complete.
func BestFirstWidth(ctx context.Context, space *Space, options WidthOptions) Result {
	h := newFF(space, func(pddl.Cost) pddl.Cost { return 1 })
	if options.Seed != 0 {
		h.planner.Random = rand.New(rand.NewPCG(options.Seed, 4))
	}
	options.Heuristic = h
	s := &widthSearch{
		run: start(ctx, space, options.Options), options: options, ff: h,
		goal: space.task.NewCondition(), stillWanted: space.task.NewCondition(), fewestUnmet: math.MaxInt32,
	}
	switch {
	case s.isGoal(states.Root):
		return s.found([]int{}, false)
	case s.counts.InitialH == DeadEnd:
		return s.end(Exhausted)
	}
	s.novelty = s.newNovelty()
	s.goal.Reset(space.Task().Goal)
	s.progress = append(s.progress, s.anew(s.facts(states.Root)))
	for id := states.Root; ; id = s.take() {
		if id >= 0 {
			if last := s.queueSuccessors(id); last >= 0 {
				return s.found(append(s.tree.Path(id), last), false)
			}
		}
		if !s.mayGoOn(s.open.Bytes() + s.novelty.Bytes() + 20*int64(cap(s.progress)) + 4*int64(cap(s.wanted))) {
			return s.end(s.halt)
		}
		if s.open.Len() == 0 || options.Patience > 0 && s.counts.Generated > s.atFewest+options.Patience {
			return s.end(GaveUp)
		}
	}
}

// anew returns the progress of a state that has just been estimated.
func (s *widthSearch) anew(state ground.State) progress {
	unmet, from := int32(s.goal.Unmet(state)), len(s.wanted)
	if unmet < s.fewestUnmet {
		s.fewestUnmet, s.atFewest = unmet, s.counts.Generated
	}
	for _, step := range s.ff.planner.Plan {
		s.wanted = append(s.wanted, s.ff.planner.Literals[step.For])
	}
	return progress{unmet, s.goal.Digest(state), 0, int32(from), int32(len(s.wanted))}
}

// needsPlan reports whether a successor has gained a goal, other than by returning to those of the last relaxed plan.
func (s *widthSearch) needsPlan(parent progress, state ground.State, unmet int32) bool {
	return unmet < parent.unmet && s.goal.Digest(state) != parent.goals
}

// take stores the first open state. It returns -1 if that is known, or a dead end.
func (s *widthSearch) take() states.ID {
	_, next := s.open.Pop()
	id, isNew := s.tree.Add(s.generate(next.parent, int(next.action)))
	if !isNew {
		return -1
	}
	state, p := s.facts(id), s.progress[next.parent]
	s.meter.Spend(work.Units(500 + 6*(p.to-p.from)))
	unmet := int32(s.goal.Unmet(state))
	if s.needsPlan(p, state, unmet) {
		if s.estimate(id) == DeadEnd {
			id = -1
		}
		p = s.anew(state)
	} else if wanted := s.wanted[p.from:p.to]; slices.ContainsFunc(wanted, state.Holds) {
		left := slices.DeleteFunc(append(s.wanted, wanted...)[len(s.wanted):], state.Holds)
		p.achieved += int32(len(wanted) - len(left))
		p.from, s.wanted = int32(len(s.wanted)), append(s.wanted, left...)
		p.to = int32(len(s.wanted))
	}
	p.unmet = unmet
	s.progress = append(s.progress, p)
	return id
}

// queueSuccessors returns an action that leads to the goal, or else -1.
func (s *widthSearch) queueSuccessors(id states.ID) (last int) {
	p, actions := s.progress[id], s.expand(id)
	s.stillWanted.Reset(s.wanted[p.from:p.to])
	if random := s.ff.planner.Random; random != nil {
		random.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
	}
	for _, action := range actions {
		packed, _ := s.generate(id, action)
		state := s.space.state(packed).bits
		unmet, achieved := int64(s.goal.Unmet(state)), int64(0)
		if unmet == 0 {
			return action
		}
		if !s.needsPlan(p, state, int32(unmet)) {
			achieved = int64(p.achieved+p.to-p.from) - int64(s.stillWanted.Unmet(state))
		}
		side := slices.IndexFunc(s.options.Split, func(f grounding.Fact) bool { return state.Holds(f.True()) })
		rank := s.novelty.Visit(novelty.Class{unmet<<32 + achieved, int64(side)}, state)
		s.meter.Spend(s.novelty.Work + work.Units(side+1))
		if rank == novelty.Stale {
			continue
		}
		key := queue.Key{Value: int64(rank)<<32 + unmet}
		if s.options.Deep {
			key.Tie = -achieved
		}
		s.open.Push(key, successor{id, int32(action)})
	}
	return -1
}
