package itt

import (
	"context"
	"sync"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/planner"
)

// How many rounds in a row may bring no better plan, before improving pauses or ends.
const (
	briefly       = 4
	untilStale    = 200
	untilHopeless = 20_000
)

// improver works on the best plan from above.
type improver struct {
	*run
	rounds *rewire.Improver
	// plan is the one being worked on. On its way to fewer steps it may cost more than the best.
	plan rewire.Plan
	seen *entry
}

func (r *run) newImprover(ctx context.Context) *improver {
	o := r.options.Planner
	m := &improver{run: r, rounds: rewire.NewImprover(&r.core, uint64(o.Seed)), plan: r.first}
	if m.rounds.Cheapest = o.Objective == planner.Cost; o.MaxHorizon > 0 {
		overhead, _ := r.overhead()
		m.rounds.MaxSteps = max(o.MaxHorizon-overhead, 1)
	}
	solver := sync.OnceValue(func() *highs.Library {
		library, err := highs.Open(ctx, r.ledger.say)
		if err != nil && ctx.Err() == nil {
			r.ledger.warn(withoutSolver + err.Error())
		}
		return library
	})
	limit := partTime
	if o.Threads == 1 {
		limit = 0
	}
	m.rounds.Exact = func(ctx context.Context, p *rewire.Part, horizon int) (plan rewire.Plan, found, easy bool) {
		plan, found, easy, err := r.planPart(ctx, solver, p, horizon, limit)
		if err != nil && ctx.Err() == nil {
			r.ledger.warn("a part of the plan could not be planned anew: " + err.Error())
		}
		return plan, found, easy
	}
	return m
}

const withoutSolver = "going on without integer programs, so plans will be longer and proofs fewer: "

// improve goes on until so many rounds in a row have brought no better plan.
func (m *improver) improve(ctx context.Context, threads func() int, patience int) {
	defer m.ledger.phase("improvement")()
	for fruitless := 0; fruitless < patience && ctx.Err() == nil; fruitless++ {
		if best := m.ledger.best(); best != m.seen {
			m.seen, m.plan = best, best.core
		}
		if len(m.plan) == 0 {
			return
		}
		plan, changed, exact := m.rounds.Round(ctx, m.plan, threads())
		source := planner.FromSearch
		if exact {
			source = planner.FromIP
		}
		if m.plan = plan; changed && m.ledger.offer(plan, source) {
			fruitless = -1
		}
	}
}
