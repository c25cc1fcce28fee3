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
	t.Removed.IrrelevantActions += before - len(t.Actions)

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
	g.renumbered = true
	if t.Numbers != nil {
		t.keepFluents(needed[2*len(renumbered):], renumbered)
	}
}

// relevance is what the goal may need. Fluents are numbered after the literals.
type relevance struct {
	task           *Task
	needed, useful []bool
	queue          []int32
}

// neededLiterals works back from the goal. An effect's condition is needed
// both ways, since the effect may be wanted or unwanted. The needed fluents follow the literals.
func (g *grounder) neededLiterals() (needed, useful []bool) {
	t := g.task
	r := &relevance{task: t, useful: make([]bool, len(t.Actions))}
	keys := r.key(0)
	if t.Numbers != nil {
		keys = r.key(Fluent(len(t.Numbers.Fluents)))
	}
	r.needed = make([]bool, keys)
	achievers := csr.Build(int(keys), func(add func(key, item int32)) {
		for i := range t.Actions {
			t.Actions[i].eachEffect(func(l Literal) { add(int32(l), int32(i)) })
			for _, u := range t.Actions[i].updates() {
				add(r.key(u.Fluent), int32(i))
			}
		}
	})
	rules := t.rulesByHead()
	r.need(t.Goal, false)
	for f, atom := range t.Facts {
		if l := Fact(f).False(); !g.never(l) && !g.always(l) && len(g.atomLoads(atom)) > 0 {
			r.mark(int32(l))
		}
	}
	r.needMetric()
	for next := 0; next < len(r.queue); next++ {
		key := r.queue[next]
		if l := Literal(key); key < r.key(0) {
			for _, rule := range rules.Of(int32(l.Fact())) {
				r.need(t.Rules[rule].Body, !l.Positive())
			}
			if c := t.Numbers.Comparison(l.Fact()); c != nil {
				c.Sum.EachFluent(r.needFluent)
			}
		}
		for _, action := range achievers.Of(key) {
			r.use(int(action))
		}
	}
	return r.needed, r.useful
}

func (r *relevance) key(f Fluent) int32 { return int32(2*len(r.task.Facts)) + int32(f) }

func (r *relevance) mark(key int32) {
	if !r.needed[key] {
		r.needed[key], r.queue = true, append(r.queue, key)
	}
}

func (r *relevance) needFluent(f Fluent) { r.mark(r.key(f)) }

func (r *relevance) need(literals []Literal, negated bool) {
	for _, l := range literals {
		if negated {
			l = l.Not()
		}
		r.mark(int32(l))
	}
}

func (r *relevance) needBothWays(when *[]Literal) {
	r.need(*when, false)
	r.need(*when, true)
}

// needMetric keeps whatever may lower the cost of a plan.
func (r *relevance) needMetric() {
	if r.task.Numbers != nil {
		r.task.Numbers.Rest.EachFluent(r.needFluent)
	}
	for i, p := range r.task.numericParts {
		if p.mayPay() {
			r.use(i)
		}
	}
}

func (r *relevance) use(action int) {
	if r.useful[action] {
		return
	}
	r.useful[action] = true
	a := &r.task.Actions[action]
	r.need(a.Pre, false)
	for i := range a.Conditional {
		r.needBothWays(&a.Conditional[i].When)
	}
	if p := a.Numeric; p != nil {
		p.eachCondition(r.needBothWays)
		for _, f := range p.Reads {
			r.needFluent(f)
		}
		for _, c := range p.Charges {
			c.Amount.EachFluent(r.needFluent)
		}
	}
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
		a.Numeric.eachCondition(func(when *[]Literal) { *when = rewrite(slices.Clone(*when)) })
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
