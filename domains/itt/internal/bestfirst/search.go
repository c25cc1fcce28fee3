// Package bestfirst is the baseline that the paper compares with: a best-first
// search over shifts, with a depth limit and restarts.
//
// The heuristic is the total length of the paths between the ends of the missing
// links. A dive always takes the best shift that leads to a state new to it, and
// breaks ties at random. At the depth limit, or once it cannot beat the best
// plan, the search starts again: from the start's next best option or, every
// other time, from a random point of the best plan.
//
// The plain total has plateaus that a dive may never leave. So every other pair
// of dives adds up the lengths' square roots, which favours links that are
// nearly there.
package bestfirst

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/replay"
)

// Shift i j k replaces the link i-j with i-k.
type Shift [3]int

// Problem is two different trees on the brokers 0 to N-1.
type Problem struct {
	N           int
	Start, Goal [][2]int
	MaxDegree   int // 0 is no limit
	MaxDepth    int // 0 leaves it to the search
	// Cost is what the search minimises. It is at least LeastCost.
	Cost      func(Shift) int64
	LeastCost int64
}

// Search tells found of each plan that is cheaper than those before it. It goes
// on until ctx ends or found returns false, or returns at once if no shift is legal.
func Search(ctx context.Context, p *Problem, seed uint64, found func([]Shift) bool) {
	s := searcher{Problem: p, wanted: map[replay.Link]bool{}, r: rand.New(rand.NewPCG(seed, 0))}
	for _, l := range p.Goal {
		s.wanted[replay.NewLink(l[0], l[1])] = true
	}
	first, work := newState(p, s.wanted).options(s.r, 1)
	// Links get in each other's way, so leave generous room.
	s.depth = 4*work + 16
	if p.MaxDepth > 0 {
		s.depth = p.MaxDepth
	}
	for dive := 0; len(first) > 0 && ctx.Err() == nil; dive++ {
		prefix := []Shift{first[dive/4%len(first)].Shift}
		if dive%2 == 1 && s.best != nil {
			prefix = s.best[:s.r.IntN(len(s.best))]
		}
		improved := s.dive(ctx, slices.Clone(prefix), []float64{0.5, 1}[dive/2%2])
		if !improved {
			continue
		}
		if goOn := found(s.best); !goOn {
			return
		}
	}
}

type searcher struct {
	*Problem
	wanted map[replay.Link]bool
	r      *rand.Rand
	depth  int

	best     []Shift
	bestCost int64
}

// dive extends a plan, and reports whether it has become the best.
func (s *searcher) dive(ctx context.Context, plan []Shift, exponent float64) bool {
	at, cost := newState(s.Problem, s.wanted), int64(0)
	seen := map[uint64]bool{at.hash: true}
	take := func(a Shift) {
		at.apply(a)
		seen[at.hash], cost = true, cost+s.Cost(a)
	}
	for _, a := range plan {
		take(a)
	}
	if s.best != nil && len(plan) < len(s.best) && slices.Equal(plan, s.best[:len(plan)]) {
		seen[at.hashAfter(s.best[len(plan)])] = true // go another way
	}
	// Each missing link takes at least one more shift.
	for len(plan)+len(at.missing) <= s.depth && (s.best == nil || cost+s.LeastCost*int64(len(at.missing)) < s.bestCost) && ctx.Err() == nil {
		if len(at.missing) == 0 {
			s.best, s.bestCost = plan, cost
			return true
		}
		options, _ := at.options(s.r, exponent)
		i := slices.IndexFunc(options, func(o option) bool { return !seen[at.hashAfter(o.Shift)] })
		if i < 0 {
			break
		}
		take(options[i].Shift)
		plan = append(plan, options[i].Shift)
	}
	return false
}
