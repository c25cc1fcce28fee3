package replay

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/names"
	"github.com/ipplan/ipplan/pddl"
)

// Task is two trees over one numbering of the brokers, and the rules of a plan.
type Task struct {
	Names []string
	IDs   *names.Index
	// The current tree's brokers come first, and there are Present of them.
	Present int
	Stays   []bool // whether the goal has each broker

	Current, Goal [][2]int

	Operations []string // the rewiring operations allowed; none means all
	MaxDegree  int      // 0 is no limit
	Exclusive  bool
}

// Change is what an action does.
type Change struct {
	Call    pddl.Call
	Brokers []int // those that it names, each once
	// Needs includes Removed.
	Needs, Removed, Added []Link
	// needsPath says that it also needs the path of the link that it adds. Those of one step can be too long to keep.
	needsPath bool
}

// reset empties a change, and keeps its memory.
func (c *Change) reset(call pddl.Call) {
	*c = Change{Call: call, Brokers: c.Brokers[:0], Needs: c.Needs[:0], Removed: c.Removed[:0], Added: c.Added[:0]}
}

// Run replays a plan of built-in operations, and calls visit for each action. Visit
// must not keep the change. The error is a [*pddl.PlanError].
func (t *Task) Run(plan *pddl.Plan, visit func(*Change)) error {
	r := runner{
		Task: t, tree: NewTree(len(t.Names), t.Current, 0), goal: NewTree(len(t.Names), t.Goal, slices.Index(t.Stays, true)),
		remover: make([]int32, len(t.Names)),
	}
	widest := 0
	for _, calls := range plan.Steps {
		widest = max(widest, len(calls))
	}
	r.changes = newChanges(widest)
	for i, calls := range plan.Steps {
		changes, fault := r.step(calls)
		if fault != nil {
			fault.Step = i + 1
			return fault
		}
		for i := range changes {
			visit(&changes[i])
		}
	}
	if reason := r.shortfall(); reason != "" {
		return &pddl.PlanError{Reason: "the goal is not reached: " + reason}
	}
	return nil
}

// runner is a task in the middle of a plan.
type runner struct {
	*Task
	tree, goal *Tree
	// remover has, for the lower end of each link, which action of the step removes that, counted from 1.
	remover []int32
	// These are used again in each step.
	changes []Change
	args    []string
	brokers []int
	path    []Link
}

// newChanges returns n changes, with room for a shift in each.
func newChanges(n int) []Change {
	changes, brokers, links := make([]Change, n), make([][3]int, n), make([][4]Link, n)
	for i := range changes {
		changes[i] = Change{Brokers: brokers[i][:0], Needs: links[i][0:0:2], Removed: links[i][2:2:3], Added: links[i][3:3:4]}
	}
	return changes
}

// step checks the actions against the tree before the step and against each other, and applies them.
//
// A rewiring action needs the whole cycle that its new link closes. While no
// other action removes a link of that cycle, it turns a tree into a tree.
func (r *runner) step(calls []pddl.Call) ([]Change, *pddl.PlanError) {
	changes, args := r.changes[:len(calls)], r.lookUp(calls)
	for i, call := range calls {
		changes[i].reset(call)
		if reason := r.describe(&changes[i], args[:len(call.Args)]); reason != "" {
			return nil, &pddl.PlanError{Call: call, Reason: reason}
		}
		args = args[len(call.Args):]
	}
	if fault := r.interference(changes); fault != nil {
		return nil, fault
	}
	if fault := r.limits(changes, r.tree.Degree); fault != nil {
		return nil, fault
	}
	for i := range changes {
		switch c := &changes[i]; {
		case len(c.Removed) == 0:
			r.tree.Append(c.Brokers[0], c.Brokers[1])
		case len(c.Added) == 0:
			r.tree.Detach(c.Brokers[0], c.Brokers[1])
		default:
			r.tree.Replace(c.Removed[0], c.Added[0])
		}
	}
	return changes, nil
}

// shortfall says how the tree differs from the goal, if it does.
func (r *runner) shortfall() string {
	for b, name := range r.Names {
		if r.Stays[b] && !r.tree.Has(b) {
			return fmt.Sprintf("broker %q has not joined", name)
		} else if !r.Stays[b] && r.tree.Has(b) {
			return fmt.Sprintf("broker %q has not left", name)
		}
	}
	missing := slices.DeleteFunc(slices.Clone(r.Goal), func(l [2]int) bool { return r.tree.Linked(l[0], l[1]) })
	switch len(missing) {
	case 0:
		return ""
	case 1:
		return r.link(missing[0]) + " is missing"
	}
	return fmt.Sprintf("%s and %d more are missing", r.link(missing[0]), len(missing)-1)
}

func (t *Task) link(l [2]int) string {
	return fmt.Sprintf("the link between %q and %q", t.Names[l[0]], t.Names[l[1]])
}

func faultf(c Change, format string, args ...any) *pddl.PlanError {
	return &pddl.PlanError{Call: c.Call, Reason: fmt.Sprintf(format, args...)}
}
