package planner

import (
	"context"
	"hash/fnv"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/support/work"
)

// improver is what the workers from above have in common.
type improver struct {
	*run
	worker *portfolio.Worker
	random *rand.Rand
	// plan is the one being worked on: the best, or else one with too many steps.
	plan [][]int
}

func (r *run) newImprover(w *portfolio.Worker) *improver {
	stream := fnv.New64a()
	stream.Write([]byte(w.Name))
	return &improver{run: r, worker: w, random: rand.New(rand.NewPCG(r.seed(2*w.Copy), stream.Sum64()))}
}

// planToImprove returns the best plan, or else one with too many steps that might yet fit, or nil.
func (r *run) planToImprove() [][]int {
	k := r.board.Now()
	if k.Best != nil && stepsOf(k.Best) != nil {
		return stepsOf(k.Best)
	}
	if overlong := r.overlong.Load(); overlong != nil && k.StepsBound <= r.options.MaxHorizon {
		return *overlong
	}
	return nil
}

func (r *run) mayImprove() bool { return len(r.planToImprove()) > 0 }

// improvingRoom is the most bytes for one try. It leaves the greater part to the provers, who end if they are refused.
func improvingRoom(ctx context.Context) int64 { return work.Of(ctx).Room() / 3 }

// keepTrying calls try with the latest plan, whenever it is useful; nil is always.
// After so many failures in a row it waits for another worker to find a better plan.
func (m *improver) keepTrying(ctx context.Context, patience int, useful func(plan [][]int) bool, try func(context.Context) (improved bool)) {
	failures, seen := 0, m.board.Now().Best
	isDue := func() bool {
		plan := m.planToImprove()
		return len(plan) > 0 && (useful == nil || useful(plan)) && (failures < patience || m.board.Now().Best != seen)
	}
	for {
		scheduler.Await(ctx, isDue)
		if ctx.Err() != nil {
			return
		}
		if best := m.board.Now().Best; best != seen {
			failures, seen = 0, best
		}
		m.plan = m.planToImprove()
		if len(m.plan) == 0 {
			continue
		}
		failures++
		counted, spent := work.Count(ctx)
		improved := try(counted)
		m.improving.add(*spent, improved && m.task.Cost(m.planToImprove()) < m.task.Cost(m.plan))
		if improved {
			failures = 0
		}
	}
}
