package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/suggest"
	"github.com/ipplan/ipplan/pddl"
)

var arities = map[string]int{"shift": 3, "move": 4, "exchange": 4, "append": 2, "detach": 2}

// change works out what a call does to the present tree, or says why it cannot run.
func (r *runner) change(call pddl.Call) (c Change, reason string) {
	name := strings.ToLower(call.Name)
	x, reason := r.arguments(name, call)
	if reason != "" {
		return c, reason
	}
	c.Call = call
	for i, b := range x {
		if !slices.Contains(c.Brokers, b) {
			c.Brokers = append(c.Brokers, b)
		} else if name != "exchange" || i%2 == 1 && x[i-1] == b { // only there may the two links touch
			return c, fmt.Sprintf("it names broker %q twice", r.Names[b])
		}
		if joins := name == "append" && i == 0; joins && r.tree.Has(b) {
			return c, fmt.Sprintf("broker %q is in the topology already", r.Names[b])
		} else if !joins && !r.tree.Has(b) {
			return c, fmt.Sprintf("broker %q is not in the topology at this point", r.Names[b])
		}
	}

	first := NewLink(x[0], x[1])
	if name == "append" {
		c.Added = []Link{first}
		if !r.Stays[x[0]] {
			reason = fmt.Sprintf("broker %q is not in the goal, so it may not join", r.Names[x[0]])
		}
		return c, reason
	}
	c.Needs, c.Removed = []Link{first}, []Link{first}
	switch name {
	case "shift":
		c.Needs, c.Added = append(c.Needs, NewLink(x[1], x[2])), []Link{NewLink(x[0], x[2])}
	case "move":
		c.Needs, c.Added = append(c.Needs, NewLink(x[0], x[3]), NewLink(x[1], x[2])), []Link{NewLink(x[2], x[3])}
	case "exchange":
		c.Added = []Link{NewLink(x[2], x[3])}
	}
	for _, l := range c.Needs {
		if !r.tree.Linked(l[0], l[1]) {
			return c, "it needs " + r.link(l) + ", which is absent"
		}
	}
	switch {
	case r.goal[first]:
		reason = "it removes " + r.link(first) + ", which the goal has"
	case name == "detach" && r.Stays[x[0]]:
		reason = fmt.Sprintf("broker %q is in the goal, so it may not leave", r.Names[x[0]])
	case name == "detach" && r.tree.Degree(x[0]) != 1:
		reason = fmt.Sprintf("broker %q has %d links, and only a leaf may leave", r.Names[x[0]], r.tree.Degree(x[0]))
	case name == "exchange":
		c.Needs, reason = r.route(first, c.Added[0])
	}
	return c, reason
}

// arguments checks a call's name and arity, and returns its brokers.
func (r *runner) arguments(name string, call pddl.Call) (brokers []int, reason string) {
	arity, known := arities[name]
	switch {
	case !known:
		return nil, fmt.Sprintf("there is no operation %q%s", call.Name,
			suggest.Hint(name, []string{"shift", "move", "exchange", "append", "detach"}))
	case arity > 2 && len(r.Operations) > 0 && !slices.Contains(r.Operations, name):
		return nil, fmt.Sprintf("%s is not among the allowed operations (%s)", name, strings.Join(r.Operations, ", "))
	case len(call.Args) != arity:
		return nil, fmt.Sprintf("%s takes %d brokers, not %d", name, arity, len(call.Args))
	}
	brokers = make([]int, arity)
	for i, arg := range call.Args {
		brokers[i], known = r.IDs[arg]
		if !known {
			return nil, fmt.Sprintf("neither topology has a broker %q%s", arg, suggest.Hint(arg, r.Names))
		}
	}
	return brokers, ""
}

// route returns the links that an exchange needs: the path between the ends of the link it adds.
func (r *runner) route(removed, added Link) (links []Link, reason string) {
	if !r.goal[added] {
		return nil, "it creates " + r.link(added) + ", which the goal does not have"
	}
	path := r.tree.Path(added[0], added[1])
	for i := range path[1:] {
		links = append(links, NewLink(path[i], path[i+1]))
	}
	if !slices.Contains(links, removed) {
		return nil, fmt.Sprintf("%s is not on the path from %q to %q", r.link(removed), r.Names[added[0]], r.Names[added[1]])
	}
	return links, ""
}
