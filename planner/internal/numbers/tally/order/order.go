// Package order puts counts of actions in the order of a plan, or shows that there is no such order
// (Davies, Pearce, Stuckey and Lipovetzky, ICAPS 2015). It is a depth-first search that must use up every count.
package order

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// MaxTimes is more than any count may be.
const MaxTimes = 1 << 17

// Count says how often an action is used.
type Count struct {
	Action, Times int
	// Readings are hints at when to use it.
	Readings []Reading
}

// Reading is about what the values of a fluent before the uses of an action should add up to.
type Reading struct {
	Fluent grounding.Fluent
	Total  float64
}

// Query is what to look for.
type Query struct {
	Counts []Count
	// Only plans that cost less than Below are wanted, and the search ends with one that costs at most Enough.
	Below, Enough pddl.Cost
	// States is the most that it looks at.
	States int
	// Evenly prefers the action with the greatest part of its count left. Otherwise the last action is repeated while it can be.
	Evenly bool
	Dice   *rand.Rand

	// With a pattern, costs are ignored, and a plan must use up the counts.
	pattern pattern
}

// Outcome is what a search found.
type Outcome struct {
	// Plan is the cheapest that was met, or nil. It may stop short of the counts.
	Plan []int
	Cost pddl.Cost
	// Complete says that no plan with just these counts is cheaper than both that one and the limit.
	Complete bool
}

type search struct {
	Query
	Outcome
	ctx     context.Context
	task    *numeric.Task
	relaxed *relaxation
	goal    []grounding.Literal
	items   []item
	written []int // the things that the counts change

	path   []int
	states []numeric.State // along it
	seen   *tuple.Set[uint64]
	costs  []pddl.Cost // the least at which each was seen
	key    []uint64
	ended  bool
}

// item is a count, with what is left of it and of its readings.
type item struct {
	Count
	left    int
	pre     []grounding.Literal
	part    int
	deletes bool
}

// Bytes returns about the most memory that a search takes.
func Bytes(table *change.Table, q Query) int64 {
	state, words := table.Task.Start(), len(q.Counts)
	depth := 0
	for _, c := range q.Counts {
		words, depth = words+len(table.Changes[c.Action]), depth+c.Times
	}
	return 16*int64(q.States)*int64(4+words+len(state.State)) + 8*int64(depth)*int64(100+len(q.Counts)+len(state.State)+len(state.Values))
}

// Search answers a query.
func Search(ctx context.Context, table *change.Table, q Query) Outcome {
	task, least := table.Task, pddl.Cost(0)
	s := &search{Query: q, ctx: ctx, task: task, goal: q.pattern.heeded(task, task.Logic.Goal), states: []numeric.State{task.Start()}}
	for _, i := range q.Dice.Perm(len(q.Counts)) {
		c, a := q.Counts[i], &task.Actions[q.Counts[i].Action]
		c.Readings = slices.Clone(c.Readings)
		deletes := slices.ContainsFunc(a.Effects, func(l grounding.Literal) bool { return !l.Positive() })
		s.items = append(s.items, item{Count: c, left: c.Times, pre: q.pattern.heeded(task, a.Pre), deletes: deletes})
		q.pattern.eachWritten(task, c.Action, func(thing int) { s.written = append(s.written, thing) })
		for range c.Times {
			least = numeric.AddCosts(least, max(a.Least, 0))
		}
	}
	slices.Sort(s.written)
	s.written, s.relaxed, s.Complete = slices.Compact(s.written), relax(table, s.items, s.goal), true
	s.findParts()
	s.seen = tuple.NewSet[uint64](len(s.keyOf(s.states[0])))
	work.Of(ctx).Spend(work.Units(5000 + 2000*len(q.Counts)))
	s.visit(0, least, nil)
	return s.Outcome
}

// visit goes on from the end of the path, which has cost that much. With the rest of the counts it will cost at least total.
func (s *search) visit(cost, total pddl.Cost, last *item) {
	depth := len(s.path)
	state := s.states[depth]
	if state.HoldsAll(s.goal) && (s.pattern == nil || !slices.ContainsFunc(s.items, func(it item) bool { return it.left > 0 })) {
		if cost < s.Below {
			s.Plan, s.Cost, s.Below = slices.Clone(s.path), cost, cost
		}
		if cost <= s.Enough {
			s.ended, s.Complete = true, false
		}
		return
	}
	if total >= s.Below || s.relaxed.isDeadEnd(s.ctx, state, s.items) || !s.isNew(state, cost) {
		return
	}
	if depth+1 == len(s.states) {
		s.states = append(s.states, state.Clone())
	}
	for _, it := range s.choices(state, last) {
		if s.ended || s.States <= 0 || s.ctx.Err() != nil {
			s.ended, s.Complete = true, false
			return
		}
		s.States--
		work.Of(s.ctx).Spend(s.task.WorkIn(state, it.Action) + work.Units(300+10*len(s.written)+10*len(s.items)))
		if countable := s.task.Apply(state, it.Action, s.states[depth+1]); !countable {
			s.Complete = false
			continue
		}
		least := max(s.task.Actions[it.Action].Least, 0)
		price := least
		if s.pattern == nil {
			price = max(s.task.Cost(state, it.Action), 0)
		}
		s.path = append(s.path, it.Action)
		it.use(state, 1)
		s.visit(numeric.AddCosts(cost, price), numeric.AddCosts(total, price-least), it)
		it.use(state, -1)
		s.path = s.path[:depth]
	}
}

func (it *item) use(state numeric.State, times int) {
	it.left -= times
	for i, r := range it.Readings {
		it.Readings[i].Total -= float64(times) * state.Values[r.Fluent]
	}
}

// keyOf tells apart the states, with what is left of the counts. It lasts until the next call.
func (s *search) keyOf(state numeric.State) []uint64 {
	facts := len(s.task.Logic.Facts)
	s.key = append(s.key[:0], make([]uint64, 1+len(s.written)/64)...)
	for i, thing := range s.written {
		if thing >= facts {
			s.key = append(s.key, math.Float64bits(state.Values[thing-facts]))
		} else if state.Holds(grounding.Fact(thing).True()) {
			s.key[i/64] |= 1 << (i % 64)
		}
	}
	for i := range s.items {
		if i%3 == 0 {
			s.key = append(s.key, 0)
		}
		s.key[len(s.key)-1] = s.key[len(s.key)-1]*MaxTimes + uint64(s.items[i].left)
	}
	return s.key
}

// isNew records a state, and reports whether no way to it was as cheap.
func (s *search) isNew(state numeric.State, cost pddl.Cost) bool {
	id, isNew := s.seen.Add(s.keyOf(state))
	if isNew {
		s.costs = append(s.costs, math.MaxInt64)
	}
	isNew = cost < s.costs[id]
	s.costs[id] = min(s.costs[id], cost)
	return isNew
}
