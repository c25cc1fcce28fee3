package landmark

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/mincut"
	"github.com/ipplan/ipplan/internal/support/work"
)

// closure is what some rules reach.
type closure struct {
	enabled []bool  // for each used rule: it is applied as soon as it can be
	reached []bool  // for each node
	fatal   []bool  // for each node: it would lead to the goal
	trail   []int32 // the nodes that are reached, in order
	unmet   []int32 // for each rule, how many of its preconditions are not
	ready   []int32 // the rules of which all are
	leftOut []bool  // for each operator, after one place for none
	steps   int
}

func (c *closure) reset(r *relaxation) {
	if len(c.reached) != r.nodes || len(c.enabled) != len(r.operators) {
		c.reached, c.fatal, c.enabled = make([]bool, r.nodes), make([]bool, r.nodes), make([]bool, len(r.operators))
	}
	clear(c.reached)
	clear(c.fatal)
	c.trail, c.steps = c.trail[:0], 0
}

// start applies the enabled rules.
func (f *Finder) start() {
	for _, r := range f.used {
		if f.closure.enabled[r] && len(f.pre.Of(r)) == 0 {
			f.try(r)
		}
	}
}

// try applies a rule, and then the enabled ones. If that leads to a fatal node, it takes it all back and reports false.
func (f *Finder) try(rule int32) bool {
	c := &f.closure
	start := len(c.trail)
	safe := f.apply(rule)
	added := len(c.trail) - start
	for i := start; safe && i < len(c.trail); i++ {
		for _, user := range f.usedUsers.Of(c.trail[i]) {
			c.steps++
			if safe && c.enabled[user] && !slices.ContainsFunc(f.pre.Of(user), func(p int32) bool { return !c.reached[p] }) {
				safe = f.apply(user)
			}
		}
	}
	if safe {
		return true
	}
	if added == 1 {
		c.fatal[c.trail[start]] = true
	}
	for _, p := range c.trail[start:] {
		c.reached[p] = false
	}
	c.trail = c.trail[:start]
	return false
}

func (f *Finder) apply(rule int32) (safe bool) {
	c, adds := &f.closure, f.adds.Of(rule)
	c.steps++
	for _, p := range adds {
		if c.fatal[p] {
			return false
		}
	}
	for _, p := range adds {
		if !c.reached[p] {
			c.reached[p], c.trail = true, append(c.trail, p)
		}
	}
	return true
}

// complete turns the last minimum cut into a small landmark for a goal (Haslum, Slaney and Thiébaux, ICAPS 2012). It applies
// every rule that it can without reaching the goal, and returns the operators of those that apply but are left out.
//
// No plan stays among the nodes so reached, and the first rule to lead out of them is one of those.
// It has an operator, since the cut has no free rule, and so those are applied at once.
func (f *Finder) complete(goal int32) (landmark []int32) {
	c, n := &f.closure, &f.network
	c.reset(f.relaxation)
	c.fatal[goal] = true
	for i, r := range f.used {
		c.enabled[r] = n.BehindCut(f.anchors[i]) || !n.BehindCut(mincut.First+int32(f.nodes+i))
	}
	f.start()
	c.unmet, c.ready = append(c.unmet[:0], f.sizes...), append(c.ready[:0], f.unconditional...)
	c.leftOut = append(c.leftOut[:0], make([]bool, 1+len(f.task.Operators))...)
	for next, told := 0, 0; next < len(c.ready) || told < len(c.trail); {
		if told < len(c.trail) {
			f.release(c.trail[told])
			told++
			continue
		}
		rule := c.ready[next]
		next++
		if leftOut := &c.leftOut[f.operators[rule]+1]; !*leftOut {
			*leftOut = !f.try(rule)
		}
	}
	for o, leftOut := range c.leftOut[1:] {
		if leftOut {
			landmark = append(landmark, int32(o))
		}
	}
	f.meter.Spend(work.Units(2*len(c.leftOut) + 2*f.pre.Len() + 12*c.steps + 10*len(f.used)))
	return landmark
}

// release tells the rules that need a node that it is reached.
func (f *Finder) release(node int32) {
	c := &f.closure
	for _, user := range f.users.Of(node) {
		c.unmet[user]--
		if c.unmet[user] == 0 {
			c.ready = append(c.ready, user)
		}
	}
}
