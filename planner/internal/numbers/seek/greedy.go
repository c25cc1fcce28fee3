package seek

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
)

// boost is how many more turns the queues of helpful actions get, when an estimate is the lowest so far.
const boost = 100

// opening is an evaluated state, with the successors that are yet to be tried: moves[next:end]. The helpful ones come first.
type opening struct {
	id                 states.ID
	next, helpful, end int32
}

// lane is one of the queues that take turns.
type lane struct {
	queue.Heap[int32] // of openings
	onlyHelpful       bool
	turns             int
}

type greedy struct {
	explorer
	bold       bool
	h          *subgoals.Heuristic
	random     *rand.Rand
	lanes      [4]lane
	novelties  [2]*novelty
	least      float64    // estimate so far
	progressed work.Units // when that was met
	openings   []opening
	moves      []walk.Run
	runs       []walk.Run // of the last relaxed plan
}

// Greedy is greedy best-first search with deferred evaluation, and queues that take turns (Richter and Helmert, ICAPS 2009).
// Beside single actions, a state's successors are the runs of its relaxed plan (Scala, Saetti, Serina and Gerevini, ICAPS 2020),
// some of them with a way to where they apply. A bold search also carries out as much of each relaxed plan as it can
// (Vidal, ICAPS 2004), and favours helpful actions after each progress. It is quicker on most large tasks, and its plans are longer.
// It gives up after some work without progress.
func Greedy(ctx context.Context, h *subgoals.Heuristic, random *rand.Rand, bold bool, patience work.Units) Result {
	return greedyFrom(ctx, h.NewRouter().State, h, random, bold, patience)
}

func greedyFrom(ctx context.Context, start numeric.State, h *subgoals.Heuristic, random *rand.Rand, bold bool, patience work.Units) Result {
	g := &greedy{explorer: newExplorer(h.NewRouter(), start), bold: bold, h: h, random: random}
	t := g.Task
	g.lanes[0].onlyHelpful, g.lanes[1].onlyHelpful = true, true
	var fluents []grounding.Fluent
	for f := range t.Fluents {
		fluents = append(fluents, grounding.Fluent(f))
	}
	g.novelties = [2]*novelty{newNovelty(t, fluents, false), newNovelty(t, fluents, false)}
	g.Spent += work.Units(g.novelties[0].bytes() / 2)
	g.visit(states.Root)
	for g.goesOn(ctx, g.bytes()) && g.settled-g.progressed < patience {
		g.tryNext()
	}
	return g.close(ctx)
}

func (g *greedy) bytes() int64 {
	return g.h.Bytes() + 2*g.novelties[0].bytes() + 4*g.lanes[3].Bytes() + 16*int64(cap(g.openings)) + 8*int64(cap(g.moves))
}

// tryNext takes one successor from the queue whose turn it is.
func (g *greedy) tryNext() {
	var due *lane
	for i := range g.lanes {
		if l := &g.lanes[i]; l.Len() > 0 && (due == nil || l.turns < due.turns) {
			due = l
		}
	}
	if due == nil {
		g.exhaust()
		return
	}
	o := &g.openings[*due.First()]
	if g.Spent += 40; o.next == o.end || due.onlyHelpful && o.next >= o.helpful {
		due.Pop()
		return
	}
	g.resume(o.id)
	g.Carry(g.moves[o.next:][:1])
	o.next++
	if id, isNew := g.arrive(o.id); isNew {
		due.turns++
		g.visit(id)
	}
}

// visit evaluates the walker's state, and then those that its relaxed plans lead to, while they get better.
func (g *greedy) visit(id states.ID) {
	before, alive := g.open(id)
	for alive && g.bold {
		g.Way = g.Way[:0]
		g.lookAhead(g.runs)
		if len(g.Way) < 2 {
			return
		}
		var isNew bool
		if id, isNew = g.arrive(id); !isNew {
			return
		}
		var after subgoals.Estimates
		after, alive = g.open(id)
		alive = alive && after.Balanced < before.Balanced && g.Spent < 10*stint
		before = after
	}
}

// lookAhead carries out what it can of a relaxed plan, and uses it up.
func (g *greedy) lookAhead(runs []walk.Run) {
	for again, passes := true, 0; again && passes < 50; passes++ {
		again = false
		for i := range runs {
			if g.Task.IsGoal(g.State) {
				return
			}
			times := g.Repeat(runs[i])
			runs[i].Times -= times
			again = again || times > 0
		}
	}
}

// open evaluates the walker's state and queues it, unless it ends the search or has no plan.
func (g *greedy) open(id states.ID) (e subgoals.Estimates, alive bool) {
	if g.Task.IsGoal(g.State) {
		g.finish(id)
		return e, false
	}
	e, alive = g.h.Evaluate(g.State)
	if g.Spent += g.h.Work(); !alive {
		return e, false
	}
	g.runs = g.h.Runs(g.runs[:0])
	g.openings = append(g.openings, g.successors(id))
	for i, key := range [...]queue.Key{
		{Value: ordered(e.Balanced), Tie: ordered(e.Additive)},
		{Value: g.novelties[0].record(g.State, e.Additive, false), Tie: ordered(e.Additive)},
		{Value: g.novelties[1].record(g.State, e.Balanced, false), Tie: ordered(e.Balanced)},
		{Value: ordered(e.RelaxedPlan), Tie: ordered(e.Additive)},
	} {
		g.lanes[i].Push(key, int32(len(g.openings)-1))
	}
	g.Spent += 2*g.novelties[0].work() + 400
	if id == states.Root || e.Balanced < g.least {
		g.least, g.progressed = e.Balanced, g.settled
		if g.bold {
			g.lanes[0].turns -= boost
			g.lanes[1].turns -= boost
		}
	}
	return e, true
}

// successors lists the moves in the walker's state.
func (g *greedy) successors(id states.ID) opening {
	o := opening{id: id, next: int32(len(g.moves))}
	actions := g.applicable()
	g.Spent += work.Units(15*len(actions) + 60*len(g.runs))
	for _, run := range g.runs {
		if g.Task.Applies(g.State, int(run.Action)) {
			g.moves = append(g.moves, run)
			if run.Times > 1 {
				g.moves = append(g.moves, walk.Run{Action: run.Action, Times: 1})
			}
		}
	}
	g.moves = g.h.Errands(g.moves)
	o.helpful = int32(len(g.moves))
	for _, a := range actions {
		g.moves = append(g.moves, walk.Run{Action: int32(a), Times: 1})
	}
	o.end = int32(len(g.moves))
	for _, moves := range [][]walk.Run{g.moves[o.next:o.helpful], g.moves[o.helpful:]} {
		g.random.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
	}
	return o
}
