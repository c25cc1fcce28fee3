package optiplan_test

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// readBack writes a model in both formats, and has HiGHS read and solve each file.
// The optimum must lie between least and most.
func readBack(folder string, model *optiplan.Model, least, most float64) error {
	solver, err := highs.Open(context.Background(), nil)
	if err != nil {
		return err
	}
	for format, write := range map[string]func(io.Writer) error{".lp": model.WriteLP, ".mps": model.WriteMPS} {
		var text bytes.Buffer
		if err := write(&text); err != nil {
			return err
		}
		folder, err := os.MkdirTemp(folder, "")
		if err != nil {
			return err
		}
		path := filepath.Join(folder, "model"+format)
		if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
			return err
		}
		result, err := solver.SolveFile(path)
		if result.Status == mip.Infeasible {
			result.Objective = float64(noPlan)
		}
		if slack := 1e-5 + 1e-9*most; err != nil || result.Objective < least-slack || result.Objective > most+slack {
			return fmt.Errorf("%s: the optimum is %v, want %v to %v: %w\n%s", format, result.Objective, least, most, err, &text)
		}
	}
	return nil
}

func undescribed(names []string, variable bool) error {
	families := optiplan.Families()
	for _, name := range names {
		family, _, _ := strings.Cut(name, "[")
		if !slices.ContainsFunc(families, func(f optiplan.Family) bool { return f.Name == family && f.Variable == variable }) {
			return fmt.Errorf("no family describes %s", name)
		}
	}
	return nil
}

func TestFilesHaveTheSameOptimum(t *testing.T) {
	ctx, folder := context.Background(), t.TempDir()
	solver, err := highs.Open(ctx, nil)
	if err != nil {
		t.Fatal(err)
	}
	tasktest.Each(t, 6, func(random tasktest.Task, _ tasktest.Features) error {
		task, err := grounding.Ground(ctx, random.Task, grounding.Options{})
		if err != nil || task.Unsolvable != "" {
			return err
		}
		for _, encoding := range []optiplan.Encoding{optiplan.Flow, optiplan.OptiPlan} {
			encoder, _ := optiplan.NewEncoder(ctx, task, encoding)
			for _, request := range []optiplan.Request{{Horizon: 1, Names: true}, {Horizon: 4, Names: true}, {Horizon: 1, Suffix: true, Names: true}} {
				model, _ := encoder.Encode(ctx, request)
				p := (*mip.Model)(model.Program)
				result, err := exact.Minimize(ctx, solver, p, mip.NoLimit, exact.Options{})
				least, most := random.CostValue(pddl.Cost(result.Bound)), random.CostValue(pddl.Cost(result.Cost))
				if result.Status == mip.Infeasible {
					least, most = float64(noPlan), float64(noPlan)
				}
				if err := cmp.Or(err, undescribed(p.VarNames, true), undescribed(p.RowNames, false), readBack(folder, model, least, most)); err != nil {
					return fmt.Errorf("%s, %+v: %w", encoding, request, err)
				}
			}
		}
		return nil
	})
}

func TestFilesHaveTheTasksOwnCosts(t *testing.T) {
	lifted := tasktest.Parse(t,
		"(define (domain d) (:predicates (lit)) (:functions (total-cost)) (:action light :effect (and (lit) (increase (total-cost) 0.25))))",
		"(define (problem p) (:domain d) (:init) (:goal (lit)) (:metric minimize (total-cost)))")
	task, _ := grounding.Ground(t.Context(), lifted, grounding.Options{})
	encoder, _ := optiplan.NewEncoder(t.Context(), task, optiplan.Flow)
	model, _ := encoder.Encode(t.Context(), optiplan.Request{Horizon: 1})
	if err := readBack(t.TempDir(), model, 0.25, 0.25); err != nil {
		t.Error(err)
	}
}
