package planner

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/ipplan/ipplan/internal/task/search"
)

const (
	// briefPatience and fullPatience are how many tries in a row may fail before improving ends.
	briefPatience = 20
	fullPatience  = 1000
)

// What things are taken to cost on one thread, where the clock may not be consulted.
const (
	nominalWork          = 20 * time.Nanosecond // a unit of a search's work
	nominalState         = 2 * time.Microsecond // near the plan
	nominalNeighbourhood = 20 * time.Millisecond
)

// weights are those of the searches for a cheaper plan, in turn.
var weights = []float64{0, 5, 3, 2, 1.5, 1.2, 1}

// improver works on the best plan from above, by several methods. Each gets a
// share of the time that grows with its recent successes.
type improver struct {
	*run
	random  *rand.Rand
	methods []*method
	// plan is the one being worked on: the best, or else one with too many steps.
	plan [][]int
	seen *incumbent

	weight     int   // of the next search
	searchWork int64 // for the next search
	nearby     int   // states around the plan
}

// method is one way to a better plan.
type method struct {
	// useful says whether it has a point at present; nil is always.
	useful func() bool
	try    func(context.Context) (improved bool)
	// nominal is what the next try is taken to cost.
	nominal func() time.Duration
	share   float64
	// bonus multiplies the share. It rises with each success, and fades.
	bonus float64
	// debt is the time that it has had, divided by its share at the time.
	debt float64
}

func (r *run) newImprover(lane int) *improver {
	m := &improver{run: r, random: rand.New(rand.NewPCG(r.seed(lane), 5)), searchWork: restartWork, nearby: 5_000}
	shorter := &neighbourhoods{improver: m, solve: m.byLearning, shorten: true, steps: 6, objects: 3, effort: 1}
	learning := &neighbourhoods{improver: m, solve: m.byLearning, steps: 4, objects: 1.5, effort: 1}
	branching := &neighbourhoods{improver: m, solve: m.byBranching, steps: 4, objects: 1.5, effort: 1}
	searching := 1.0
	if r.options.Objective == Cost {
		searching = 3
	}
	m.methods = []*method{
		{try: m.searchAgain, share: searching, nominal: func() time.Duration { return time.Duration(m.searchWork) * nominalWork }},
		{try: m.searchNearby, share: searching / 3, nominal: func() time.Duration { return time.Duration(m.nearby) * nominalState }},
		{try: shorter.try, share: 10, nominal: shorter.nominal, useful: m.mayShorten},
		{try: learning.try, share: 1, nominal: learning.nominal},
		{try: branching.try, share: 1, nominal: branching.nominal},
	}
	return m
}

func (m *improver) improve(ctx context.Context, patience int) {
	for failures := 0; failures < patience && ctx.Err() == nil && m.refresh(); failures++ {
		if improved, _ := m.tryNext(ctx); improved {
			failures = -1
		}
	}
}

// beside returns a function to be told of another search's work. It improves the
// plan for a part of the time that the search takes, and for longer while that pays.
func (m *improver) beside(ctx context.Context) func(work int64) {
	const part = 3
	credit := -headStart
	return func(work int64) {
		for credit += time.Duration(work) * nominalWork / part; credit > 0 && ctx.Err() == nil && m.refresh(); {
			if improved, took := m.tryNext(ctx); improved {
				credit += headStart
			} else {
				credit -= took
			}
		}
	}
}

// headStart keeps an easy proof from waiting for the first try.
const headStart = 30 * time.Millisecond

// tryNext tries the method that has had least of its share.
func (m *improver) tryNext(ctx context.Context) (improved bool, took time.Duration) {
	var next *method
	for _, candidate := range m.methods {
		if (candidate.useful == nil || candidate.useful()) && (next == nil || candidate.debt < next.debt) {
			next = candidate
		}
	}
	began, took := time.Now(), next.nominal()
	if next.bonus *= 0.85; next.try(ctx) {
		next.bonus, improved = min(next.bonus+2, 6), true
	}
	if m.options.Threads > 1 {
		took = time.Since(began)
	}
	next.debt += took.Seconds() / (next.share * (1 + next.bonus))
	return improved, took
}

// refresh takes up a new best plan, and reports whether there is one to work on.
func (m *improver) refresh() bool {
	switch best := m.board.now().best; {
	case best != nil && best != m.seen:
		m.seen, m.plan = best, best.steps
	case m.plan == nil && m.overlong.Load() != nil:
		m.plan = *m.overlong.Load()
	}
	return len(m.plan) > 0
}

func (m *improver) mayShorten() bool {
	limit := m.options.MaxHorizon
	return len(m.plan) > m.board.now().stepsBound && (m.options.Objective == Steps || 0 < limit && limit < len(m.plan))
}

// searchAgain looks for a cheaper sequence of actions, or just for another, which may schedule better.
func (m *improver) searchAgain(ctx context.Context) bool {
	options := search.Greedy{Costs: true, Weight: weights[m.weight], Bound: m.task.Cost(m.plan), Seed: m.random.Uint64(), Work: m.searchWork}
	if m.options.Objective == Steps {
		options.Bound = search.NoBound
		if m.lifted.HasMetric || m.options.Grounding.Cost != nil {
			options.Costs, options.Weight = m.random.IntN(2) == 0, 0
		}
	}
	improved, outcome := m.search(ctx, options)
	switch {
	case outcome == search.Exhausted && options.Bound != search.NoBound:
		m.board.boundAny(options.Bound)
	case outcome == search.Found:
		m.weight = (m.weight + 1) % len(weights)
	default:
		m.weight, m.searchWork = m.random.IntN(len(weights)), min(m.searchWork*3/2, 50*restartWork)
	}
	return improved
}

// searchNearby looks for short cuts through the states around the plan.
func (m *improver) searchNearby(ctx context.Context) bool {
	defer m.board.phase("search")()
	var sequence []int
	for _, step := range m.plan {
		sequence = append(sequence, step...)
		order := sequence[len(sequence)-len(step):]
		m.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	improved := m.offerSequence(ctx, m.space().Nearby(ctx, sequence, m.nearby))
	if perState := int64(len(m.task.Facts)/2 + 200); !improved && m.nearby < 500_000 && 2*int64(m.nearby)*perState < m.spareMemory() {
		m.nearby += m.nearby / 2
	}
	return improved
}
