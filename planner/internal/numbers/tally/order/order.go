// Package order puts counts of actions in the order of a plan, or shows that there is no such order
// (Davies, Pearce, Stuckey and Lipovetzky, ICAPS 2015). It is a depth-first search that must use up every count.
package order

import (
	"cmp"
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

// Count says how often an action is used.
type Count struct{ Action, Times int }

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
	left    []int // for each count
	parts   []int // for each count
	moves   []bool
	fluents []grounding.Fluent // that the counts change

	path   []int
	states []numeric.State // along it
	seen   *tuple.Set[uint64]
	costs  []pddl.Cost // the least at which each was seen
	key    []uint64
	ended  bool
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
	q.Counts = slices.Clone(q.Counts)
	q.Dice.Shuffle(len(q.Counts), func(i, j int) { q.Counts[i], q.Counts[j] = q.Counts[j], q.Counts[i] })
	s := &search{Query: q, ctx: ctx, task: table.Task, relaxed: relax(table, q.Counts), parts: independentParts(table.Task, q.Counts)}
	least := pddl.Cost(0)
	for _, c := range q.Counts {
		a := &s.task.Actions[c.Action]
		s.left = append(s.left, c.Times)
		s.moves = append(s.moves, slices.ContainsFunc(a.Effects, func(l grounding.Literal) bool { return !l.Positive() }))
		for _, u := range a.Updates {
			s.fluents = append(s.fluents, u.Fluent)
		}
		for range c.Times {
			least = numeric.AddCosts(least, max(a.Least, 0))
		}
	}
	slices.Sort(s.fluents)
	s.fluents, s.states = slices.Compact(s.fluents), []numeric.State{s.task.Start()}
	s.seen, s.Complete = tuple.NewSet[uint64](len(s.states[0].State)+len(s.fluents)+len(s.left)), true
	work.Of(ctx).Spend(work.Units(5000 + 2000*len(q.Counts)))
	s.visit(0, least, -1)
	return s.Outcome
}

// visit goes on from the end of the path, which has cost that much. With the rest of the counts it will cost at least total.
func (s *search) visit(cost, total pddl.Cost, last int) {
	depth := len(s.path)
	state := s.states[depth]
	if s.task.IsGoal(state) {
		if cost < s.Below {
			s.Plan, s.Cost, s.Below = slices.Clone(s.path), cost, cost
		}
		if cost <= s.Enough {
			s.ended, s.Complete = true, false
		}
		return
	}
	if total >= s.Below || !s.isNew(state, cost) || s.relaxed.isDeadEnd(s.ctx, state, s.left) {
		return
	}
	if depth+1 == len(s.states) {
		s.states = append(s.states, state.Clone())
	}
	for _, i := range s.choices(state, last) {
		if s.ended || s.States <= 0 || s.ctx.Err() != nil {
			s.ended, s.Complete = true, false
			return
		}
		s.States--
		action := s.Counts[i].Action
		work.Of(s.ctx).Spend(s.task.ApplyWork(action) + work.Units(200+8*len(s.key)))
		if countable := s.task.Apply(state, action, s.states[depth+1]); !countable {
			s.Complete = false
			continue
		}
		price := max(s.task.Cost(state, action), 0)
		s.path = append(s.path, action)
		s.left[i]--
		s.visit(numeric.AddCosts(cost, price), numeric.AddCosts(total, price-max(s.task.Actions[action].Least, 0)), i)
		s.left[i]++
		s.path = s.path[:depth]
	}
}

// isNew records a state with what is left of the counts, and reports whether no way to that was as cheap.
func (s *search) isNew(state numeric.State, cost pddl.Cost) bool {
	s.key = append(s.key[:0], state.State...)
	for _, f := range s.fluents {
		s.key = append(s.key, math.Float64bits(state.Values[f]))
	}
	for _, times := range s.left {
		s.key = append(s.key, uint64(times))
	}
	id, isNew := s.seen.Add(s.key)
	if isNew {
		s.costs = append(s.costs, math.MaxInt64)
	}
	isNew = cost < s.costs[id]
	s.costs[id] = min(s.costs[id], cost)
	return isNew
}

// choices returns the counts that apply, of the first part that is not used up. Those that delete nothing come first.
func (s *search) choices(state numeric.State, last int) (choices []int) {
	part := len(s.left)
	for i, times := range s.left {
		if times > 0 {
			part = min(part, s.parts[i])
		}
	}
	for i, c := range s.Counts {
		if s.left[i] > 0 && s.parts[i] == part && s.task.Applies(state, c.Action) {
			choices = append(choices, i)
		}
	}
	rank := func(i int) (rank float64) {
		if s.moves[i] {
			rank = 2
		}
		if s.Evenly {
			return rank - float64(s.left[i])/float64(s.Counts[i].Times)
		}
		if i == last {
			rank--
		}
		return rank
	}
	slices.SortStableFunc(choices, func(i, j int) int { return cmp.Compare(rank(i), rank(j)) })
	return choices
}
