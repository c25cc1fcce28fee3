package anneal

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/work"
)

// About what it takes to load and unload an action, to try a rewrite, to make one change, and to look at an action.
const (
	loadWork, tryWork, changeWork, visitWork work.Units = 900, 42, 102, 6
	// spendEvery is how many visits may pass before the meter hears of them.
	spendEvery = 100_000
)

// Of a hundred tries, so many only give an action another time. The others are rewrites, in these proportions.
const (
	retimings   = 25
	shortenings = 4
	flips       = 4
	unswaps     = 2
	swaps       = 1
	bridges     = 1
	detours     = 4
)

// search tries random rewrites, and keeps them by the rule of Metropolis. Its
// energy is the cost, in units of a typical action's, plus the pressure.
type search struct {
	*graph
	random
	ctx context.Context
	// stopped says that ctx has ended.
	stopped           bool
	unit, temperature float64
	// inSteps says that actions should not share a step with those that they depend on.
	inSteps bool
}

func newSearch(ctx context.Context, p *rewire.Problem, plan rewire.Plan, steps int, seed uint64) *search {
	s := &search{graph: newGraph(p, plan, steps), random: random(seed), ctx: ctx}
	var costs []int64
	for _, a := range s.actions[firstAction:] {
		costs = append(costs, a.cost)
	}
	slices.Sort(costs)
	s.unit = float64(costs[len(costs)/2])
	s.spend(loadWork * work.Units(len(costs)+p.N/4))
	return s
}

func (s *search) spend(units work.Units) {
	work.Of(s.ctx).Spend(units)
	s.stopped = s.ctx.Err() != nil
}

// random is the generator wyrand, which is several times as fast as those of the library.
type random uint64

func (r *random) below(n int) int {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	high, _ = bits.Mul64(high^low, uint64(n))
	return int(high)
}

func (r *random) between(after, before instant) instant {
	return after + 1 + instant(r.below(int(before-after-1)))
}

// exponential has quantiles of that distribution.
var exponential = func() (quantiles [1024]float64) {
	for i := range quantiles {
		quantiles[i] = -math.Log((float64(i) + 0.5) / float64(len(quantiles)))
	}
	return quantiles
}()

func (s *search) anyAction() int32 { return int32(s.below(len(s.actions))) }

// anyUser returns one of the actions that make, remove or ride over a link. It may be the start or the end.
func (s *search) anyUser(l int32) int32 {
	e := &s.links[l]
	switch i := s.below(len(e.riders) + 2); i {
	case 0:
		return e.born
	case 1:
		return e.died
	default:
		return e.riders[i-2]
	}
}

// try tries one random change at an action.
func (s *search) try(id int32) {
	if s.visits += int(tryWork / visitWork); s.visits > spendEvery {
		s.spend(visitWork * work.Units(s.visits))
		s.visits = 0
	}
	a := &s.actions[id]
	if !a.alive {
		return
	}
	slack := s.temperature * exponential[s.below(len(exponential))]
	if s.below(100) < retimings {
		if after, before := s.window(a); before-after >= 2 {
			s.pressure.retime(id, s.between(after, before), slack)
		}
		return
	}
	cost := s.cost
	s.rise = 0
	made := s.rewrite(id)
	if len(s.journal) == 0 {
		return
	}
	s.visits += len(s.journal) * int(changeWork/visitWork)
	if !made || float64(s.cost-cost)/s.unit+s.rise > slack {
		s.undo()
	}
	s.commit()
}

func (s *search) rewrite(id int32) bool {
	a, kind := s.actions[id], s.below(shortenings+flips+detours+bridges+swaps+unswaps)
	var grown bool
	switch {
	case !a.isShift():
		grown = s.split(id)
	case kind < shortenings:
		return s.shorten(a.to)
	case kind < shortenings+flips:
		return s.flip(a.to)
	case kind < shortenings+flips+unswaps:
		return s.unswap(id)
	case kind < shortenings+flips+unswaps+swaps:
		grown = s.swap(id)
	case kind < shortenings+flips+unswaps+swaps+bridges:
		grown = s.bridge(a.to)
	default:
		grown = s.detour(id)
	}
	return grown && s.tidy()
}

// tidy shortens what it can around a rewrite that has added an action, short of taking that back.
// So the two are judged as one.
func (s *search) tidy() bool {
	added := s.actions[s.journal[len(s.journal)-1].id].from
	for _, c := range s.journal { // as it is now
		near := [2]int32{c.was.over[0], c.was.over[1]}
		if c.added {
			near = [2]int32{s.actions[c.id].from, s.actions[c.id].to}
		}
		for _, l := range near {
			if l == added {
				continue
			}
			changes := len(s.journal)
			if made := s.shorten(l); !made && len(s.journal) > changes {
				return false
			}
		}
	}
	return true
}

// noPressure leaves only the cost.
type noPressure struct{ *graph }

func (noPressure) enter(int32) float64 { return 0 }
func (noPressure) leave(int32) float64 { return 0 }

func (p noPressure) retime(id int32, at instant, _ float64) { p.actions[id].at = at }
