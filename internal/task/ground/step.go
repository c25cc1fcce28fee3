package ground

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/grounding"
)

// Needs returns the literals, of facts that are not derived, which no other
// action of the step may contradict: those of the precondition, and both
// literals of each fact in an effect's condition. The caller must not change the list.
func (t *Task) Needs(action int) []grounding.Literal {
	a := &t.Actions[action]
	if len(a.Conditional) == 0 && !slices.ContainsFunc(a.Pre, t.Derived) {
		return a.Pre
	}
	literals := slices.Clone(a.Pre)
	for _, e := range a.Conditional {
		for _, l := range e.When {
			literals = append(literals, l, l.Not())
		}
	}
	return t.Support(literals)
}

// Support replaces derived literals by the literals that they rest on, and sorts the result.
func (t *Task) Support(literals []grounding.Literal) []grounding.Literal {
	var support []grounding.Literal
	seen := map[grounding.Literal]bool{}
	for todo := slices.Clone(literals); len(todo) > 0; {
		l := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch {
		case !t.Derived(l):
			support = append(support, l)
		case !seen[l]:
			seen[l] = true
			for _, r := range t.RulesFor(l.Fact()) {
				for _, b := range t.Rules[r].Body {
					todo = append(todo, b^l&1)
				}
			}
		}
	}
	slices.Sort(support)
	return slices.Compact(support)
}

// CheckStep returns an error unless the actions can share a step in a state.
func (t *Task) CheckStep(s State, step []int) error {
	writers := map[grounding.Literal][]int{}
	for i, a := range step {
		if !s.HoldsAll(t.Actions[a].Pre) {
			return fmt.Errorf("%s is not applicable", t.ActionName(a))
		}
		t.Fire(s, a, func(l grounding.Literal) { writers[l] = append(writers[l], i) })
	}
	for i, a := range step {
		protected := slices.Clone(t.Needs(a))
		t.Fire(s, a, func(l grounding.Literal) { protected = append(protected, l) })
		for _, l := range protected {
			if at := slices.IndexFunc(writers[l.Not()], func(j int) bool { return j != i }); at >= 0 {
				return fmt.Errorf("%s and %s interfere on %s", t.ActionName(a), t.ActionName(step[writers[l.Not()][at]]), t.FactName(l.Fact()))
			}
		}
	}
	if limit := t.brokenLimit(s, step); limit >= 0 {
		return fmt.Errorf("the limit %q is exceeded", t.Limits[limit].Name)
	}
	return nil
}

// Check returns an error unless the steps are a plan.
func (t *Task) Check(steps [][]int) error {
	s := t.Start()
	for i, step := range steps {
		if err := t.CheckStep(s, step); err != nil {
			return fmt.Errorf("step %d: %w", i+1, err)
		}
		s = t.After(s, step)
	}
	if !s.HoldsAll(t.Goal) {
		return errors.New("the goal does not hold at the end")
	}
	return nil
}

// Window returns the state before steps[from], and a goal from which
// steps[to:] still complete the plan.
func (t *Task) Window(steps [][]int, from, to int) (State, []grounding.Literal) {
	states := []State{t.Start()}
	for i, step := range steps {
		states = append(states, t.After(states[i], step))
	}
	if to == len(steps) {
		return states[from], t.Goal
	}
	wanted := make([]bool, 2*len(t.Facts))
	want := func(s State, literals []grounding.Literal) {
		for _, l := range literals {
			wanted[l] = wanted[l] || s.Holds(l)
		}
	}
	want(states[len(steps)], t.Support(t.Goal))
	for i := len(steps) - 1; i >= to; i-- {
		for _, a := range steps[i] {
			t.Fire(states[i], a, func(l grounding.Literal) { wanted[l] = false })
		}
		for _, a := range steps[i] {
			want(states[i], t.Needs(a))
		}
	}
	for _, limit := range t.Limits {
		for _, w := range limit.Facts {
			want(states[to], []grounding.Literal{grounding.Fact(w.Index).False()})
		}
	}
	var goal []grounding.Literal
	for l, is := range wanted {
		if is {
			goal = append(goal, grounding.Literal(l))
		}
	}
	return states[from], goal
}
