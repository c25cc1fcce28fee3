package abstractions

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// How an improvement's work is shared out, in hundredths.
const (
	systematicPart = 35
	refiningPart   = 35
	orderingPart   = 30
)

// bytesPerTransition is about the most that one takes while its projection is made.
const bytesPerTransition = 64

// collection is the abstractions and the cost partitions among them, with all it takes to find more.
type collection struct {
	task   *finite.Task
	costs  []int64 // for each operator
	ctx    context.Context
	meter  work.Meter
	spent  *work.Units
	room   int64 // bytes
	random *rand.Rand

	projector *projector
	saturator saturator
	patterns  *patterns

	members    []*member
	admitted   patternSet
	partitions []*partition
	held       int64     // bytes, by those
	surplus    []float64 // for each operator, its cost less what all members want of it
	// samples are states of the search that no member knows to be dead ends, the newest first.
	samples []sample
}

// member is an abstraction of the collection, with what it would do if it had all the costs to itself.
type member struct {
	*projection
	alone []int64   // for each state, its distance
	wants []float32 // for each label, the cost that those distances need
	// stolen is how much of what it wants others want too.
	stolen float64
	// detects says that it has shown a sample to be a dead end.
	detects bool
}

// sample is a state, by the value of each variable and its state in each member.
type sample struct{ values, states []int32 }

func newCollection(ctx context.Context, task *finite.Task, costs []int64, random *rand.Rand) *collection {
	c := &collection{task: task, costs: costs, random: random}
	c.ctx, c.spent = work.Count(ctx)
	c.meter = work.Of(c.ctx)
	c.projector, c.saturator.meter = newProjector(task, c.meter), c.meter
	c.patterns = newPatterns(c.projector)
	for _, cost := range costs {
		c.surplus = append(c.surplus, float64(cost))
	}
	return c
}

func (c *collection) bytes() int64 { return c.held + c.patterns.bytes + c.projector.bytes() }

// improve adds members and partitions for some states, and returns by what part their estimates rise.
func (c *collection) improve(states [][]int32, budget work.Units, room int64) (gain float64) {
	c.room = room
	c.resample(states)
	before := c.meanEstimate()
	c.selectSystematically(c.deadline(budget / 100 * systematicPart))
	c.selectByFlaws(c.deadline(budget/100*refiningPart), int(budget/workPerTransition))
	c.diversify(c.deadline(budget / 100 * orderingPart))
	return (c.meanEstimate() - before) / max(before, 1)
}

// deadline returns the test of whether a part of an improvement may go on.
func (c *collection) deadline(budget work.Units) (mayGoOn func() bool) {
	until := *c.spent + budget
	return func() bool { return *c.spent < until && c.ctx.Err() == nil && c.bytes() < c.room && len(c.samples) > 0 }
}

// project is [projector.project], within the memory that is left.
func (c *collection) project(pattern []int32, limit int) *projection {
	return c.projector.project(pattern, int(min(int64(limit), (c.room-c.bytes())/bytesPerTransition, maxTransitions)))
}

// resample puts some states before the newest of the samples.
func (c *collection) resample(states [][]int32) {
	var fresh []sample
	for _, values := range states {
		s := sample{values, make([]int32, len(c.members))}
		for i, m := range c.members {
			s.states[i] = m.stateOf(values)
		}
		if i := slices.Index(s.states, dead); i >= 0 {
			c.members[i].detects = true
		} else {
			fresh = append(fresh, s)
		}
	}
	c.meter.Spend(work.Units(12 * len(states) * len(c.members)))
	c.samples = append(fresh, c.samples[:min(len(c.samples), samplesPerRound)]...)
}

// admit makes a projection a member.
func (c *collection) admit(p *projection) {
	m := &member{projection: p, alone: slices.Clone(c.saturator.measure(p.system, c.costs, everywhere))}
	for label, need := range c.saturator.needs(p.system, m.alone) {
		if need == unused {
			need = 0
		}
		m.wants = append(m.wants, float32(need))
		for _, op := range p.operators.Of(int32(label)) {
			c.surplus[op] -= float64(m.wants[label])
		}
	}
	for i := range c.samples {
		s := &c.samples[i]
		s.states = append(s.states, p.stateOf(s.values))
		m.detects = m.detects || s.states[len(c.members)] == dead
	}
	c.samples = slices.DeleteFunc(c.samples, func(s sample) bool { return s.states[len(c.members)] == dead })
	c.members = append(c.members, m)
	c.admitted.add(p.pattern)
	c.held += p.bytes() + int64(500+4*len(p.number)+8*len(m.alone)+4*len(m.wants)+8*samplesPerRound)
}

// matters reports whether a member adds to some estimate.
func (c *collection) matters(i int) bool {
	return c.members[i].detects || slices.ContainsFunc(c.partitions, func(p *partition) bool { return p.table(i) != nil })
}

func (c *collection) meanEstimate() float64 {
	var sum float64
	for _, s := range c.samples {
		var best int64
		for _, p := range c.partitions {
			best = max(best, p.estimate(s))
		}
		sum += float64(best)
	}
	c.meter.Spend(work.Units(2 * len(c.samples) * len(c.partitions) * len(c.members)))
	return sum / float64(max(len(c.samples), 1))
}
