package abstractions

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

const (
	// A refined projection may have a transition for so much of an improvement's budget, but at least leastLimit.
	workPerTransition = 500
	leastLimit        = 2000
	// patience is how many variables may turn out too large for a pattern before it is left as it is.
	patience = 3
)

// selectByFlaws takes a sample, and the costs that the members leave of it, and grows a pattern from
// each goal that has a use for those. Whatever it admits thus raises that sample's estimate.
func (c *collection) selectByFlaws(mayGoOn func() bool, limit int) {
	for len(c.task.Goal) > 0 && mayGoOn() {
		c.weighRivalry()
		s := c.samples[c.random.IntN(min(len(c.samples), samplesPerRound))]
		_, _, left := c.partitionFor(s)
		for _, g := range c.random.Perm(len(c.task.Goal)) {
			if !mayGoOn() {
				return
			}
			p := c.refine(s.values, c.task.Goal[g].Var, left, max(limit, leastLimit))
			if p == nil {
				continue
			}
			if state := p.stateOf(s.values); state != dead {
				c.saturator.saturate(p.system, c.saturator.measure(p.system, left, state), left)
			}
			if !c.admitted.has(p.pattern) {
				c.admit(p)
			}
		}
	}
}

// refine grows a pattern from a goal variable (Rovner, Sievers and Helmert, ICAPS 2019). Each time it
// tries an abstract plan from a state in the real task, and adds a variable on which that fails.
// It returns the last projection that raised the state's distance, or nil.
func (c *collection) refine(values []int32, goal int32, costs []int64, limit int) (best *projection) {
	var highest int64
	var tooLarge []int32
	for p := c.project([]int32{goal}, limit); p != nil && c.ctx.Err() == nil; {
		state := p.stateOf(values)
		if state == dead {
			return p
		}
		distances := c.saturator.measure(p.system, costs, state)
		if distances[state] > highest {
			best, highest = p, distances[state]
		}
		plan := c.saturator.planFrom(p.system, state)
		var finer *projection
		for finer == nil && len(tooLarge) < patience {
			flaws := c.flaws(p, plan, values, costs, slices.Concat(p.pattern, tooLarge))
			if len(flaws) == 0 {
				return best
			}
			flaw := flaws[c.random.IntN(len(flaws))]
			if finer = c.project(with(p.pattern, flaw), limit); finer == nil {
				tooLarge = append(tooLarge, flaw)
			}
		}
		p = finer
	}
	return best
}

// flaws runs an abstract plan from a state, and returns the variables that stop it, or else those that it leaves short of the goal.
func (c *collection) flaws(p *projection, plan, values []int32, costs []int64, ignored []int32) (flaws []int32) {
	values = slices.Clone(values)
	meets := func(condition []finite.Assignment) bool {
		known := len(flaws)
		for _, a := range condition {
			if values[a.Var] != a.Value && !slices.Contains(ignored, a.Var) {
				flaws = append(flaws, a.Var)
			}
		}
		return len(flaws) == known
	}
	for _, label := range plan {
		operators := p.operators.Of(label)
		c.meter.Spend(work.Units(20 * len(operators)))
		least := cheapestOf(operators, costs)
		at := slices.IndexFunc(operators, func(op int32) bool { return costs[op] == least && meets(c.task.Operators[op].Pre) })
		if at < 0 {
			return flaws
		}
		flaws = flaws[:0]
		for _, e := range c.task.Operators[operators[at]].Effects {
			values[e.Var] = e.Value
		}
	}
	meets(c.task.Goal)
	return flaws
}
