package anneal

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// climate is how one run goes.
type climate struct {
	// The temperature falls from hot to cold.
	hot, cold float64
	// A sweep adds blame to the weight of a conflict, and every fadeEvery sweeps all weights are multiplied by fade.
	blame, fade float64
	// focus is how many of a hundred tries are near conflicts.
	focus int
	// hasty stops at the first plan within the steps.
	hasty bool
}

var (
	unhurried = climate{hot: 0.6, cold: 0.2, blame: 4, fade: 0.85, focus: 35}
	crowded   = climate{hot: 0.4, cold: 0.25, blame: 2, fade: 0.85, focus: 35}
	pressed   = climate{hot: 0.5, cold: 0.5, blame: 100, fade: 0.99, focus: 95, hasty: true}
)

const (
	fadeEvery = 16
	// The least that a conflict costs at first, and at the end of a cooling.
	lenient, strict = 4.0, 20.0
	// A cooling of fewer sweeps is too brief to get rid of conflicts again.
	brief = 200
	// hops is the longest walk from a conflict to a try.
	hops = 16
)

// Cheapen looks for a cheaper plan within some steps, where 0 is no limit. It returns nil if it finds none.
// A sweep is one try for each action.
func Cheapen(ctx context.Context, p *rewire.Problem, plan rewire.Plan, steps, sweeps int, seed uint64) rewire.Plan {
	if steps == 0 {
		return unhurried.cool(ctx, p, plan, steps, sweeps, seed)
	}
	return crowded.cool(ctx, p, plan, steps, sweeps, seed)
}

// roomy is a number of steps that leaves a plan free to change.
func roomy(plan rewire.Plan) int { return min(2*len(plan), plan.Actions()) + 8 }

// cool returns the cheapest plan within the steps that it meets, if that is better than the given one.
func (c climate) cool(ctx context.Context, p *rewire.Problem, plan rewire.Plan, steps, sweeps int, seed uint64) rewire.Plan {
	inSteps := steps > 0 || p.MaxDegree > 0
	if steps == 0 || steps > roomy(plan) {
		steps = roomy(plan)
	}
	s := newSearch(ctx, p, plan, steps, seed)
	t := &schedule{graph: s.graph} // never has a conflict
	if inSteps {
		t = newSchedule(s.graph, steps)
		s.pressure, s.inSteps, t.least = t, true, lenient
	}
	if sweeps < brief {
		t.least = strict
	}
	var best snapshot
	least, wait := s.cost, 0
	if steps < len(plan) || t.conflicts > 0 {
		least = math.MaxInt64
	}
	tries := len(s.actions)
	if c.hasty { // the tries are at the few conflicts, whose weights must keep up with them
		tries = min(tries, 300+tries/100)
		sweeps = sweeps * len(s.actions) / tries
	}
	for sweep := 0; sweep < sweeps && !s.stopped && (best == nil || !c.hasty); sweep++ {
		progress := float64(sweep) / float64(sweeps)
		s.temperature = c.hot + (c.cold-c.hot)*progress
		if !c.hasty {
			t.adapt(progress)
		}
		t.blame(c.blame)
		guilty := t.suspects // not those that the sweep adds
		if inSteps && sweep%fadeEvery == 0 {
			t.forgive(c.fade)
		}
		for i := 0; i < tries && !s.stopped; i++ {
			id := s.anyAction()
			if len(guilty) > 0 && s.below(100) < c.focus {
				id = s.near(guilty[s.below(len(guilty))])
			}
			s.try(id)
			// Waiting keeps the copying of a large plan from taking most of the time.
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

// adapt sets the least cost of a conflict for the next sweep. Conflicts are a way round
// barriers, but only a plan without any counts, and a larger one is slower to lose them all.
func (t *schedule) adapt(progress float64) {
	if t.conflicts > 0 {
		t.least *= 1.01
	} else {
		t.least *= max(1-1.5/float64(len(t.actions)), 0.98)
	}
	t.least = min(max(t.least, strict*math.Pow(progress, 6), 1), strict)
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
