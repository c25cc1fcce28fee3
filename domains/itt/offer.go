package itt

import (
	"context"
	"errors"
	"math"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
)

// posted is the Data of a plan on the board.
type posted struct {
	core  rewire.Plan // nil under a domain of the user's
	typed *pddl.Plan  // only under such a domain; it has the names as typed
	by    board.Author
}

func dataOf(p *board.Plan) *posted { return p.Data.(*posted) }

// rankOf gives a cost as the board takes it: a whole number in the same order. The unit of
// a user's domain is not known before that is read, but the bits of a float that is not negative will do.
func rankOf(cost float64) pddl.Cost { return pddl.Cost(math.Float64bits(cost)) }

func costOfRank(rank pddl.Cost) float64 { return math.Float64frombits(uint64(rank)) }

// measure adds the appends and detaches to the steps and the cost of a core plan.
func (r *run) measure(steps int, cost int64) *board.Plan {
	moreSteps, moreCost := r.overhead()
	return &board.Plan{Steps: steps + moreSteps, Cost: rankOf(float64(cost+moreCost) / float64(r.unit))}
}

// offer posts a core plan if it is the best so far, and reports whether it was.
func (r *run) offer(by board.Author, plan rewire.Plan) bool {
	if r.rules.Domain != nil {
		// The user's domain may have a shift that this plan fits, or may not.
		typed := r.whole(plan, r.names, false)
		cost, err := Validate(r.from, r.to, typed, r.rules)
		return err == nil && r.offerTyped(by, typed, cost)
	}
	p := r.measure(len(plan), r.core.CostOf(plan))
	p.Actions, p.Data = len(r.joiners)+len(r.leavers)+plan.Actions(), &posted{core: plan, by: by}
	p.Replay = func() (*pddl.Plan, error) { return r.replay(plan) }
	return r.board.Offer(by, p)
}

// offerTyped is like offer, for a plan in a domain of the user's.
func (r *run) offerTyped(by board.Author, plan *pddl.Plan, cost float64) bool {
	replay := func() (*pddl.Plan, error) {
		if _, err := Validate(r.from, r.to, plan, r.rules); err != nil {
			return nil, inputErrorf("%s: the domain allows an unsafe plan: %s", r.rules.Domain.Name, err.Error())
		}
		return plan, nil
	}
	return r.board.Offer(by, &board.Plan{
		Steps: len(plan.Steps), Actions: plan.Actions(), Cost: rankOf(cost), Replay: replay, Data: &posted{typed: plan, by: by},
	})
}

// liftedUpTo is the most brokers and links in use for which a plan is replayed on the PDDL task too.
// That shows that the task means what the plans do, which does not depend on the size, and it is slow.
const liftedUpTo = 1000

// replay checks a core plan on the trees, and returns it as the user gets it.
func (r *run) replay(plan rewire.Plan) (typed *pddl.Plan, err error) {
	typed = r.whole(plan, r.names, false)
	_, err = Validate(r.from, r.to, typed, r.rules)
	size := r.core.N
	for _, step := range plan {
		for _, a := range step {
			size += max(len(a.Path), 1)
		}
	}
	if err == nil && size <= liftedUpTo {
		err = r.replayLifted(plan)
	}
	return typed, replayError(err)
}

func (r *run) replayLifted(plan rewire.Plan) (err error) {
	ctx := context.Background() // the run may be over, and its plan must be replayed all the same
	if r.lifted == nil || r.core.Allows(rewire.Exchange) {
		r.lifted, err = r.task(ctx, r.spec(r.current, r.goal, plan.Exchanges()))
	}
	if err == nil {
		_, err = r.lifted.Validate(ctx, r.whole(plan, r.objects, true))
	}
	return err
}

// replayError is what it means that a plan of our own fails its replay.
func replayError(err error) error {
	if err == nil || errors.Is(err, ErrInput) { // its cost has too many digits
		return err
	}
	return errors.New("internal error: a plan fails its replay: " + err.Error())
}
