package optiplan_test

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// The release had Program as an alias, which apidiff cannot follow. These are its fields and methods.
var (
	_ = optiplan.Program(struct {
		Cost, Lower, Upper []float64
		Integer            []bool
		RowLower, RowUpper []float64
		RowStart, Index    []int32
		Value              []float64
		VarNames, RowNames []string
	}{})
	_ interface {
		NumVars() int
		NumRows() int
		AddVar(lower, upper, cost float64, integer bool) int32
		AddRow(lower, upper float64, terms []optiplan.Term)
		Row(int) ([]int32, []float64)
		LimitCost(float64)
		WriteLP(io.Writer) error
		WriteMPS(io.Writer) error
	} = (*optiplan.Program)(nil)
)

func bakery(t *testing.T, horizon int) *optiplan.Model {
	t.Helper()
	lifted := must(pddl.Load(t.Context(), "../testdata/bakery/problem.pddl"))
	task := must(grounding.Ground(t.Context(), lifted, grounding.Options{}))
	return must(must(optiplan.NewEncoder(t.Context(), task, optiplan.Flow)).Encode(t.Context(), optiplan.Request{Horizon: horizon, Names: true}))
}

// With a row that allows one action a step, the horizon counts actions.
func TestOwnRowsAgreeWithBruteForce(t *testing.T) {
	tasktest.Each(t, 8, func(random tasktest.Task, _ tasktest.Features) error {
		ctx := context.Background()
		oracle := tasktest.NewOracle(random.Task)
		cheapest, solvable := oracle.Cheapest()
		task, err := grounding.Ground(ctx, random.Task, grounding.Options{})
		if err != nil || task.Unsolvable != "" {
			return err
		}
		const horizon = 5
		model := must(must(optiplan.NewEncoder(ctx, task, optiplan.Flow)).Encode(ctx, optiplan.Request{Horizon: horizon}))
		for step := range horizon {
			var running []optiplan.Term
			for action := range task.Actions {
				if x, exists := model.ActionVar(action, step); exists {
					running = append(running, optiplan.Term{Var: x, Coef: 0.5})
				}
			}
			model.Program.AddRow(math.Inf(-1), 0.75, running)
		}
		solution, err := model.Solve(ctx)
		if errors.Is(err, optiplan.ErrInfeasible) {
			return nil
		}
		if err != nil {
			return err
		}
		plan := task.Plan(solution.Steps)
		return cmp.Or(
			tasktest.Differ("solvable and valid", solvable && oracle.Valid(plan), true),
			tasktest.Differ("actions", plan.Actions(), len(plan.Steps)),
			tasktest.Differ("the lesser of the cost and the optimum", min(solution.Cost, cheapest), cheapest))
	})
}

func TestSolveRefusesWhatItCannotSolveTruly(t *testing.T) {
	for want, change := range map[string]func(*optiplan.Program){
		"no solution":    func(p *optiplan.Program) { p.LimitCost(10) },
		"does not exist": func(p *optiplan.Program) { p.AddRow(0, 1, []optiplan.Term{{Var: 1 << 20, Coef: 1}}) },
		"twice":          func(p *optiplan.Program) { p.AddRow(0, 1, []optiplan.Term{{Var: 0, Coef: 1}, {Var: 0, Coef: 1}}) },
		"NaN":            func(p *optiplan.Program) { p.AddRow(0, math.NaN(), nil) },
		"not integer":    func(p *optiplan.Program) { p.AddVar(0, 1, 0, false) },
		"exactly":        func(p *optiplan.Program) { p.AddVar(0, 1, 0.5, true) },
	} {
		model := bakery(t, 5)
		change(model.Program)
		if _, err := model.Solve(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAddedVariablesAreSolvedAndWritten(t *testing.T) {
	model := bakery(t, 5)
	fee := model.Program.AddVar(0, 9, 2, true)
	model.Program.AddRow(2.5, 7.5, []optiplan.Term{{Var: fee, Coef: 1}})
	solution, err := model.Solve(t.Context())
	if err != nil || !solution.Optimal || solution.Cost != 11+2*3 || solution.Values[fee] != 3 {
		t.Errorf("got %+v and %v, want a fee of 3 on top of the cost of 11", solution, err)
	}
	var text strings.Builder
	if err := model.WriteLP(&text); err != nil || !strings.Contains(text.String(), ">= 2.5") || !strings.Contains(text.String(), "<= 7.5") {
		t.Errorf("the LP file lacks a side of the row: %v", err)
	}
}

func TestARefutedModelHasNoActions(t *testing.T) {
	model := bakery(t, 1)
	if _, exists := model.ActionVar(0, 0); exists {
		t.Error("there is a variable")
	}
	if _, err := model.Solve(t.Context()); !errors.Is(err, optiplan.ErrInfeasible) {
		t.Errorf("got %v, want ErrInfeasible", err)
	}
}
