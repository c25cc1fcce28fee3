package numeric

import (
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
)

// rationalWork is about what a term takes in short rationals.
const rationalWork = 1000

// ApplyWork is about what [Task.Apply] takes for an action, while the numbers are short.
func (t *Task) ApplyWork(action int) work.Units { return t.Actions[action].work }

// WorkIn is like ApplyWork, for the numbers of a state. Cancelling a fraction takes the square of its length.
func (t *Task) WorkIn(s State, action int) work.Units {
	a := &t.Actions[action]
	if a.rationalTerms == 0 {
		return a.work
	}
	bits := 0
	note := func(f grounding.Fluent) {
		if name := s.Values[f]; !ownName(name) {
			bits = max(bits, rational.Bits(t.names.value(name)))
		}
	}
	for i := range a.Updates {
		note(a.Updates[i].Fluent)
		a.Updates[i].By.EachFluent(note)
	}
	return a.work + work.Units(a.rationalTerms*(20*bits+bits*bits/100))
}

// estimateWork fills in what applying an action takes.
func (t *Task) estimateWork(a *Action) {
	units := 40 + len(t.Fluents)/3 + len(t.Logic.Facts)/100 + 3*len(a.Effects) + 5*len(a.Conditional) + 7*len(t.Logic.Rules)
	for i := range a.Updates {
		u := &a.Updates[i]
		units += 15
		if !u.By.Whole || !t.Fluents[u.Fluent].Whole {
			a.rationalTerms += 1 + len(u.By.Terms) + 4*len(u.By.Products)
		}
		for _, c := range t.Readers(u.Fluent) {
			sum := &t.Comparisons[c].Sum
			units += 8 + 2*len(sum.Terms) + 20*len(sum.Products)
		}
	}
	a.work = work.Units(units + rationalWork*a.rationalTerms)
}
