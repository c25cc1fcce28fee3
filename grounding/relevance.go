package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// removeIrrelevant drops the actions that achieve nothing the goal may need,
// then the facts that nothing left depends on, and renumbers the rest.
func (g *grounder) removeIrrelevant() {
	t := g.task
	g.chargePasses(2)
	needed, useful := g.neededLiterals()
	before, next := len(t.Actions), 0
	t.Actions = filterInPlace(t.Actions, func(*Action) bool { next++; return useful[next-1] })
	t.Removed.IrrelevantActions = before - len(t.Actions)

	// A fact that nothing needs still keeps its adders and deleters out of one step,
	// and an effect on it keeps out those that change the effect's condition.
	written, conditional := make([]bool, len(needed)), make([]bool, len(t.Facts))
	for i := range t.Actions {
		t.Actions[i].eachEffect(func(l Literal) { written[l] = true })
		for _, e := range t.Actions[i].Conditional {
			conditional[e.Then.Fact()] = true
		}
	}
	renumbered := make([]Fact, len(t.Facts))
	n := Fact(0)
	for i, atom := range t.Facts {
		f := Fact(i)
		renumbered[f] = -1
		switch {
		case needed[f.True()] || needed[f.False()] || written[f.True()] && written[f.False()] || conditional[f]:
			renumbered[f] = n
			t.Facts[n], t.Init[n] = atom, t.Init[f]
			n++
		case atom.Predicate < 0 || g.never(f.True()):
		case g.always(f.True()):
			t.Removed.StaticFacts++
		default:
			t.Removed.IrrelevantFacts++
		}
	}
	t.Facts, t.Init = t.Facts[:n], t.Init[:n]
	t.renumber(renumbered)
}

// neededLiterals works back from the goal. An effect's condition is needed
// both ways, since the effect may be wanted or unwanted.
func (g *grounder) neededLiterals() (needed, useful []bool) {
	t := g.task
	achievers := csr.Build(2*len(t.Facts), func(add func(key, item int32)) {
		for i := range t.Actions {
			t.Actions[i].eachEffect(func(l Literal) { add(int32(l), int32(i)) })
		}
	})
	rules := t.rulesByHead()
	needed, useful = make([]bool, 2*len(t.Facts)), make([]bool, len(t.Actions))
	var queue []Literal
	need := func(literals []Literal, negated bool) {
		for _, l := range literals {
			if negated {
				l = l.Not()
			}
			if !needed[l] {
				needed[l] = true
				queue = append(queue, l)
			}
		}
	}
	need(t.Goal, false)
	for f, atom := range t.Facts {
		if l := Fact(f).False(); !g.never(l) && !g.always(l) && len(g.atomLoads(atom)) > 0 {
			need([]Literal{l}, false)
		}
	}
	for next := 0; next < len(queue); next++ {
		l := queue[next]
		for _, r := range rules.Of(int32(l.Fact())) {
			need(t.Rules[r].Body, !l.Positive())
		}
		for _, i := range achievers.Of(int32(l)) {
			if useful[i] {
				continue
			}
			useful[i] = true
			need(t.Actions[i].Pre, false)
			for _, e := range t.Actions[i].Conditional {
				need(e.When, false)
				need(e.When, true)
			}
		}
	}
	return needed, useful
}

// renumber rewrites every literal, and drops the effects and rules of facts that are gone.
func (t *Task) renumber(facts []Fact) {
	rewrite := func(literals []Literal) []Literal {
		n := 0
		for _, l := range literals {
			if f := facts[l.Fact()]; f >= 0 {
				literals[n] = f.Is(l.Positive())
				n++
			}
		}
		return literals[:n:n]
	}
	t.Goal = rewrite(t.Goal)
	for i := range t.Actions {
		a := &t.Actions[i]
		a.Pre, a.Effects = rewrite(a.Pre), rewrite(a.Effects)
		for j, e := range a.Conditional {
			a.Conditional[j] = Effect{rewrite(slices.Clone(e.When)), facts[e.Then.Fact()].Is(e.Then.Positive())}
		}
	}
	t.Rules = filterInPlace(t.Rules, func(r *Rule) bool {
		r.Head, r.Body = facts[r.Head], rewrite(r.Body)
		return r.Head >= 0
	})
}

// eachEffect visits every literal that the action may make true.
func (a *Action) eachEffect(visit func(Literal)) {
	for _, l := range a.Effects {
		visit(l)
	}
	for _, e := range a.Conditional {
		visit(e.Then)
	}
}
