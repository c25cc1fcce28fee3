package patterns

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

// The first guess at the repeats of an action is within fewRepeats and manyRepeats.
const fewRepeats, manyRepeats, firstStride = 30, 10_000, 7

// caps say how much more often than before an action may run in a slot. The lower they are, the smaller is each big M, and the faster HiGHS.
type caps struct {
	repeats float64
	// stride is for an action that changes a rate, each of whose values makes the products harder.
	stride float64
}

// optional returns a slot in which an action may run or not, where it has run so many times.
func (c *Catalog) optional(action int, times float64, limit caps) slot {
	switch updates := c.Actions[action].Updates; {
	case slices.ContainsFunc(updates, func(u numeric.Update) bool { return c.rates[u.Fluent] }):
		return slot{action, 0, times + limit.stride}
	case slices.ContainsFunc(updates, func(u numeric.Update) bool { return !u.By.IsConstant() }): // a rate does part of its work
		return slot{action, 0, times + min(limit.repeats, max(fewRepeats, math.Ceil(limit.repeats/4)))}
	}
	return slot{action, 0, times + limit.repeats}
}

// affordable lowers each slot's limit to what a plan below a cost can pay for.
func (c *Catalog) affordable(pattern []slot, below pddl.Cost) {
	if c.MayFall {
		return
	}
	spare := float64(below - 1)
	for _, s := range pattern {
		spare -= s.least * float64(c.Actions[s.action].Least)
	}
	for i, s := range pattern {
		if price := float64(c.Actions[s.action].Least); price > 0 {
			pattern[i].most = min(s.most, s.least+math.Floor(spare/price))
		}
	}
}

// guessCaps allows about twice the most repeats that any comparison is away from the initial state.
func (c *Catalog) guessCaps() caps {
	largest := make([]float64, len(c.Fluents))
	for a := range c.Actions {
		for _, u := range c.Actions[a].Updates {
			largest[u.Fluent] = max(largest[u.Fluent], math.Abs(u.By.Constant), 1)
		}
	}
	most, start := 0.0, c.Start()
	for i := range c.Comparisons {
		comparison, fastest := &c.Comparisons[i], 1.0
		for _, term := range comparison.Terms {
			fastest = max(fastest, math.Abs(term.Factor)*largest[term.Fluent])
		}
		most = max(most, -comparison.Value(start.Values)/fastest)
	}
	return caps{min(max(math.Ceil(2*most), fewRepeats), manyRepeats), firstStride}
}
