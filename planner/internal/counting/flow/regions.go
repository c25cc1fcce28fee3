package flow

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// subset is some values of a variable.
type subset struct {
	variable int32
	has      []bool
}

// region is the states in which two variables each have a value of a subset. A plan enters it as often as it leaves it:
//
//	Σ count over operators that may enter − Σ count over those that must leave ≥ [all goal states are in it] − [the start is]
//
// This is a cut in the flow through the product of the two (van den Briel et al., CP 2007; Bonet and
// van den Briel, ICAPS 2014), without a variable for each of its arcs.
type region [2]subset

// passage says which ways an operator can go, with regard to a subset.
type passage struct{ stayIn, stayOut, enter, leave bool }

// passageOf heeds the mutexes where the operator does not say what the variable was.
func (f *Finder) passageOf(op *finite.Operator, s subset) passage {
	before, after := finite.ValueIn(op.Pre, s.variable), finite.ValueIn(op.Effects, s.variable)
	in, out := before >= 0 && s.has[before], before >= 0 && !s.has[before]
	for value := 0; before < 0 && value < len(s.has) && !(in && out); value++ {
		if has := s.has[value]; (has && !in || !has && !out) && f.allows(op, finite.Assignment{Var: s.variable, Value: int32(value)}) {
			in, out = in || has, out || !has
		}
	}
	switch {
	case after < 0:
		return passage{stayIn: in, stayOut: out}
	case s.has[after]:
		return passage{stayIn: in, enter: out}
	}
	return passage{leave: in, stayOut: out}
}

// allows reports whether an assignment may hold where a plan uses an operator.
func (f *Finder) allows(op *finite.Operator, a finite.Assignment) bool {
	apart := f.task.Apart(a)
	if apart == nil {
		return true
	}
	excludes := func(b finite.Assignment) bool { return apart.Has(f.task.Index(b)) }
	return !slices.ContainsFunc(op.Pre, excludes) && (finite.ValueIn(op.Effects, a.Var) >= 0 || !slices.ContainsFunc(op.Effects, excludes))
}

// coefficient is 1 if an operator may enter the region, and -1 if it must leave it.
func (f *Finder) coefficient(op *finite.Operator, r region) int32 {
	p, q := f.passageOf(op, r[0]), f.passageOf(op, r[1])
	switch {
	case p.enter && (q.enter || q.stayIn), q.enter && p.stayIn:
		return 1
	case p.stayOut || q.stayOut || p.enter || q.enter || p.stayIn && q.stayIn:
		return 0
	}
	return -1
}

func (f *Finder) rowOf(r region) *linear.Row {
	row := &linear.Row{}
	operators := slices.Concat(f.changers.Of(r[0].variable), f.changers.Of(r[1].variable))
	slices.Sort(operators)
	for _, o := range slices.Compact(operators) {
		row.Add(o, f.coefficient(&f.task.Operators[o], r))
	}
	if f.endsIn(r[0]) && f.endsIn(r[1]) {
		row.Least++
	}
	if f.startsIn(r[0]) && f.startsIn(r[1]) {
		row.Least--
	}
	f.meter.Spend(work.Units(70 * len(operators)))
	return row
}

func (f *Finder) startsIn(s subset) bool { return s.has[f.task.Init[s.variable]] }

func (f *Finder) endsIn(s subset) bool {
	value := finite.ValueIn(f.task.Goal, s.variable)
	return value >= 0 && s.has[value]
}
