package anneal

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// climate is how one run goes. The temperature falls, and the least cost of a conflict rises.
type climate struct {
	hot, cold, lenient, strict float64
	// blame is what a sweep adds to the weight of a conflict.
	blame float64
	// focus is how many of a hundred tries are near conflicts.
	focus int
	// hasty stops at the first plan within the steps.
	hasty bool
}

const (
	hot     = 0.6
	cold    = 0.2
	lenient = 2.0
	strict  = 20.0
	blame   = 8.0
	focus   = 25
	pheat   = 0.5
	pleast  = 4.0
	pblame  = 16.0
	pfocus  = 75
	// Every so many sweeps, the weights fade by a factor.
	fadeEvery = 16
	fade      = 0.95
	// hops is the longest walk from a conflict to a try.
	hops = 8
)

func Cheapen(ctx context.Context, p *rewire.Problem, plan rewire.Plan, steps, sweeps int, seed uint64) rewire.Plan {
	return cool(ctx, p, plan, climate{hot, cold, lenient, strict, blame, focus, false}, steps, sweeps, seed)
}

func squeeze(ctx context.Context, p *rewire.Problem, plan rewire.Plan, sweeps int, seed uint64) rewire.Plan {
	if len(plan) < 2 {
		return nil
	}
	return cool(ctx, p, plan, climate{pheat, pheat, pleast, pleast, pblame, pfocus, true}, len(plan)-1, sweeps, seed)
}

// roomy is a number of steps that leaves a plan free to change.
func roomy(plan rewire.Plan) int { return min(2*len(plan), plan.Actions()) + 8 }

func cool(ctx context.Context, p *rewire.Problem, plan rewire.Plan, c climate, steps, sweeps int, seed uint64) rewire.Plan {
	inSteps := steps > 0 || p.MaxDegree > 0
	if steps == 0 || steps > roomy(plan) {
		steps = roomy(plan)
	}
	s, t := newSearch(ctx, p, plan, steps, seed), &timetable{}
	if inSteps {
		t = newTimetable(s.graph, steps)
		s.pressure, s.inSteps = t, true
	}
	var best snapshot
	var guilty []int32
	least, wait := s.cost, 0
	if steps < len(plan) {
		least = math.MaxInt64
	}
	for sweep := 0; sweep < sweeps && ctx.Err() == nil && (best == nil || !c.hasty); sweep++ {
		progress := float64(sweep) / float64(sweeps)
		s.temperature, t.least = c.hot+(c.cold-c.hot)*progress, c.lenient*math.Pow(c.strict/c.lenient, progress)
		guilty = guilty[:0]
		if t.conflicts > 0 {
			guilty = t.blame(guilty, c.blame)
		}
		if inSteps && sweep%fadeEvery == 0 {
			t.forgive(fade)
		}
		for range len(s.actions) {
			id := s.anyAction()
			if len(guilty) > 0 && s.below(100) < c.focus {
				id = s.near(guilty[s.below(len(guilty))])
			}
			s.try(id)
			if wait--; wait < 0 && s.cost < least && t.conflicts == 0 {
				best.take(s.graph)
				least, wait = s.cost, len(s.actions)/2
			}
		}
	}
	if best == nil {
		return nil
	}
	return best.plan(p, inSteps)
}

// near takes a short random walk from an action, to others that use its links.
func (s *search) near(id int32) int32 {
	for range s.below(hops) {
		a := &s.actions[id]
		if next := s.anyUser([...]int32{a.from, a.to, a.over[0]}[s.below(3)]); next >= firstAction {
			id = next
		}
		s.visits += 3
	}
	return id
}
