package pddl

import (
	"maps"
	"slices"
)

// walkDomain calls visit for every formula of the operators and axioms.
func (t *Task) walkDomain(visit func(*Formula)) {
	for _, op := range t.Operators {
		op.Pre.walk(visit)
		for _, effect := range op.Effects {
			effect.When.walk(visit)
		}
	}
	for _, ax := range t.Axioms {
		ax.Body.walk(visit)
	}
}

func (t *Task) hasCosts() bool { return t.Numeric == nil && (t.HasMetric || len(t.Functions) > 0) }

// requirements returns the requirements that the written task needs.
func (t *Task) requirements() []string {
	used := map[string]bool{}
	note := func(requirement string, needed bool) {
		if needed {
			used[requirement] = true
		}
	}
	visit := func(f *Formula) {
		note(":negative-preconditions", f.Negated || f.Kind == Compare && f.Comparison.Relation == Different)
		note(":equality", f.Kind == Equal)
		note(":disjunctive-preconditions", f.Kind == Or)
		note(":existential-preconditions", f.Kind == Exists)
		note(":universal-preconditions", f.Kind == Forall)
	}
	t.walkDomain(visit)
	t.Goal.walk(visit)
	for _, op := range t.Operators {
		for _, effect := range op.Effects {
			note(":conditional-effects", len(effect.Vars) > 0 || !effect.When.isTrue())
		}
	}
	note(":typing", len(t.Types) > 1)
	note(":derived-predicates", len(t.Axioms) > 0)
	note(":action-costs", t.hasCosts())
	note(":numeric-fluents", t.Numeric != nil)
	return append([]string{":strips"}, slices.Sorted(maps.Keys(used))...)
}

// constants returns how many of the first objects must be constants for the
// domain to have all those that it mentions, and for all to keep their index.
func (t *Task) constants() int {
	n := 0
	note := func(terms []Term) {
		for _, term := range terms {
			n = max(n, int(term)+1) // variables are negative
		}
	}
	t.walkDomain(func(f *Formula) { note(f.Atom.Args) })
	for _, op := range t.Operators {
		for _, effect := range op.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Del) {
				note(atom.Args)
			}
		}
		for _, term := range op.Costs {
			note(term.Args)
		}
	}
	t.eachUpdate(func(_ *Operator, _ *Effect, u *Update) {
		note(u.Args)
		u.By.Walk(func(e *Expression) { note(e.Args) })
	})
	return n
}
