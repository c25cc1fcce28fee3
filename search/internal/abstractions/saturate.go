package abstractions

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
)

// saturator finds distances in a system, and the least costs that keep them. It keeps its buffers.
type saturator struct {
	meter     work.Meter
	open      queue.Buckets
	cheapest  []int64 // for each label
	distances []int64
}

// everywhere asks [saturator.measure] for the distances of all states.
const everywhere = -1

// measure returns the distance of each state to the goal, until the next call. If a state
// is given, none is above its distance: that is the perimeter (Seipp and Helmert, ICAPS 2019).
func (x *saturator) measure(s *system, costs []int64, perimeter int32) []int64 {
	x.cheapest = x.cheapest[:0]
	for label := range int32(len(s.loops)) {
		x.cheapest = append(x.cheapest, cheapestOf(s.operators.Of(label), costs))
	}
	h, cheapest := slices.Grow(x.distances[:0], s.states())[:s.states()], x.cheapest
	for state := range h {
		h[state] = ceiling
	}
	x.distances = h
	x.open.Clear()
	for _, g := range s.goals {
		h[g] = 0
		x.open.Push(0, g)
	}
	visits := 0
	for distance, state, ok := x.open.Pop(); ok; distance, state, ok = x.open.Pop() {
		if perimeter != everywhere && h[perimeter] <= distance {
			for other := range h {
				h[other] = min(h[other], distance)
			}
			break
		}
		if distance > h[state] {
			continue
		}
		visits += 6 + len(s.into(state))
		for _, a := range s.into(state) {
			if via := distance + cheapest[a.label]; via < h[a.from] {
				h[a.from] = via
				x.open.Push(via, a.from)
			}
		}
	}
	x.meter.Spend(work.Units(100 + s.operators.Len() + 3*len(s.loops) + len(h) + 4*len(s.goals) + 2*visits))
	return h
}

func cheapestOf(operators []int32, costs []int64) int64 {
	least := ceiling
	for _, op := range operators {
		least = min(least, costs[op])
	}
	return least
}

// planFrom returns the labels of a cheapest path from a state to a goal, and of those a shortest.
// It goes by the last call of measure.
func (x *saturator) planFrom(s *system, start int32) (labels []int32) {
	type step struct{ label, to int32 }
	next, met, todo := make([]step, s.states()), make([]bool, s.states()), slices.Clone(s.goals)
	for _, g := range s.goals {
		met[g], next[g].to = true, dead
	}
	for done := 0; done < len(todo) && !met[start]; done++ {
		state := todo[done]
		for _, a := range s.into(state) {
			if !met[a.from] && x.distances[a.from] >= x.distances[state]+x.cheapest[a.label] {
				met[a.from], next[a.from], todo = true, step{a.label, state}, append(todo, a.from)
			}
		}
	}
	x.meter.Spend(work.Units(3*s.states() + len(s.arcs)))
	for state := start; met[state] && next[state].to != dead; state = next[state].to {
		labels = append(labels, next[state].label)
	}
	return labels
}

// unused is the need of a label without a transition.
const unused = -ceiling

// needs returns the least cost of each label that keeps the distances, until the next call of measure.
// It is negative for a label that only ever leads away from the goal.
func (x *saturator) needs(s *system, h []int64) []int64 {
	needs := x.cheapest
	for label, loops := range s.loops {
		needs[label] = unused
		if loops {
			needs[label] = 0
		}
	}
	for state, distance := range h {
		for _, a := range s.into(int32(state)) {
			needs[a.label] = max(needs[a.label], h[a.from]-distance)
		}
	}
	x.meter.Spend(work.Units(4*len(h) + 3*len(s.arcs)/2 + 2*s.operators.Len()))
	return needs
}

// saturate takes off the costs what the distances need.
func (x *saturator) saturate(s *system, h, costs []int64) {
	for label, need := range x.needs(s, h) {
		if need != 0 && need != unused {
			for _, op := range s.operators.Of(int32(label)) {
				costs[op] = min(costs[op]-need, ceiling)
			}
		}
	}
}
