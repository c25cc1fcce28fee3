package patterns

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

const (
	// strictGap is how far above 0 a sum must be that is not whole, where 0 will not do.
	strictGap = 1e-2
	// maxTerms is the length from which the expression for a fact gets a variable.
	maxTerms = 5
)

// margin is at least 0 where the literal of a comparison holds.
func (e *encoder) margin(l grounding.Literal) expr {
	c := e.Comparison(l.Fact())
	margin, gap := e.sum(&c.Sum), 0.0
	if !l.Positive() {
		margin = margin.Times(-1)
	}
	switch {
	case c.Strict != l.Positive():
	case c.Whole:
		gap = 1
	default:
		gap = strictGap
	}
	return margin.Minus(modeling.Constant(gap))
}

// slope is what each repeat of an action adds to a margin.
func (e *encoder) slope(a *numeric.Action, l grounding.Literal) expr {
	var slope expr
	for i := range a.Updates {
		u := &a.Updates[i]
		if factor := e.Comparison(l.Fact()).Factor(u.Fluent); factor != 0 {
			slope = slope.Plus(e.sum(&u.By).Times(factor))
		}
	}
	if !l.Positive() {
		slope = slope.Times(-1)
	}
	return slope.Merged()
}

// precondition makes a literal hold wherever an action runs.
func (e *encoder) precondition(o occurrence, l grounding.Literal) {
	if e.Comparison(l.Fact()) != nil {
		e.require(o, e.margin(l))
		return
	}
	switch holds := e.holds(l); {
	case holds.Is(1):
	case len(o.Effects) == 0 && o.least == 0:
		e.AtMost(o.count.Minus(holds.Times(o.most)), 0, "needs")
	default:
		e.Implies(o.runs(), holds, "needs")
	}
}

// require keeps a margin from being negative wherever an action runs.
func (e *encoder) require(o occurrence, margin expr) {
	if least, _ := e.Range(margin); least < 0 {
		e.Require(o.runs(), margin, "needs")
	}
}

// holds can be 1 only where a literal holds. For a comparison or a derived fact, it may be 0 there too.
func (e *encoder) holds(l grounding.Literal) expr {
	if e.Comparison(l.Fact()) == nil && !e.Logic.Derived(l) {
		if l.Positive() {
			return e.facts[l.Fact()]
		}
		return e.facts[l.Fact()].Not()
	}
	if _, known := e.sure[l]; !known {
		e.sure[l] = modeling.Truth(!l.Positive()) // a fact is not its own reason
		e.sure[l] = e.derive(l)
	}
	return e.sure[l]
}

func (e *encoder) derive(l grounding.Literal) expr {
	if e.Comparison(l.Fact()) != nil {
		if least, most := e.Range(e.margin(l)); least >= 0 || most < 0 {
			return modeling.Truth(least >= 0)
		}
		holds := e.Binary("holds")
		e.Require(holds, e.margin(l), "compare")
		return holds
	}
	ofRules, ofBody := e.Any, e.All
	if !l.Positive() {
		ofRules, ofBody = e.All, e.Any
	}
	var rules []expr
	for _, r := range e.Logic.RulesFor(l.Fact()) {
		var body []expr
		for _, b := range e.Logic.Rules[r].Body {
			body = append(body, e.holds(b^l&1))
		}
		rules = append(rules, ofBody(body, "body"))
	}
	return ofRules(rules, "holds")
}

// fires is 1 just where an action runs and a condition holds.
func (e *encoder) fires(o occurrence, when []grounding.Literal) expr {
	parts := []expr{o.runs()}
	for _, l := range when {
		parts = append(parts, e.holds(l))
		e.AtLeast(e.holds(l).Plus(e.holds(l.Not())), 1, "decided")
	}
	return e.All(parts, "fires")
}

// outcome is the value of a fact after a slot.
type outcome struct {
	fact  grounding.Fact
	holds expr
}

// effects returns what a slot makes of the facts. One that is known to flip is a flow, which is tighter than a disjunction.
func (e *encoder) effects(o occurrence) (after []outcome) {
	set := func(l grounding.Literal, fires expr) {
		i := slices.IndexFunc(after, func(known outcome) bool { return known.fact == l.Fact() })
		if i < 0 {
			i, after = len(after), append(after, outcome{l.Fact(), e.facts[l.Fact()]})
		}
		holds := after[i].holds
		if !l.Positive() {
			holds = holds.Not()
		}
		if e.excludes(o.Pre, l) {
			holds = holds.Plus(fires).Merged()
		} else {
			holds = e.Any([]expr{holds, fires}, "holds")
		}
		if !l.Positive() {
			holds = holds.Not()
		}
		after[i].holds = e.short(holds)
	}
	for _, l := range o.Effects {
		set(l, o.runs())
	}
	for _, effect := range o.Conditional {
		set(effect.Then, e.fires(o, effect.When))
	}
	return after
}

// excludes reports whether a literal is false wherever a precondition holds.
func (e *encoder) excludes(pre []grounding.Literal, l grounding.Literal) bool {
	return ground.Has(pre, l.Not()) || l.Positive() && slices.ContainsFunc(pre, func(p grounding.Literal) bool {
		return p.Positive() && p != l && graph.Intersect(e.groups[p.Fact()], e.groups[l.Fact()])
	})
}

func (e *encoder) short(holds expr) expr {
	if len(holds.Terms) < maxTerms {
		return holds
	}
	named := e.Fraction("holds")
	e.Equal(named, holds, "arrive")
	return named
}
