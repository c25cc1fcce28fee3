package grounding

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// DefaultMaxActions is the most ground actions that a task may have, unless
// [Options.MaxActions] says otherwise.
const DefaultMaxActions = 20_000_000

// maxCost bounds the cost of one action, so that a few of them can be added without overflow.
const maxCost = 1 << 60

var (
	// ErrTooLarge reports a task with more actions, facts or conditions than the limit.
	ErrTooLarge = errors.New("the task is too large to ground")
	// ErrHook reports a hook that does not fit the task.
	ErrHook = errors.New("invalid grounding hook")
)

// Options hold the hooks through which a domain shapes its ground task.
// No hook may keep or change the slice of objects that it is given.
type Options struct {
	// Prune narrows operators, by their names in lower case.
	Prune map[string]Pruning
	// Cost, if set, replaces the cost of every action, in the task's units, from 0 to 2^60.
	Cost func(operator int, args []pddl.Object) pddl.Cost
	// Side holds the side constraints.
	Side SideConstraints
	// MaxActions bounds the ground actions; 0 is [DefaultMaxActions].
	MaxActions int
	// Numeric says that the caller can deal with [Task.Numbers]. Without it, a task
	// that is not classical after simplification fails with [ErrNumeric].
	Numeric bool
}

// Pruning narrows the bindings of one operator. Either field may be nil.
type Pruning struct {
	// Bindings supplies the only argument lists to consider, so that the
	// others cost nothing. It may repeat them, and reuse its slice.
	Bindings iter.Seq[[]pddl.Object]
	// Keep decides on each binding that is found reachable.
	Keep func(args []pddl.Object) bool
}

// SideConstraints limit weighted sums of true atoms and running actions.
//
// A limit holds in whatever order a step runs: the load of the atoms before
// the step, plus the load of each action, plus the most that each action can
// raise the load of the atoms, is at most Max.
type SideConstraints struct {
	Limits []Limit
	// Atom gives the loads of an atom while it is true. It is not asked about
	// derived predicates, and may be nil.
	Atom func(predicate int, args []pddl.Object) []Load
	// Action gives the loads of an action during its step. It may be nil.
	Action func(operator int, args []pddl.Object) []Load
}

// Limit is a named capacity.
type Limit struct {
	Name string
	Max  int
}

// Load is a claim on a limit.
type Load struct {
	Limit  int // an index into SideConstraints.Limits
	Amount int // not negative
}

// GroundLimit says that in each step, the weights of the facts true before it
// and of its actions sum to at most Max.
type GroundLimit struct {
	Name    string
	Max     int
	Facts   []Weight
	Actions []Weight
}

// Weight is the positive weight of a fact or an action.
type Weight struct {
	Index  int
	Amount int
}

func (o *Options) check(task *pddl.Task) error {
	for _, name := range slices.Sorted(maps.Keys(o.Prune)) {
		if !slices.ContainsFunc(task.Operators, func(op pddl.Operator) bool { return op.Name == name }) {
			return fmt.Errorf("%w: domain %s has no action %q to prune", ErrHook, task.Domain, name)
		}
	}
	return nil
}
