package search_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

func TestEstimatesKeepTheirPromisesInEveryState(t *testing.T) {
	eachSample(t, func(s sample) error {
		states, truth := perfect(s.Space)
		for _, heuristic := range search.Heuristics() {
			h := heuristic.New(s.Space)
			for i, state := range states {
				got := h.Estimate(state)
				if got > truth[i] && (search.IsAdmissible(h) || got == search.DeadEnd || s.IsGoal(state)) {
					return fmt.Errorf("%s gives %d for %v, where h* is %d", heuristic.Name, got, slices.Collect(state.Facts()), truth[i])
				}
			}
		}
		return nil
	})
}

// byDefinition solves the equations of hmax or hadd by iteration, for a task without conditional effects and rules.
func byDefinition(task *grounding.Task, s search.State, combine func(a, b pddl.Cost) pddl.Cost) pddl.Cost {
	known := map[grounding.Literal]pddl.Cost{}
	costOf := func(literals []grounding.Literal) (total pddl.Cost) {
		for _, l := range literals {
			cost, reached := known[l]
			switch {
			case s.Holds(l):
			case !reached:
				return search.DeadEnd
			default:
				total = combine(total, cost)
			}
		}
		return total
	}
	for changed := true; changed; {
		changed = false
		for _, a := range task.Actions {
			before := costOf(a.Pre)
			for _, l := range a.Effects {
				if before != search.DeadEnd && before+a.Cost < costOf([]grounding.Literal{l}) {
					known[l], changed = before+a.Cost, true
				}
			}
		}
	}
	return costOf(task.Goal)
}

func TestRelaxationsMatchTheirDefinitions(t *testing.T) {
	eachSample(t, func(s sample) error {
		task := s.Task()
		if len(task.Rules) > 0 || slices.ContainsFunc(task.Actions, func(a grounding.Action) bool { return len(a.Conditional) > 0 }) {
			return nil
		}
		hmax, hadd, ff, lmcut := search.HMax(s.Space), search.HAdd(s.Space), search.FF(s.Space), search.LMCut(s.Space)
		states, _ := perfect(s.Space)
		for _, state := range states {
			chain := []pddl.Cost{hmax.Estimate(state), lmcut.Estimate(state), ff.Estimate(state), hadd.Estimate(state)}
			if chain[3] >= 1<<20 { // hFF then chooses its achievers by rounded costs
				chain[2] = min(chain[2], chain[3])
			}
			if err := cmp.Or(
				tasktest.Differ("hmax", chain[0], byDefinition(task, state, func(a, b pddl.Cost) pddl.Cost { return max(a, b) })),
				tasktest.Differ("hadd", chain[3], byDefinition(task, state, func(a, b pddl.Cost) pddl.Cost { return a + b })),
				tasktest.Differ(fmt.Sprint("hmax ≤ LM-cut ≤ hFF ≤ hadd in ", chain), slices.IsSorted(chain), true),
			); err != nil {
				return fmt.Errorf("in %v: %w", slices.Collect(state.Facts()), err)
			}
		}
		return nil
	})
}

func TestNoPlanAvoidsALandmark(t *testing.T) {
	eachSample(t, func(s sample) error {
		landmarks, estimate := search.Landmarks(t.Context(), s.Space)
		for _, landmark := range landmarks {
			if r := search.BreadthFirst(t.Context(), s.Space, search.Options{Pruning: forbid(landmark)}); r.Outcome != search.Exhausted {
				return fmt.Errorf("the plan %v avoids the landmark %v", r.Plan, landmark)
			}
		}
		return tasktest.Differ("the estimate", estimate, search.LMCut(s.Space).Estimate(s.Start()))
	})
}

// forbid prunes some actions everywhere.
type forbid []int

func (f forbid) Prune(_ search.State, applicable []int) []int {
	return slices.DeleteFunc(applicable, func(a int) bool { return slices.Contains(f, a) })
}
