package abstractions

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// leastPartitions are kept even if no sample needs them, since they share a word or two of the lookup.
const leastPartitions = 8

// partition is a sum of distances that is admissible, as each member has had only its own part of the costs.
type partition struct {
	// tables has the distances for each member that there was, or nil where they are all 0.
	tables [][]int64
	bytes  int64
	// onSamples is its estimate for each sample.
	onSamples []int64
}

func (p *partition) table(member int) []int64 {
	if member >= len(p.tables) {
		return nil
	}
	return p.tables[member]
}

func (p *partition) estimate(s sample) (sum int64) {
	for i, table := range p.tables {
		if table != nil {
			sum = min(sum+table[s.states[i]], ceiling)
		}
	}
	return sum
}

// diversify adds a partition for one sample after another, and then keeps only those that some sample needs.
func (c *collection) diversify(mayGoOn func() bool) {
	c.weighRivalry()
	for i := 0; i < len(c.samples) && mayGoOn(); i++ {
		// What the members do not need for this sample goes to their other states (Seipp and Helmert, ICAPS 2019).
		p, order, left := c.partitionFor(c.samples[i])
		for _, member := range order {
			c.serve(p, member, left, everywhere)
		}
		c.partitions, c.held = append(c.partitions, p), c.held+p.bytes
	}
	kept := max(c.sortByGain(), min(len(c.partitions), leastPartitions))
	for _, p := range c.partitions[kept:] {
		c.held -= p.bytes
	}
	c.partitions = slices.Delete(c.partitions, kept, len(c.partitions))
}

// sortByGain puts first the partition that adds most to the samples' estimates, and so on. It returns how many add anything.
func (c *collection) sortByGain() int {
	for _, p := range c.partitions {
		p.onSamples = p.onSamples[:0]
		for _, s := range c.samples {
			p.onSamples = append(p.onSamples, p.estimate(s))
		}
		c.meter.Spend(work.Units(2 * len(c.samples) * len(p.tables)))
	}
	best := make([]int64, len(c.samples))
	for sorted := range c.partitions {
		most, at := 0.0, sorted
		for i, p := range c.partitions[sorted:] {
			gain := 0.0
			for j, estimate := range p.onSamples {
				gain += float64(max(estimate-best[j], 0))
			}
			if gain > most {
				most, at = gain, sorted+i
			}
		}
		if most == 0 {
			return sorted
		}
		c.partitions[sorted], c.partitions[at] = c.partitions[at], c.partitions[sorted]
		for j, estimate := range c.partitions[sorted].onSamples {
			best[j] = max(best[j], estimate)
		}
	}
	return len(c.partitions)
}

// weighRivalry finds what each member steals from the others.
func (c *collection) weighRivalry() {
	for _, m := range c.members {
		m.stolen = 0
		for label, wants := range m.wants {
			for _, op := range m.operators.Of(int32(label)) {
				if left := c.surplus[op] + float64(wants); left >= 0 {
					m.stolen += max(float64(wants)-left, 0)
				} else {
					m.stolen += max(float64(wants), left)
				}
			}
		}
		c.meter.Spend(work.Units(3 * m.operators.Len()))
	}
}

// partitionFor gives each member in turn the costs that it needs for one sample, and returns the order and what is left.
// Those come first that give the sample most for what they steal (Seipp, SoCS 2017).
func (c *collection) partitionFor(s sample) (_ *partition, order []int, left []int64) {
	order, scores := c.random.Perm(len(c.members)), make([]float64, len(c.members))
	for i, m := range c.members {
		scores[i] = float64(m.alone[s.states[i]]) / max(m.stolen, 1)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	c.meter.Spend(work.Units(200*len(order) + len(c.costs)))

	p, left := &partition{tables: make([][]int64, len(order)), bytes: 24 * int64(len(order))}, slices.Clone(c.costs)
	for _, member := range order {
		if scores[member] > 0 {
			c.serve(p, member, left, s.states[member])
		}
	}
	return p, order, left
}

// serve adds a member's distances under the costs that are left to a partition, and takes off what they need.
func (c *collection) serve(p *partition, member int, left []int64, perimeter int32) {
	if c.ctx.Err() != nil {
		return
	}
	system := c.members[member].system
	distances := c.saturator.measure(system, left, perimeter)
	if slices.Max(distances) == 0 {
		return
	}
	c.saturator.saturate(system, distances, left)
	if p.tables[member] == nil {
		p.tables[member] = make([]int64, len(distances))
		p.bytes += 8 * int64(len(distances))
	}
	for state, distance := range distances {
		p.tables[member][state] = min(p.tables[member][state]+distance, ceiling)
	}
	c.meter.Spend(work.Units(50 + 3*len(distances)))
}
