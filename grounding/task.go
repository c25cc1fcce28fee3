package grounding

import (
	"fmt"

	"github.com/ipplan/ipplan/pddl"
)

// Task is a ground task: integer facts, and actions over them. It is
// read-only once made.
type Task struct {
	// Lifted is the task that was grounded or, under [Options.Numeric], a copy with a CostScale that fits the costs.
	Lifted *pddl.Task

	Facts   []Atom
	Actions []Action
	// Rules define the derived facts. They are sorted by Component.
	Rules []Rule
	// Init is the initial value of each fact; derived facts are false here.
	Init []bool
	Goal []Literal

	// Groups are sets of facts of which at most one holds in any reachable state.
	Groups [][]Fact
	// Limits are the side constraints.
	Limits []GroundLimit

	// Pruned says that a pruning hook was in use, so that what holds of this
	// task need not hold of the lifted one.
	Pruned bool
	// Unsolvable says why the goal is out of reach, and is empty if grounding
	// found no such reason. An unsolvable task has no facts and no actions.
	Unsolvable string
	Warnings   []string
	Removed    Removed

	// Numbers is nil for a classical task, and always unless [Options.Numeric] is set.
	Numbers *Numbers
}

// Removed counts what grounding found and then left out. Where a schema could
// have very many bindings, most of the irrelevant ones are never found.
type Removed struct {
	StaticFacts       int // true in every state
	IrrelevantFacts   int
	FilteredActions   int // refused by a pruning hook's Keep
	ImpossibleActions int // never applicable, or without any effect
	IrrelevantActions int // of no use for the goal
}

// Fact is an index into [Task.Facts].
type Fact int32

// True returns the literal that says f holds.
func (f Fact) True() Literal { return Literal(2 * f) }

// False returns the literal that says f does not hold.
func (f Fact) False() Literal { return Literal(2*f + 1) }

// Is returns the literal that gives f a value.
func (f Fact) Is(value bool) Literal {
	if value {
		return f.True()
	}
	return f.False()
}

// Literal is a fact or its negation. The literals of a task with n facts are
// the numbers from 0 to 2n-1.
type Literal int32

// Fact returns the fact that l speaks of.
func (l Literal) Fact() Fact { return Fact(l >> 1) }

// Positive reports whether l says that its fact holds.
func (l Literal) Positive() bool { return l&1 == 0 }

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Atom is what a fact stands for.
type Atom struct {
	// Predicate indexes the lifted task's predicates. It is negative for a
	// derived fact that stands for a disjunction inside some condition, and for a fact about [Numbers].
	Predicate int
	Args      []pddl.Object
	Derived   bool
}

// Action is an operator applied to objects. Its lists of literals are sorted.
// No effect repeats a precondition, and no two effects that can fire together
// contradict each other.
type Action struct {
	Operator int
	Args     []pddl.Object
	Pre      []Literal
	// Effects are made true: a positive literal is an add, a negative one a delete.
	Effects     []Literal
	Conditional []Effect
	Cost        pddl.Cost
	// Numeric is nil in a classical task, and in no other.
	Numeric *NumericPart
}

// Effect makes Then true if all of When hold before the action.
type Effect struct {
	When []Literal
	Then Literal
}

// Rule makes Head true wherever all of Body hold. A derived fact is true only
// if the rules force it to be.
type Rule struct {
	Head Fact
	Body []Literal
	// Component numbers the sets of facts that depend on each other, from 0 and
	// without gaps. A body uses its own component only positively, and later ones not at all.
	Component int
}

// Call returns an action as a plan has it.
func (t *Task) Call(action int) pddl.Call {
	a := &t.Actions[action]
	call := pddl.Call{Name: t.Lifted.Operators[a.Operator].Name, Args: make([]string, len(a.Args))}
	for i, o := range a.Args {
		call.Args[i] = t.Lifted.Objects[o]
	}
	return call
}

// Plan returns the plan that steps of action indexes stand for.
func (t *Task) Plan(steps [][]int) *pddl.Plan {
	plan := &pddl.Plan{Steps: make([][]pddl.Call, len(steps))}
	for i, step := range steps {
		for _, a := range step {
			plan.Steps[i] = append(plan.Steps[i], t.Call(a))
		}
	}
	return plan
}

// ActionName returns an action in PDDL notation.
func (t *Task) ActionName(action int) string { return t.Call(action).String() }

// FactName returns a fact in PDDL notation.
func (t *Task) FactName(f Fact) string {
	atom := t.Facts[f]
	if atom.Predicate < 0 && !atom.Derived && t.Numbers != nil {
		return t.numericFactName(f)
	}
	if atom.Predicate < 0 {
		return fmt.Sprintf("(or #%d)", f)
	}
	return t.Lifted.AtomString(atom.Predicate, atom.Args)
}

// LiteralName returns a literal in PDDL notation.
func (t *Task) LiteralName(l Literal) string {
	if l.Positive() {
		return t.FactName(l.Fact())
	}
	return "(not " + t.FactName(l.Fact()) + ")"
}
