package optiplan_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

const noPlan = pddl.Cost(-1)

// cheapestWithin tries every set of actions in every step, and returns the
// lowest cost of a plan for each horizon up to the given one.
func cheapestWithin(t *ground.Task, horizon int) []pddl.Cost {
	word := func(s ground.State) (w uint64) {
		if len(s) > 0 {
			w = s[0]
		}
		return w
	}
	costs := map[uint64]pddl.Cost{word(t.Start()): 0}
	var result []pddl.Cost
	for range horizon + 1 {
		best, next := noPlan, maps.Clone(costs)
		for w, cost := range costs {
			s := ground.State{w}
			if s.HoldsAll(t.Goal) && (best == noPlan || cost < best) {
				best = cost
			}
			var extend func(step []int, from int)
			extend = func(step []int, from int) {
				after, total := word(t.After(s, step)), cost+t.Cost([][]int{step})
				if known, seen := next[after]; !seen || total < known {
					next[after] = total
				}
				for a := from; a < len(t.Actions); a++ {
					wider := append(slices.Clone(step), a)
					if s.HoldsAll(t.Actions[a].Pre) && word(t.After(s, wider)) != after && t.CheckStep(s, wider) == nil {
						extend(wider, a+1)
					}
				}
			}
			extend(nil, 0)
		}
		result, costs = append(result, best), next
	}
	return result
}

func optimum(encoder *optiplan.Encoder, request optiplan.Request) (pddl.Cost, [][]int, error) {
	ctx := context.Background()
	solver, err := highs.Open(ctx, nil)
	if err != nil {
		return 0, nil, err
	}
	model, err := encoder.Encode(ctx, request)
	if err != nil {
		return 0, nil, err
	}
	result, err := exact.Minimize(ctx, solver, (*mip.Model)(model.Program), mip.NoLimit, exact.Options{})
	if learner := cdcl.New((*mip.Model)(model.Program)); err == nil && learner != nil {
		err = tasktest.Differ("clause learning's verdict", learner.Solve(ctx, 1<<40).Status, result.Status)
	}
	if err != nil || result.Status == mip.Infeasible {
		return noPlan, nil, err
	}
	if learner := cdcl.NewBelow((*mip.Model)(model.Program), result.Cost); learner != nil && learner.Solve(ctx, 1<<40).Status != mip.Infeasible {
		return 0, nil, fmt.Errorf("clause learning finds a solution below the optimum, %d", result.Cost)
	}
	if learner := cdcl.NewBelow((*mip.Model)(model.Program), result.Cost+1); learner != nil && learner.Solve(ctx, 1<<40).Status != mip.Optimal {
		return 0, nil, fmt.Errorf("clause learning finds no solution at the optimum, %d", result.Cost)
	}
	return pddl.Cost(result.Cost), model.Steps(result.Values), nil
}

// limited allows two actions in a step, and little growth of the atoms about the first object.
func limited(task *pddl.Task) grounding.SideConstraints {
	atom := func(_ int, args []pddl.Object) []grounding.Load {
		if len(args) > 0 && args[0] == 0 {
			return []grounding.Load{{Limit: 0, Amount: 1}}
		}
		return nil
	}
	room := 2
	for _, a := range task.Init {
		if len(a.Args) > 0 && a.Args[0] == 0 {
			room++
		}
	}
	return grounding.SideConstraints{
		Limits: []grounding.Limit{{Name: "first", Max: room}, {Name: "hands", Max: 2}},
		Atom:   atom,
		Action: func(int, []pddl.Object) []grounding.Load { return []grounding.Load{{Limit: 1, Amount: 1}} },
	}
}

func agreeAtEveryHorizon(lifted *pddl.Task, options grounding.Options) error {
	ctx := context.Background()
	task, err := grounding.Ground(ctx, lifted, options)
	if err != nil || task.Unsolvable != "" || len(task.Facts) > 64 {
		return err
	}
	indexed := ground.Index(task)
	costs := cheapestWithin(indexed, 4)
	for _, encoding := range []optiplan.Encoding{optiplan.Flow, optiplan.OptiPlan} {
		encoder, err := optiplan.NewEncoder(ctx, task, encoding)
		if err != nil {
			return err
		}
		bound, unsolvable := encoder.MinHorizon(ctx)
		for horizon, want := range costs {
			got, steps, err := optimum(encoder, optiplan.Request{Horizon: horizon})
			switch {
			case err != nil:
			case got != want:
				err = tasktest.Differ("cost", got, want)
			case want == noPlan:
			case horizon < bound || unsolvable != "":
				err = fmt.Errorf("there is a plan, against the bound %d %s", bound, unsolvable)
			default:
				err = checkPlan(encoder, indexed, steps)
			}
			if err != nil {
				return fmt.Errorf("%s, horizon %d: %w", encoding, horizon, err)
			}
		}
	}
	return nil
}

// checkPlan replays a plan, its schedule, and the plan with its first step planned anew.
func checkPlan(encoder *optiplan.Encoder, t *ground.Task, steps [][]int) error {
	if err := t.Check(steps); err != nil || len(steps) == 0 {
		return err
	}
	if err := t.Check(t.Schedule(slices.Concat(steps...))); err != nil {
		return fmt.Errorf("scheduled: %w", err)
	}
	cost, middle, err := optimum(encoder, optiplan.Request{Horizon: 2, Window: &optiplan.Window{Plan: steps, To: 1}})
	if err != nil || cost == noPlan || cost > t.Cost(steps[:1]) {
		return fmt.Errorf("the window costs %d: %w", cost, err)
	}
	return t.Check(slices.Concat(middle, steps[1:]))
}

func TestModelsAgreeWithBruteForce(t *testing.T) {
	tasktest.Each(t, 20, func(task tasktest.Task, _ tasktest.Features) error {
		return agreeAtEveryHorizon(task.Task, grounding.Options{})
	})
}

func TestSideConstraintsAgreeWithBruteForce(t *testing.T) {
	tasktest.Each(t, 15, func(task tasktest.Task, _ tasktest.Features) error {
		return agreeAtEveryHorizon(task.Task, grounding.Options{Side: limited(task.Task)})
	})
}
