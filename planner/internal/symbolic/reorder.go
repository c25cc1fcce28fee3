package symbolic

import (
	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/work"
)

// The causal graph says little about which order keeps the layers small. So the search runs for a short
// round, and sifts the layers that it has. A later round is longer, and has larger layers to learn from.
const (
	firstRound  = 50 * work.Millisecond
	roundGrowth = 8
	lastRound   = 400 * work.Millisecond
	// A sample may have leastSample nodes and edges, and one more for each sampleWork of the round.
	leastSample = 20_000
	sampleWork  = 5 * work.Microsecond
	// siftWork is what sifting may take, beside half the work of the round.
	siftWork = 120 * work.Millisecond
	// worthRestart is the part of their size that the samples may keep, at most, for a new start to pay.
	worthRestart = 0.75
)

// betterOrder returns a place for each variable, or nil.
func (s *search) betterOrder(round units) []int {
	samples := []mdd.Node{s.sample(&s.frontiers[forward], round)}
	if b := &s.frontiers[backward]; len(b.settled) > 2 {
		samples = append(samples, s.sample(b, round))
	}
	order, kept := s.Sift(samples, siftWork+round/2)
	if kept > worthRestart {
		return nil
	}
	place := make([]int, len(order))
	for at, old := range order {
		place[s.variable[old]] = at
	}
	return place
}

// sample returns the largest layer that is not too large.
func (s *search) sample(f *frontier, round units) (largest mdd.Node) {
	most := 0
	for _, l := range f.settled {
		if size := s.Size(l.states); size > most && size <= leastSample+int(round/sampleWork) {
			largest, most = l.states, size
		}
	}
	return largest
}
