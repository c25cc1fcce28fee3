// Package ground gives a ground task its meaning: states and their
// successors, what an action needs, and which actions may share a step.
// Search, the encodings and their tests all rest on this one definition.
package ground

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/pddl"
)

// State is the set of true facts, derived ones included.
type State bitset.Set

// Holds reports whether a literal is true.
func (s State) Holds(l grounding.Literal) bool { return s[l>>7]>>(uint(l>>1)&63)&1 != uint64(l&1) }

// HoldsAll reports whether every literal is true.
func (s State) HoldsAll(literals []grounding.Literal) bool {
	for _, l := range literals {
		if !s.Holds(l) {
			return false
		}
	}
	return true
}

// Set makes a literal true.
func (s State) Set(l grounding.Literal) {
	if l.Positive() {
		bitset.Set(s).Add(int32(l.Fact()))
	} else {
		bitset.Set(s).Remove(int32(l.Fact()))
	}
}

// Task is a ground task with the indexes that using it takes. It is safe for concurrent use.
type Task struct {
	*grounding.Task
	// Components are the rules, split into the sets that depend on each other.
	Components []Component
	// Simple says that there are no rules and no conditional effects.
	Simple bool

	rules       csr.Lists
	factLoads   [][]grounding.Load
	actionLoads [][]grounding.Load
}

// Component is a set of rules whose heads depend on each other.
type Component struct {
	Rules     []grounding.Rule
	Recursive bool
}

// Index prepares a ground task for use.
func Index(task *grounding.Task) *Task {
	t := &Task{Task: task}
	t.Simple = len(t.Rules) == 0 && !slices.ContainsFunc(t.Actions, func(a grounding.Action) bool { return len(a.Conditional) > 0 })
	t.rules = csr.Build(len(t.Facts), func(add func(key, item int32)) {
		for i, r := range t.Rules {
			add(int32(r.Head), int32(i))
		}
	})
	for start, end := 0, 0; start < len(t.Rules); start = end {
		var c Component
		for ; end < len(t.Rules) && t.Rules[end].Component == t.Rules[start].Component; end++ {
			c.Recursive = c.Recursive || slices.ContainsFunc(t.Rules[end].Body, func(l grounding.Literal) bool {
				return t.ComponentOf(l.Fact()) == t.Rules[start].Component
			})
		}
		c.Rules = t.Rules[start:end]
		t.Components = append(t.Components, c)
	}
	t.indexLimits()
	return t
}

// RulesFor returns the indexes of the rules for a fact.
func (t *Task) RulesFor(f grounding.Fact) []int32 { return t.rules.Of(int32(f)) }

// ComponentOf returns the component number of a fact's rules, or -1 if it has none.
func (t *Task) ComponentOf(f grounding.Fact) int {
	if rules := t.RulesFor(f); len(rules) > 0 {
		return t.Rules[rules[0]].Component
	}
	return -1
}

// Derived reports whether a literal is of a derived fact.
func (t *Task) Derived(l grounding.Literal) bool { return !t.Simple && t.Facts[l.Fact()].Derived }

// Start returns the initial state.
func (t *Task) Start() State {
	s := State(bitset.New(len(t.Facts)))
	for f, value := range t.Init {
		s.Set(grounding.Fact(f).Is(value))
	}
	t.Derive(s)
	return s
}

// Derive sets the derived facts from the others.
func (t *Task) Derive(s State) {
	for _, c := range t.Components {
		for i := range c.Rules {
			s.Set(c.Rules[i].Head.False())
		}
		for again := true; again; {
			again = false
			for i := range c.Rules {
				if r := &c.Rules[i]; !s.Holds(r.Head.True()) && s.HoldsAll(r.Body) {
					s.Set(r.Head.True())
					again = c.Recursive
				}
			}
		}
	}
}

// Apply writes into next the state after one action. The two must not be the same.
func (t *Task) Apply(s State, action int, next State) {
	copy(next, s)
	t.Fire(s, action, next.Set)
	t.Derive(next)
}

// Fire visits the literals that an action makes true in a state.
func (t *Task) Fire(s State, action int, visit func(grounding.Literal)) {
	a := &t.Actions[action]
	for _, l := range a.Effects {
		visit(l)
	}
	for i := range a.Conditional {
		if e := &a.Conditional[i]; s.HoldsAll(e.When) {
			visit(e.Then)
		}
	}
}

// After returns the state after a step, which it takes to be valid.
func (t *Task) After(s State, step []int) State {
	next := slices.Clone(s)
	for _, a := range step {
		t.Fire(s, a, next.Set)
	}
	t.Derive(next)
	return next
}

// Uncountable is the cost from which sums are no longer exact, since they are
// kept from overflowing. No plan and no proof may rest on one.
const Uncountable = pddl.Cost(1 << 61)

// Cost sums the costs of the actions of a plan, up to [Uncountable].
func (t *Task) Cost(steps [][]int) pddl.Cost {
	var cost pddl.Cost
	for _, step := range steps {
		for _, a := range step {
			cost = min(cost+t.Actions[a].Cost, Uncountable)
		}
	}
	return cost
}

// Has reports whether a sorted list holds a literal.
func Has(sorted []grounding.Literal, l grounding.Literal) bool {
	for _, x := range sorted {
		if x >= l {
			return x == l
		}
	}
	return false
}

// EachEffect visits every literal that an action may make true.
func EachEffect(a *grounding.Action, visit func(grounding.Literal)) {
	for _, l := range a.Effects {
		visit(l)
	}
	for i := range a.Conditional {
		visit(a.Conditional[i].Then)
	}
}
