package patterns

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	minEffort, maxEffort = 30 * work.Millisecond, work.Second
	// firstGap is the part of the cost that is not worth a proof, at the least effort.
	firstGap = 0.01
	// firstReach is the most by which a run grows or shrinks, at the least effort.
	firstReach = 150
	// margin is how many runs on each side of a window may change their lengths.
	margin = 15
	// maxInserted is the most actions that are offered in one place.
	maxInserted = 60
)

// Improver takes a plan's own order of actions as the pattern, with other actions put in here and there,
// and lets the solver choose the cheapest counts: large neighbourhood search (Shaw, CP 1998).
type Improver struct {
	*Solver
	random *rand.Rand
	// touching has the actions that change each fluent, and then each fact.
	touching [][]int

	plan    []slot
	cost    pddl.Cost
	caps    caps
	longest float64 // of its runs
	// effort is the work that a window should take. It grows while there is nothing to gain.
	effort work.Units
	kinds  []neighbourhood
}

// neighbourhood is a way to open a plan up. Its size grows while the solver can settle it, and shrinks otherwise.
type neighbourhood struct {
	open func(m *Improver, from, to int) []slot
	size float64
	// spent is its work so far, with a discount on what brought a plan. The one with the least goes next.
	spent work.Units
}

// NewImprover returns one without a plan.
func NewImprover(s *Solver, random *rand.Rand) *Improver {
	m := &Improver{Solver: s, random: random, effort: minEffort, touching: make([][]int, len(s.Fluents)+len(s.Logic.Facts))}
	m.kinds = []neighbourhood{
		{open: (*Improver).prune, size: 40},
		{open: (*Improver).recount, size: 6},
		{open: (*Improver).replan, size: 2},
		{open: (*Improver).relocate, size: 2},
	}
	for _, a := range s.order {
		for _, i := range s.changes[a] {
			m.touching[i] = append(m.touching[i], a)
		}
	}
	return m
}

// Adopt sets the plan to work on.
func (m *Improver) Adopt(ctx context.Context, sequence []int) {
	m.cost, _ = m.Run(m.Start(), sequence)
	m.plan, m.longest = m.runs(m.regroup(ctx, sequence)), fewRepeats
	for _, run := range m.plan {
		m.longest = max(m.longest, run.most)
	}
}

// Try solves one neighbourhood, and adopts a cheaper plan if it finds one.
func (m *Improver) Try(ctx context.Context) (improved bool) {
	slices.SortStableFunc(m.kinds, func(x, y neighbourhood) int { return cmp.Compare(x.spent, y.spent) })
	kind := &m.kinds[0]
	ctx, spent := work.Count(ctx)
	size := min(int(kind.size+m.random.Float64()), len(m.plan))
	from := min(max(m.random.IntN(len(m.plan)+size/2+1)-size*3/4, 0), len(m.plan)-size)
	gap := math.Abs(float64(m.cost)) * firstGap * float64(minEffort) / float64(m.effort) * m.random.Float64()
	reach := min(2*m.longest, firstReach*float64(m.effort)/float64(minEffort))
	m.caps = caps{math.Ceil(firstStride * math.Pow(reach/firstStride, m.random.Float64())), firstStride}
	var found []int
	outcome := m.solve(ctx, kind.open(m, from, from+size), m.cost, gap, 4*m.effort, func(sequence []int) { found = sequence })
	if outcome == settled && *spent < m.effort {
		kind.size = min(kind.size*1.2, float64(len(m.plan)))
	} else {
		kind.size = max(kind.size*0.7, 1)
	}
	if found == nil {
		kind.spent += max(*spent, m.effort/2)
		m.effort = min(m.effort+m.effort/30, maxEffort)
		return false
	}
	kind.spent += *spent / 4
	m.effort = max(m.effort-m.effort/10, minEffort)
	m.Adopt(ctx, found)
	m.Offer(found)
	return true
}
