package pddl

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
)

func (p writer) functions() {
	p.put("\n  (:functions")
	for _, f := range p.task.Numeric.Functions {
		p.signature(f.Name, f.Params)
		p.put(" - number")
	}
	p.put(")")
}

func (p writer) values() {
	for _, f := range p.task.Numeric.Functions {
		for _, v := range f.Values {
			p.put("\n    (= ", p.task.application(f.Name, v.Args), " ", rational.Text(v.Value), ")")
		}
	}
}

// writableEffects gives each update an effect of its own, after those on atoms and in the order in which they take effect.
func writableEffects(effects []Effect) []Effect {
	var onAtoms, updates []Effect
	for _, e := range effects {
		for i := range e.Updates {
			updates = append(updates, Effect{Vars: e.Vars, When: e.When, Updates: e.Updates[i : i+1]})
		}
		if len(e.Add)+len(e.Del) > 0 {
			e.Updates = nil
			onAtoms = append(onAtoms, e)
		}
	}
	slices.SortStableFunc(updates, func(a, b Effect) int { return a.Updates[0].compare(&b.Updates[0]) })
	return append(onAtoms, updates...)
}

// writablePrecondition leaves out the negated comparisons by which an operator rules out earlier ones
// of its name. A written "not" would be false where a value is undefined, and the reader adds them again.
func (t *Task) writablePrecondition(op *Operator) *Formula {
	if t.Numeric == nil {
		return op.Pre
	}
	first := slices.IndexFunc(t.Operators, func(other Operator) bool { return other.Name == op.Name && len(other.Params) == len(op.Params) })
	if op == &t.Operators[first] {
		return op.Pre
	}
	return withoutNegatedComparisons(op.Pre)
}

func withoutNegatedComparisons(f *Formula) *Formula {
	if f.Kind == Compare && f.Negated {
		return join(And, f.Pos)
	}
	weaker := *f
	weaker.Parts = nil
	for _, part := range f.Parts {
		weaker.Parts = append(weaker.Parts, withoutNegatedComparisons(part))
	}
	return &weaker
}
