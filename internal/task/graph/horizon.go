package graph

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// maxPairRounds bounds the sweeps over pairs; later ones find little.
const maxPairRounds = 3

// Query asks for the plans of a given length.
type Query struct {
	Start ground.State
	// Goal must hold at the end, unless Open is set.
	Goal  []literal
	Steps int
	// Candidates lists the actions that each step may use; nil is all of them.
	Candidates func(step int) []int32
	// Open leaves the end free, for a plan that goes on after the horizon.
	Open bool
}

// Horizon is what is left of a query after pruning. If the query has a plan,
// then one of its cheapest plans lies within the horizon.
type Horizon struct {
	*Graph
	Query
	// Actions lists the actions of each step. Step t leads from time t to t+1.
	Actions [][]int32

	can   [][]bool // for each time and literal
	nodes *nodes   // nil without reasoning about pairs
	pairs []matrix // for each time
}

// Can reports whether a literal may hold at a time.
func (h *Horizon) Can(time int, l literal) bool { return h.can[time][l] }

// MutexAt reports whether two literals are known not to hold together at a time.
func (h *Horizon) MutexAt(time int, p, q literal) bool {
	if h.nodes != nil {
		if i, j := h.nodes.index[p], h.nodes.index[q]; i >= 0 && j >= 0 {
			return !h.pairs[time].row(i).Has(j)
		}
	}
	return h.Mutex(p, q)
}

// Prune prunes a query forward from its start and backward from its goal, to
// a fixed point. It returns nil if that shows there is no plan.
func (g *Graph) Prune(ctx context.Context, q Query) (*Horizon, error) {
	h := g.newHorizon(q)
	feasible := h.settle(ctx)
	if feasible && h.startPairs() {
		s := newStepper(ctx, g.Task, h.nodes)
		for round, before := 0, -1; feasible && round < maxPairRounds && before != h.size(); round++ {
			before = h.size()
			feasible = h.sweepPairs(s) && h.settle(ctx)
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case !feasible:
		return nil, nil
	}
	return h, nil
}

func (g *Graph) newHorizon(q Query) *Horizon {
	h := &Horizon{Graph: g, Query: q, Actions: make([][]int32, q.Steps), can: make([][]bool, q.Steps+1)}
	for t := range h.can {
		h.can[t] = slices.Repeat([]bool{true}, len(g.tracked))
	}
	for l := range h.can[0] {
		h.can[0][l] = q.Start.Holds(literal(l))
	}
	if q.Open {
		return h
	}
	end := h.can[q.Steps]
	g.ruleOutSurplus(q, end)
	for _, l := range q.Goal {
		if g.Task.Derived(l) {
			continue
		}
		end[l.Not()] = false
		if g.nodes != nil && g.nodes.index[l] >= 0 {
			row := g.static.row(g.nodes.index[l])
			for p, other := range g.nodes.literals {
				end[other] = end[other] && row.Has(int32(p))
			}
		} else if l.Positive() {
			for _, group := range g.Groups(l.Fact()) {
				for _, f := range g.Task.Groups[group] {
					end[f.True()] = end[f.True()] && f == l.Fact()
				}
			}
		}
	}
	return h
}

func (h *Horizon) size() int {
	n := 0
	for _, actions := range h.Actions {
		n += len(actions)
	}
	return n
}

// settle sweeps over single literals until no action drops out. It reports
// whether a plan is still possible.
func (h *Horizon) settle(ctx context.Context) bool {
	for before := -1; before != h.size(); {
		if !h.forward(ctx) {
			return false
		}
		before = h.size()
		h.backward(ctx)
	}
	return h.forward(ctx)
}

// sweepWork is about what it takes to look at each literal and at that many actions.
func sweepWork(t *ground.Task, actions int) work.Units {
	return work.Units(8*len(t.Facts) + 20*len(t.Rules) + 50*actions)
}

// forward keeps a literal only if it held before, or some action achieves it.
func (h *Horizon) forward(ctx context.Context) bool {
	achieved := make([]bool, len(h.tracked))
	for t := 0; ctx.Err() == nil; t++ {
		now := h.can[t]
		DeriveBounds(h.Task, now)
		for l := 0; l < len(now); l += 2 {
			if !now[l] && !now[l+1] {
				return false
			}
		}
		if t == h.Steps {
			return h.Open || allCan(now, h.Goal)
		}
		candidates, kept := h.Actions[t], h.Actions[t][:0]
		if candidates == nil {
			candidates, kept = h.Possible, []int32{}
			if h.Candidates != nil {
				candidates = h.Candidates(t)
			}
		}
		work.Of(ctx).Spend(sweepWork(h.Task, len(candidates)))
		clear(achieved)
		for _, i := range candidates {
			if a := &h.Task.Actions[i]; h.fits(a, t) {
				kept = append(kept, i)
				mayAchieve(a, now, func(l literal) { achieved[l] = true })
			}
		}
		h.Actions[t] = kept
		for l, can := range now {
			if !can && !achieved[l] && !h.Task.Derived(literal(l)) {
				h.can[t+1][l] = false
			}
		}
	}
	return false
}

// backward keeps a literal only if it may hold afterwards, or some action
// undoes it; and an action only if it achieves what a later one or the goal needs.
func (h *Horizon) backward(ctx context.Context) {
	if h.Open {
		return
	}
	needs := newNeeds(h.Task)
	needs.add(h.Goal)
	undone := make([]bool, len(h.tracked))
	for t := h.Steps - 1; t >= 0 && ctx.Err() == nil; t-- {
		now := h.can[t]
		work.Of(ctx).Spend(sweepWork(h.Task, len(h.Actions[t])))
		clear(undone)
		h.Actions[t] = slices.DeleteFunc(h.Actions[t], func(i int32) bool {
			a := &h.Task.Actions[i]
			useful := a.Numeric != nil // the graph does not follow what numbers are needed for
			if !h.fits(a, t) {
				return true
			}
			mayAchieve(a, now, func(l literal) { useful = useful || needs.has[l] && now[l.Not()] })
			if useful {
				mayAchieve(a, now, func(l literal) { undone[l.Not()] = true })
			}
			return !useful
		})
		for _, i := range h.Actions[t] {
			needs.addAction(&h.Task.Actions[i])
		}
		for l, can := range h.can[t+1] {
			if !can && !undone[l] && !h.Task.Derived(literal(l)) {
				now[l] = false
			}
		}
	}
}

// fits reports whether an action agrees with what can hold before and after a step.
func (h *Horizon) fits(a *grounding.Action, step int) bool {
	next := h.can[step+1]
	if !allCan(h.can[step], a.Pre) || !allCan(next, a.Effects) {
		return false
	}
	if len(a.Conditional) > 0 {
		return true
	}
	for _, l := range a.Pre {
		if !next[l] && !ground.Has(a.Effects, l.Not()) && !h.Task.Derived(l) {
			return false
		}
	}
	return true
}

func allCan(can []bool, literals []literal) bool {
	for _, l := range literals {
		if !can[l] {
			return false
		}
	}
	return true
}

func mayAchieve(a *grounding.Action, can []bool, visit func(literal)) {
	for _, l := range a.Effects {
		visit(l)
	}
	for _, e := range a.Conditional {
		if allCan(can, e.When) {
			visit(e.Then)
		}
	}
}

// DeriveBounds works out, in three-valued logic, which derived literals can hold.
func DeriveBounds(t *ground.Task, can []bool) {
	for _, c := range t.Components {
		for _, r := range c.Rules {
			can[r.Head.True()], can[r.Head.False()] = false, true
		}
		for again := true; again; {
			again = false
			for _, r := range c.Rules {
				if !can[r.Head.True()] && allCan(can, r.Body) {
					can[r.Head.True()], again = true, c.Recursive
				}
				if can[r.Head.False()] && can[r.Head.True()] && !slices.ContainsFunc(r.Body, func(l literal) bool { return can[l.Not()] }) {
					can[r.Head.False()], again = false, c.Recursive
				}
			}
		}
	}
}

// needs is the set of literals that the rest of a plan may rely on.
type needs struct {
	task *ground.Task
	has  []bool
}

func newNeeds(t *ground.Task) *needs {
	n := &needs{t, make([]bool, 2*len(t.Facts))}
	for f := range grounding.Fact(len(t.Facts)) {
		n.has[f.False()] = t.Limited(f)
	}
	return n
}

func (n *needs) add(literals []literal) {
	for _, l := range literals {
		n.addOne(l)
	}
}

func (n *needs) addOne(l literal) {
	if n.has[l] {
		return
	}
	n.has[l] = true
	for _, r := range n.task.RulesFor(l.Fact()) {
		for _, b := range n.task.Rules[r].Body {
			n.addOne(b ^ l&1)
		}
	}
}

func (n *needs) addAction(a *grounding.Action) {
	n.add(a.Pre)
	for _, e := range a.Conditional {
		for _, l := range e.When {
			n.addOne(l)
			n.addOne(l.Not())
		}
	}
}

// startPairs sets up reasoning about pairs, and reports whether that is affordable.
func (h *Horizon) startPairs() bool {
	nodes := h.newNodes(func(l literal) bool {
		return slices.ContainsFunc(h.can, func(can []bool) bool { return can[l] != h.can[0][l] || can[l] && can[l.Not()] })
	})
	n := len(nodes.literals)
	words := (h.Steps + 2) * n * bitset.Words(n)
	if n > maxNodes || 8*words > maxPairBytes || 16*words+20*h.size()*bitset.Words(n) > horizonWork {
		return false
	}
	h.nodes = nodes
	static := h.staticPairs(nodes)
	for range h.can {
		h.pairs = append(h.pairs, static.clone())
	}
	return true
}

// sweepPairs runs over the pairs forward and then backward. It reports whether
// a plan is still possible.
func (h *Horizon) sweepPairs(s *stepper) bool {
	for t := range h.can {
		if !h.exchange(t) {
			return false
		}
	}
	share := horizonWork / (2 * maxPairRounds * max(h.Steps, 1))
	for t := range h.Steps {
		s.work = share
		h.Actions[t] = s.step(h.pairs[t], h.pairs[t+1], h.Actions[t], false)
		if !h.exchange(t+1) || s.ctx.Err() != nil {
			return false
		}
	}
	for t := h.Steps - 1; t >= 0 && !h.Open; t-- {
		s.work = share
		h.Actions[t] = s.step(h.pairs[t+1], h.pairs[t], h.Actions[t], true)
		if !h.exchange(t) || s.ctx.Err() != nil {
			return false
		}
	}
	return true
}

// exchange lets literals and pairs inform each other at one time: what is
// mutex with a certain literal is impossible. It reports false on a contradiction.
func (h *Horizon) exchange(time int) bool {
	can, m := h.can[time], h.pairs[time]
	alive := m.diagonal()
	alive.And(h.nodes.where(func(l literal) bool { return can[l] }))
	for p, l := range h.nodes.literals {
		if !can[l.Not()] {
			alive.And(m.row(int32(p)))
		}
	}
	m.restrict(alive)
	for p, l := range h.nodes.literals {
		can[l] = alive.Has(int32(p))
		if !can[l] && !can[l.Not()] {
			return false
		}
	}
	return true
}
