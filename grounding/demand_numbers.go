package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// goalsAloneMatter reports whether an action can be of use only by its atoms, which are all that demand follows.
// That is so if no condition reads a function that changes, and every update can only raise the metric.
func (g *grounder) goalsAloneMatter() bool {
	t := g.lifted
	if t.Numeric == nil {
		return true
	}
	alone := !g.readsFluent(t.Goal) && (t.Numeric.Metric == nil || g.rises(t.Numeric.Metric, true))
	for _, axiom := range t.Axioms {
		alone = alone && !g.readsFluent(axiom.Body)
	}
	for _, op := range t.Operators {
		alone = alone && !g.readsFluent(op.Pre)
		for _, e := range op.Effects {
			alone = alone && !g.readsFluent(e.When) &&
				!slices.ContainsFunc(e.Updates, func(u pddl.Update) bool { return u.Kind != pddl.Increase || !g.rises(u.By, false) })
		}
	}
	return alone
}

func (g *grounder) readsFluent(f *pddl.Formula) bool {
	return f.Kind == pddl.Compare && g.varies(f.Comparison) || slices.ContainsFunc(f.Parts, g.readsFluent)
}

// rises reports whether an expression is not negative and never falls, given that no function does. Outside the metric it must be constant.
func (g *grounder) rises(e *pddl.Expression, inMetric bool) bool {
	switch e.Kind {
	case pddl.Number:
		return e.Value.Sign() >= 0
	case pddl.Apply:
		f := &g.lifted.Numeric.Functions[e.Function]
		return (inMetric || !f.Changes) && !slices.ContainsFunc(f.Values, func(v pddl.NumericValue) bool { return v.Value.Sign() < 0 })
	case pddl.TotalTime:
		return inMetric
	case pddl.Subtract:
		return false
	}
	return !slices.ContainsFunc(e.Parts, func(part *pddl.Expression) bool { return !g.rises(part, inMetric && e.Kind != pddl.Divide) })
}
