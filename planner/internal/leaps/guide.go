package leaps

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/support/bitset"
)

// guide is the branching rule. It walks back from one goal after another, through what supports
// it under the present values. Where support is lacking it chooses an action, as early as may be.
type guide struct {
	*encoding
	solver *cdcl.Unrolled
	random *rand.Rand
	end    lit // of the literals of the horizon

	goals []*goal // the most troublesome first
	// byTime puts first the goals that have to hold soonest, and lets a conflict put a goal off.
	byTime bool

	// The walk goes on from one decision to the next, and begins again after a conflict.
	agenda  []*goal
	taken   int   // from the agenda
	open    []lit // what the goal at hand still rests on
	visited bitset.Set
	changed bool // there was a decision since the walk began, which may have undermined what it had passed
	idle    lit  // no action before this is unset
}

type goal struct {
	lit lit // at the end of the horizon
	// trouble counts recent conflicts while it was at hand, as in squeaky wheel optimisation (Joslin and Clements, JAIR 1999).
	trouble float64
	// The goal's literal at other times, or 0: from when it holds to the end,
	// when it was last meant to become true, and when it should not be true yet.
	since, reached, putOff lit
}

// troubleDecay is what a restart leaves of a goal's trouble.
const troubleDecay = 0.9

func newGuide(e *encoding, leaps int, solver *cdcl.Unrolled, random *rand.Rand) *guide {
	end := 2 * e.variables(leaps)
	g := &guide{encoding: e, solver: solver, random: random, end: lit(end), visited: bitset.New(end)}
	for _, l := range e.goal(leaps) {
		g.goals = append(g.goals, &goal{lit: l})
	}
	random.Shuffle(len(g.goals), func(i, j int) { g.goals[i], g.goals[j] = g.goals[j], g.goals[i] })
	return g
}

// restart prepares a round. Each order of the goals is lost on some tasks, so it draws one.
func (g *guide) restart() {
	g.byTime, g.taken = g.random.Float64() < 0.7, 0
	slices.SortStableFunc(g.goals, func(x, y *goal) int { return cmp.Compare(y.trouble, x.trouble) })
	for _, goal := range g.goals {
		goal.trouble *= troubleDecay
		goal.reached, goal.putOff = 0, 0
	}
	g.solver.Charge(8 * len(g.goals))
}

// Next implements [cdcl.Guide].
func (g *guide) Next(undone bool) (lit, bool) {
	if undone {
		g.blame()
		g.begin()
	}
	for {
		switch {
		case len(g.open) > 0:
			l := g.open[len(g.open)-1]
			g.open = g.open[:len(g.open)-1]
			if choice, lacking := g.visit(l); lacking {
				g.changed = true
				return choice, true
			}
		case g.taken < len(g.agenda):
			goal := g.agenda[g.taken]
			g.taken++
			g.open = append(g.open, goal.lit)
			if goal.putOff != 0 && g.unset(goal.putOff) {
				return goal.putOff.Not(), true
			}
		case g.changed:
			g.begin()
		default:
			return g.omitAction()
		}
	}
}

func (g *guide) unset(l lit) bool { return !g.solver.True(l) && !g.solver.False(l) }

// blame charges a conflict to the goal at hand. To show that a goal cannot be had
// by some time is often far harder than to reach it later, so it may be put off.
func (g *guide) blame() {
	if g.taken == 0 {
		return
	}
	goal := g.agenda[g.taken-1]
	goal.trouble++
	if g.byTime && g.random.IntN(2) == 0 {
		goal.putOff = goal.reached
	}
}

func (g *guide) begin() {
	g.agenda, g.taken = append(g.agenda[:0], g.goals...), 0
	g.open, g.changed, g.idle = g.open[:0], false, 0
	clear(g.visited)
	g.solver.Charge(len(g.visited)/16 + 3*len(g.goals))
	if !g.byTime {
		return
	}
	for _, goal := range g.agenda {
		goal.since = goal.lit
		for goal.since >= g.period && g.solver.True(goal.since-g.period) {
			goal.since -= g.period
		}
	}
	slices.SortStableFunc(g.agenda, func(x, y *goal) int { return cmp.Compare(x.since/g.period, y.since/g.period) })
}

// visit opens what a literal rests on. If that takes a decision, it returns it.
func (g *guide) visit(l lit) (choice lit, lacking bool) {
	g.solver.Charge(3)
	if g.visited.Has(int32(l)) {
		return 0, false
	}
	g.visited.Add(int32(l))
	within := l % g.period
	r, base := &g.reasons[within], l-within
	found := false
	switch r.kind {
	case allOf:
		for _, part := range r.parts {
			g.open = append(g.open, base+part)
		}
	case anyOf:
		choice, found = g.choose(r.parts, base)
	case achieved:
		choice, found = g.achiever(within, base)
		if goal := g.agenda[g.taken-1]; found && l == goal.lit {
			goal.reached = choice - choice%g.period + g.period + within
		}
	}
	if found {
		g.open = append(g.open, choice)
	}
	return choice, found && !g.solver.True(choice)
}

// achiever returns what makes a fact's literal true for the time that starts at base: the last
// writer that is already chosen, or else one where the literal is last false. The initial state needs none.
func (g *guide) achiever(l, base lit) (lit, bool) {
	writers := g.reasons[l].parts
	for base -= g.period; base >= 0; base -= g.period {
		g.solver.Charge(1)
		if g.solver.False(base + l) {
			return g.choose(writers, base)
		}
		// A chosen writer shows in the literal's value after it.
		if !g.solver.True(base+l) && g.solver.True(base+g.period+l) {
			if writer, found := g.chosen(writers, base); found {
				return writer, true
			}
		}
	}
	return 0, false
}

// chosen returns an option that is true at a time.
func (g *guide) chosen(options []lit, base lit) (lit, bool) {
	g.solver.Charge(len(options) / 6)
	for _, l := range options {
		if g.solver.True(base + l) {
			return base + l, true
		}
	}
	return 0, false
}

// choose returns an option that is not false at a time. It prefers one that is true, then
// one that was true before the last jump back, and then one that leaves the least to achieve.
func (g *guide) choose(options []lit, base lit) (best lit, found bool) {
	if l, is := g.chosen(options, base); is {
		return l, true
	}
	const neverTried = 100
	least, looks := math.Inf(1), len(options)/6
	for _, l := range options {
		if g.solver.False(base + l) {
			continue
		}
		effort := g.random.Float64()
		if !g.solver.WasTrue(base + l) {
			effort += neverTried
		}
		for _, part := range g.reasons[l].parts {
			if !g.solver.True(base + part) {
				effort++
			}
		}
		if effort < least {
			best, least, found = base+l, effort, true
		}
		looks += 3
	}
	g.solver.Charge(looks)
	return best, found
}

// omitAction completes a plan in which every goal has support, by leaving out the earliest action that is unset.
func (g *guide) omitAction() (lit, bool) {
	from := g.idle
	for g.idle < g.end && !(g.unset(g.idle) && g.idle%g.period >= g.state) {
		g.idle += 2
	}
	g.solver.Charge(4 + int(g.idle-from)/8)
	return g.idle.Not(), g.idle < g.end
}
