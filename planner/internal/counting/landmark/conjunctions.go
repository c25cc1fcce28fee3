package landmark

import (
	"slices"

	"github.com/ipplan/ipplan/internal/task/finite"
)

// conjunctions are sets of two or more assignments. None holds at the start, or has a variable that a conditional effect sets.
type conjunctions struct {
	task  *finite.Task
	all   [][]finite.Assignment
	with  [][]int32 // for each assignment, those that have it
	led   [][]int32 // for each assignment, those of which it is the rarest
	looks int       // at a conjunction, as a measure of work

	values         []int32 // for each variable, -1 between calls
	found, touched []int32
}

func newConjunctions(t *finite.Task) conjunctions {
	return conjunctions{
		task: t, with: make([][]int32, t.Values()), led: make([][]int32, t.Values()), values: slices.Repeat([]int32{-1}, len(t.Variables)),
	}
}

// add reports whether the conjunction is new.
func (c *conjunctions) add(conjunction []finite.Assignment) bool {
	leader := c.task.Index(conjunction[0])
	if slices.ContainsFunc(c.with[leader], func(i int32) bool { return slices.Equal(c.all[i], conjunction) }) {
		return false
	}
	for _, a := range conjunction {
		fact := c.task.Index(a)
		c.with[fact] = append(c.with[fact], int32(len(c.all)))
		if len(c.with[fact]) < len(c.with[leader]) {
			leader = fact
		}
	}
	c.led[leader], c.all = append(c.led[leader], int32(len(c.all))), append(c.all, conjunction)
	return true
}

// within returns those that a condition contains. The list lasts until the next call.
func (c *conjunctions) within(condition []finite.Assignment) []int32 {
	c.found = c.found[:0]
	for _, a := range condition {
		c.values[a.Var] = a.Value
	}
	for _, a := range condition {
		for _, i := range c.led[c.task.Index(a)] {
			c.looks++
			if !slices.ContainsFunc(c.all[i], func(b finite.Assignment) bool { return c.values[b.Var] != b.Value }) {
				c.found = append(c.found, i)
			}
		}
	}
	for _, a := range condition {
		c.values[a.Var] = -1
	}
	return c.found
}

// touchedBy returns those of which an operator makes a part true. The list lasts until the next call.
func (c *conjunctions) touchedBy(op *finite.Operator) []int32 {
	c.touched = c.touched[:0]
	for _, e := range op.Effects {
		c.touched = append(c.touched, c.with[c.task.Index(e)]...)
	}
	c.looks += 15 * len(c.touched)
	slices.Sort(c.touched)
	return slices.Compact(c.touched)
}

// regress appends to into what must hold before an operator for a conjunction to hold after it, the precondition first.
// It reports whether the effects and the mutexes allow that.
func (c *conjunctions) regress(into, conjunction []finite.Assignment, op *finite.Operator) (_ []finite.Assignment, possible bool) {
	into = append(into, op.Pre...)
	for _, a := range conjunction {
		excludes := func(b finite.Assignment) bool { return c.task.Mutex(a, b) }
		switch {
		case slices.Contains(op.Effects, a):
		case slices.ContainsFunc(op.Effects, excludes), slices.ContainsFunc(op.Pre, excludes):
			return into, false
		case !slices.Contains(op.Pre, a):
			into = append(into, a)
		}
	}
	return into, true
}
