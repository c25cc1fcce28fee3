// Package finite restates a ground task over finite-domain variables (Helmert, AIJ 2009). Facts that exclude
// each other become the values of one variable, and h² removes operators and settles what
// their preconditions leave open (Alcázar and Torralba, ICAPS 2015).
//
// A [Task] has the plans of the ground task, if its user heeds derived conditions, conditional effects and
// side constraints. Leaving out a condition or a side constraint gives a relaxation. It speaks only
// of states that the initial one leads to: of any other state, what it implies may be false.
package finite

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// Task is read-only once made, and safe for concurrent use.
type Task struct {
	Ground    *ground.Task
	Variables []Variable
	Operators []Operator
	Init      []int32 // a value for each variable
	// Goal also has what the mutexes imply of a goal state. DerivedGoal has the literals of derived facts.
	Goal        []Assignment
	DerivedGoal []grounding.Literal
	// Unsolvable says that there is no plan. The task then has nothing but Ground.
	Unsolvable bool

	of    []Assignment // for each fact
	first []int32      // for each variable, the index of its first value; and then their number
	// apart has a row for each value: those of other variables that it is mutex with. It is nil for a huge task.
	apart []bitset.Set
}

// Variable has the value i where Facts[i] holds. If it has None, it has the value len(Facts) where none of them does.
type Variable struct {
	Facts []grounding.Fact
	None  bool
}

// Size is the number of values, at least 2.
func (v *Variable) Size() int {
	if v.None {
		return len(v.Facts) + 1
	}
	return len(v.Facts)
}

// Assignment gives a variable a value. A list of them is sorted by variable, and has each at most once.
type Assignment struct{ Var, Value int32 }

// Operator is an action that may be part of a plan.
type Operator struct {
	Action int // in the ground task
	// Pre also has what the mutexes imply of a state in which a plan uses the action.
	Pre []Assignment
	// Effects never repeat a precondition.
	Effects []Assignment
	Cost    pddl.Cost

	// Derived is the rest of the precondition: literals of derived facts.
	Derived []grounding.Literal
	// Conditional effects each set a variable of one fact, which Effects does not set to the other value.
	Conditional []Effect
}

// Effect makes Then true if all of When hold before the operator.
type Effect struct {
	When []grounding.Literal
	Then Assignment
}

// New takes the graph of a task, and what [graph.Graph.Narrow] makes of it.
// If ctx ends first, the result is sound but less is pruned.
func New(ctx context.Context, reachable, ofPlans *graph.Graph) *Task {
	t := &Task{Ground: reachable.Task}
	if ofPlans.Unsolvable() != "" {
		t.Unsolvable = true
		return t
	}
	t.chooseVariables(ctx, reachable, ofPlans.Possible)
	t.tabulateMutexes(ctx, ofPlans)
	if solvable := t.translate(ctx, reachable, ofPlans.Possible); !solvable {
		return &Task{Ground: t.Ground, Unsolvable: true}
	}
	return t
}

// Of returns the assignment that stands for a fact. There is none for a derived fact, or for one that keeps its initial value.
func (t *Task) Of(f grounding.Fact) (_ Assignment, exists bool) { return t.of[f], t.of[f].Var >= 0 }

// Values returns how many values all the variables have together.
func (t *Task) Values() int { return int(t.first[len(t.Variables)]) }

// Index numbers the assignments from 0 up to [Task.Values], variable by variable.
func (t *Task) Index(a Assignment) int32 { return t.first[a.Var] + a.Value }

// Mutex reports whether it is known that no state of a plan has both assignments.
func (t *Task) Mutex(a, b Assignment) bool {
	if a.Var == b.Var {
		return a.Value != b.Value
	}
	return t.apart != nil && t.apart[t.Index(a)].Has(t.Index(b))
}

// Apart returns the indexes of the values of other variables that are mutex with an assignment.
// It is nil if the task is too large for such a table. The caller must not change it.
func (t *Task) Apart(a Assignment) bitset.Set {
	if t.apart == nil {
		return nil
	}
	return t.apart[t.Index(a)]
}

// Read writes the value of each variable in a state. In a dead end that only a
// pruned action leads to, a variable may have none of its values; it then gets its last.
func (t *Task) Read(s ground.State, values []int32) {
	t.Clear(values)
	for f := range bitset.Set(s).All() {
		t.Set(values, grounding.Fact(f))
	}
}

// Clear gives each variable the value that it has while none of its facts is set.
func (t *Task) Clear(values []int32) {
	for v := range values {
		values[v] = t.first[v+1] - t.first[v] - 1
	}
}

// Set gives a fact's variable its value, if it has one.
func (t *Task) Set(values []int32, f grounding.Fact) {
	if a := t.of[f]; a.Var >= 0 {
		values[a.Var] = a.Value
	}
}

// ValueIn returns the value that a list gives a variable, or -1.
func ValueIn(list []Assignment, v int32) int32 {
	for _, a := range list {
		if a.Var == v {
			return a.Value
		}
	}
	return -1
}
