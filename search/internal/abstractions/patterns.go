package abstractions

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
)

// systematicLimit is the most transitions of a projection that is tried only because it is next in the list.
const systematicLimit = 20_000

// selectSystematically goes through the patterns, and admits those that have a use for the costs that the ones
// before them leave (Seipp, IJCAI 2019). Each call begins with all costs, and passes over the members.
func (c *collection) selectSystematically(mayGoOn func() bool) {
	left := slices.Clone(c.costs)
	for place := 0; mayGoOn() && c.patterns.has(place); place++ {
		c.meter.Spend(50)
		if c.admitted.has(c.patterns.all[place]) {
			continue
		}
		p := c.project(c.patterns.all[place], systematicLimit)
		if p == nil {
			continue
		}
		distances := c.saturator.measure(p.system, left, everywhere)
		c.meter.Spend(work.Units(len(c.samples) * (3 + len(p.pattern))))
		if slices.ContainsFunc(c.samples, func(s sample) bool {
			state := p.stateOf(s.values)
			return state == dead || distances[state] > 0
		}) {
			c.saturator.saturate(p.system, distances, left)
			c.admit(p)
		}
	}
}

// patterns lists interesting patterns by size (Pommerening, Röger and Helmert, IJCAI 2013):
// those that are connected in the causal graph, and in which each variable bears on a goal.
type patterns struct {
	*projector
	readers csr.Lists // for each variable, the operators with a precondition on it
	isGoal  []bool
	// neighbours has, once they are known, the variables that may join each in a pattern.
	neighbours [][]int32

	all      [][]int32
	listed   patternSet
	extended int // how many of all have been joined by each neighbour
	bytes    int64
}

func newPatterns(x *projector) *patterns {
	n := len(x.task.Variables)
	p := &patterns{projector: x, isGoal: make([]bool, n), neighbours: make([][]int32, n)}
	p.readers = csr.Build(n, func(add func(key, item int32)) {
		for i := range x.task.Operators {
			for _, a := range x.task.Operators[i].Pre {
				add(a.Var, int32(i))
			}
		}
	})
	for _, g := range x.task.Goal {
		p.isGoal[g.Var] = true
		p.add([]int32{g.Var})
	}
	p.bytes += int64(4*p.readers.Len() + 30*n)
	x.meter.Spend(work.Units(10 * (p.readers.Len() + x.writers.Len())))
	return p
}

// has reports whether the list is long enough for a place, and makes it so if it can.
func (p *patterns) has(place int) bool {
	for ; place >= len(p.all) && p.extended < len(p.all); p.extended++ {
		pattern := p.all[p.extended]
		var more []int32
		for _, v := range pattern {
			more = append(more, p.neighboursOf(v)...)
		}
		slices.Sort(more)
		for _, v := range slices.Compact(more) {
			if !slices.Contains(pattern, v) {
				p.add(with(pattern, v))
			}
		}
	}
	return place < len(p.all)
}

// neighboursOf returns the variables that a change of v depends on, and the goals that depend on v or change with it.
func (p *patterns) neighboursOf(v int32) []int32 {
	if p.neighbours[v] != nil {
		return p.neighbours[v]
	}
	found := make([]bool, len(p.isGoal))
	for _, op := range p.writers.Of(v) {
		for _, a := range p.task.Operators[op].Pre {
			found[a.Var] = true
		}
	}
	near := slices.Concat(p.writers.Of(v), p.readers.Of(v))
	for _, op := range near {
		eachWritten(&p.task.Operators[op], func(w int32) { found[w] = found[w] || p.isGoal[w] })
	}
	found[v] = true
	for w, is := range found {
		if is {
			p.neighbours[v] = append(p.neighbours[v], int32(w))
		}
	}
	p.bytes += 4 * int64(cap(p.neighbours[v]))
	p.meter.Spend(work.Units(len(found) + 25*len(near)))
	return p.neighbours[v]
}

func (p *patterns) add(pattern []int32) {
	p.meter.Spend(150)
	if p.listed.add(pattern) {
		p.all = append(p.all, pattern)
		p.bytes += int64(64 + 16*len(pattern))
	}
}

// with returns a pattern with one more variable.
func with(pattern []int32, v int32) []int32 {
	at, _ := slices.BinarySearch(pattern, v)
	return slices.Concat(pattern[:at], []int32{v}, pattern[at:])
}

// patternSet has a set for each size.
type patternSet []*tuple.Set[int32]

func (s *patternSet) add(pattern []int32) (isNew bool) {
	for len(*s) <= len(pattern) {
		*s = append(*s, tuple.NewSet[int32](len(*s)))
	}
	_, isNew = (*s)[len(pattern)].Add(pattern)
	return isNew
}

func (s *patternSet) has(pattern []int32) bool {
	return len(pattern) < len(*s) && (*s)[len(pattern)].Find(pattern) >= 0
}
