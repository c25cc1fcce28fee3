package optiplan_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/steptest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// byCores returns the cheapest solution of a model. It reports false if that is no 0-1 program.
func byCores(ctx context.Context, model *optiplan.Model) (cost pddl.Cost, steps [][]int, solved bool) {
	cost, program := noPlan, (*mip.Model)(model.Program)
	cdcl.MinimizeByCores(ctx, program, cdcl.Cores{
		Kinds:      model.ActionVars(),
		Below:      func() int64 { return mip.NoLimit },
		OnBound:    func(int64) { solved = true },
		OnSolution: func(values []float64) { cost, steps = pddl.Cost(mip.WholeCost(program, values)), model.Steps(values) },
	})
	return cost, steps, solved
}

func TestCandidatesAreTheOnlyActionsOfTheirSteps(t *testing.T) {
	steptest.Each(t, func(s *steptest.Sample) error {
		encoder, err := optiplan.NewEncoder(t.Context(), s.Task.Task, optiplan.Flow)
		if err != nil || s.Steps < 1 {
			return err
		}
		all, err := encoder.Encode(t.Context(), optiplan.Request{Horizon: s.Steps})
		if err != nil {
			return err
		}
		_, plan, solved := byCores(t.Context(), all)
		if !solved {
			return nil
		}
		some, err := encoder.Encode(t.Context(), optiplan.Request{Horizon: s.Steps, Candidates: func(step int) []int32 {
			return slices.DeleteFunc(all.StepActions(step), func(a int32) bool { return !slices.Contains(plan[step], int(a)) })
		}})
		if err != nil {
			return err
		}
		for step := range s.Steps {
			if slices.ContainsFunc(some.StepActions(step), func(a int32) bool { return !slices.Contains(plan[step], int(a)) }) {
				return fmt.Errorf("step %d has the actions %v, beyond %v", step, some.StepActions(step), plan[step])
			}
		}
		cost, _, _ := byCores(t.Context(), some)
		return tasktest.Differ("the cost", cost, s.Cost)
	})
}

func TestRedundantRowsKeepTheOptimum(t *testing.T) {
	ctx, rows := t.Context(), map[string]int{}
	steptest.Each(t, func(s *steptest.Sample) error {
		encoder, err := optiplan.NewEncoder(ctx, s.Task.Task, optiplan.Flow)
		if err != nil || s.Steps < 1 {
			return err
		}
		// keeps compares a model with and without the rows, and returns its cheapest solution.
		keeps := func(request optiplan.Request) (pddl.Cost, [][]int, bool) {
			plain, plainErr := encoder.Encode(ctx, request)
			request.Mutexes, request.BreakSymmetries, request.Names = true, request.Window == nil, true
			model, modelErr := encoder.Encode(ctx, request)
			if plainErr != nil || modelErr != nil {
				t.Fatal(plainErr, modelErr)
			}
			for _, name := range model.Program.RowNames {
				rows[name[:strings.Index(name, "[")]]++
			}
			want, _, _ := byCores(ctx, plain)
			cost, steps, solved := byCores(ctx, model)
			if solved && cost != want {
				err = fmt.Errorf("at horizon %d the cost is %d, want %d", request.Horizon, cost, want)
			}
			return cost, steps, solved
		}
		keeps(optiplan.Request{Horizon: s.Steps - 1})
		if s.Steps < 5 {
			keeps(optiplan.Request{Horizon: s.Steps + 1})
		}
		cost, plan, solved := keeps(optiplan.Request{Horizon: s.Steps})
		if err != nil || !solved {
			return err
		}
		_, start, _ := keeps(optiplan.Request{Horizon: len(plan), Window: &optiplan.Window{Plan: plan, To: len(plan) - 1}})
		return errors.Join(err, tasktest.Differ("the cost", cost, s.Cost), s.Task.Check(plan), s.Task.Check(slices.Concat(start, plan[len(plan)-1:])))
	})
	if rows["mutex"] < 500 || rows["ordered"] < 500 {
		t.Errorf("the models have only %d mutex rows and %d ordering rows", rows["mutex"], rows["ordered"])
	}
}
