package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/suggest"
	"github.com/ipplan/ipplan/pddl"
)

var arities = map[string]int{"shift": 3, "move": 4, "exchange": 4, "append": 2, "detach": 2}

// lookUp returns the brokers of all the calls' arguments, with -1 for an unknown name.
func (r *runner) lookUp(calls []pddl.Call) []int {
	r.args = r.args[:0]
	for i := range calls {
		r.args = append(r.args, calls[i].Args...)
	}
	r.brokers = r.IDs.FindAll(r.brokers[:0], r.args)
	return r.brokers
}

// describe works out what a change's call on the brokers x does to the present tree, or says why it cannot run.
func (r *runner) describe(c *Change, x []int) (reason string) {
	name := strings.ToLower(c.Call.Name)
	if reason := r.checkCall(name, c.Call, x); reason != "" {
		return reason
	}
	for i, b := range x {
		if !slices.Contains(c.Brokers, b) {
			c.Brokers = append(c.Brokers, b)
		} else if name != "exchange" || i%2 == 1 && x[i-1] == b { // only there may the two links touch
			return fmt.Sprintf("it names broker %q twice", r.Names[b])
		}
		if joins := name == "append" && i == 0; joins && r.tree.Has(b) {
			return fmt.Sprintf("broker %q is in the topology already", r.Names[b])
		} else if !joins && !r.tree.Has(b) {
			return fmt.Sprintf("broker %q is not in the topology at this point", r.Names[b])
		}
	}

	first := NewLink(x[0], x[1])
	if name == "append" {
		c.Added = append(c.Added, first)
		if !r.Stays[x[0]] {
			reason = fmt.Sprintf("broker %q is not in the goal, so it may not join", r.Names[x[0]])
		}
		return reason
	}
	c.Needs, c.Removed = append(c.Needs, first), append(c.Removed, first)
	switch name {
	case "shift":
		c.Needs, c.Added = append(c.Needs, NewLink(x[1], x[2])), append(c.Added, NewLink(x[0], x[2]))
	case "move":
		c.Needs, c.Added = append(c.Needs, NewLink(x[0], x[3]), NewLink(x[1], x[2])), append(c.Added, NewLink(x[2], x[3]))
	case "exchange":
		c.Added = append(c.Added, NewLink(x[2], x[3]))
	}
	for _, l := range c.Needs {
		if !r.tree.Linked(l[0], l[1]) {
			return "it needs " + r.link(l) + ", which is absent"
		}
	}
	switch {
	case r.goal.Linked(x[0], x[1]):
		reason = "it removes " + r.link(first) + ", which the goal has"
	case name == "detach" && r.Stays[x[0]]:
		reason = fmt.Sprintf("broker %q is in the goal, so it may not leave", r.Names[x[0]])
	case name == "detach" && r.tree.Degree(x[0]) != 1:
		reason = fmt.Sprintf("broker %q has %d links, and only a leaf may leave", r.Names[x[0]], r.tree.Degree(x[0]))
	case name == "exchange":
		c.needsPath, reason = true, r.checkExchange(first, c.Added[0])
	}
	return reason
}

// checkCall checks a call's name and arity, and that its brokers x are known.
func (r *runner) checkCall(name string, call pddl.Call, x []int) (reason string) {
	arity, known := arities[name]
	switch {
	case !known:
		return fmt.Sprintf("there is no operation %q%s", call.Name,
			suggest.Hint(name, []string{"shift", "move", "exchange", "append", "detach"}))
	case arity > 2 && len(r.Operations) > 0 && !slices.Contains(r.Operations, name):
		return fmt.Sprintf("%s is not among the allowed operations (%s)", name, strings.Join(r.Operations, ", "))
	case len(call.Args) != arity:
		return fmt.Sprintf("%s takes %d brokers, not %d", name, arity, len(call.Args))
	}
	if i := slices.Index(x, -1); i >= 0 {
		return fmt.Sprintf("neither topology has a broker %q%s", call.Args[i], suggest.Hint(call.Args[i], r.Names))
	}
	return ""
}

// checkExchange checks that the link that an exchange removes is on the path of the goal link that it adds.
func (r *runner) checkExchange(removed, added Link) (reason string) {
	if !r.goal.Linked(added[0], added[1]) {
		return "it creates " + r.link(added) + ", which the goal does not have"
	}
	if !slices.Contains(r.pathOf(added), removed) {
		return fmt.Sprintf("%s is not on the path from %q to %q", r.link(removed), r.Names[added[0]], r.Names[added[1]])
	}
	return ""
}

// needs returns all the links that a change needs. They hold until the next call.
func (r *runner) needs(c *Change) []Link {
	if c.needsPath {
		return r.pathOf(c.Added[0])
	}
	return c.Needs
}

// pathOf returns the links between the ends of another. They hold until the next call.
func (r *runner) pathOf(l Link) []Link {
	path := r.tree.Path(l[0], l[1])
	r.path = r.path[:0]
	for i := range path[1:] {
		r.path = append(r.path, NewLink(path[i], path[i+1]))
	}
	return r.path
}
