package anneal

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

const (
	// One round in so many squeezes. The first few others only loosen, and then most begin with a kick.
	squeezeEvery = 3
	kickPercent  = 70
	// A round loosens in bursts, each from the best of the one before.
	bursts        = 3
	burstSurveys  = 50
	squeezeSweeps = 300
	// tolerance is how many times heavier the chains of a plan may be, for it to replace one as long.
	tolerance = 2.0
	// A long plan is squeezed by more steps at once while that succeeds, up to one in greedShare.
	longPlan, greedShare = 40, 8
)

// Presser takes steps off a plan, at any cost, by iterated local search. Rewrites
// alone seldom change which link serves which path, so its kicks are new descents.
type Presser struct {
	Problem *rewire.Problem
	Random  *rand.Rand

	plan   rewire.Plan
	weight float64 // of its chains
	rounds int
	// greed is how many steps beyond one the next squeeze goes for.
	greed int
}

// Round returns the plan that it is working on, which is no longer than the given one.
func (p *Presser) Round(ctx context.Context, best rewire.Plan) rewire.Plan {
	if p.plan == nil || len(best) < len(p.plan) {
		p.plan, p.weight = best, math.Inf(1)
	}
	p.rounds++
	// Chains know nothing of the actions that wait for a broker.
	plan, weight, loosens := p.plan, 0.0, p.Problem.MaxDegree == 0 && !p.Problem.Exclusive
	switch {
	case p.rounds%squeezeEvery == 0:
		plan = p.squeeze(ctx)
	case p.rounds > squeezeEvery && p.Random.IntN(100) < kickPercent:
		plan = p.Problem.Redescend(ctx, plan, p.Random)
	}
	if plan == nil {
		return p.plan
	}
	for i := 0; loosens && i < bursts && (i == 0 || len(plan) <= len(p.plan)+1); i++ {
		plan, weight = loosen(ctx, p.Problem, plan, burstSurveys, p.Random.Uint64())
	}
	if len(plan) < len(p.plan) || len(plan) == len(p.plan) && weight <= tolerance*p.weight {
		p.plan, p.weight = plan, weight
	}
	return p.plan
}

// squeeze looks for a shorter plan by way of conflicts. It returns nil if it finds none.
func (p *Presser) squeeze(ctx context.Context) rewire.Plan {
	steps := len(p.plan) - 1 - min(p.greed, len(p.plan)/greedShare)
	if steps == 0 {
		return nil
	}
	plan := pressed.cool(ctx, p.Problem, p.plan, steps, squeezeSweeps, p.Random.Uint64())
	if len(plan) < longPlan { // or there is none
		p.greed /= 4
	} else {
		p.greed = min(2*p.greed+1, len(plan))
	}
	return plan
}
