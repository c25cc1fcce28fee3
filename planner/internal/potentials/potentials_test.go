package potentials

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
)

// checkWith compares the potentials that a solver leads to with h*, on all states and arcs of plans.
// It returns the number of tasks whose initial state has a positive estimate.
func checkWith(t *testing.T, solver mip.Solver) (informed int) {
	spacetest.Each(t, func(s *spacetest.Space) error {
		task := s.Variables()
		if task.Unsolvable {
			return nil
		}
		f := Find(t.Context(), task, solver, 0)
		if f == nil {
			return errors.New("no potentials")
		}
		if f.Estimate(task.Init) > 0 {
			informed++
		}
		sums, values := make([]int64, len(s.States)), make([]int32, len(task.Variables))
		for i, state := range s.States {
			task.Read(state, values)
			sums[i] = f.Sum(values)
			if h := f.Estimate(values); h > s.Distance[i] {
				return fmt.Errorf("state %d has h = %d, but h* = %d", i, h, s.Distance[i])
			}
		}
		for _, arc := range s.Arcs {
			if s.Distance[arc.To] != spacetest.DeadEnd && sums[arc.From]-sums[arc.To] > f.Scale(s.Task.Actions[arc.Action].Cost) {
				return fmt.Errorf("the potential drops too much along %v", arc)
			}
		}
		return nil
	})
	return informed
}

func open(t *testing.T) mip.Solver {
	solver, err := highs.Open(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func TestPotentialsAreAdmissibleAndConsistent(t *testing.T) {
	if informed := checkWith(t, open(t)); informed < 30 {
		t.Errorf("only %d tasks have a bound", informed)
	}
}

// faulty spoils a solver's answers, by a little or by a lot.
type faulty struct {
	mip.Solver
	*rand.Rand
}

func (f faulty) Solve(ctx context.Context, m *mip.Model, o mip.Options) (mip.Result, error) {
	result, err := f.Solver.Solve(ctx, m, o)
	noise := []float64{1e-4, 0.4, 5, 1e30, math.NaN()}[f.IntN(5)]
	for i := range result.Values {
		result.Values[i] += noise * f.NormFloat64()
	}
	return result, err
}

func TestPotentialsDoNotRestOnTheSolver(t *testing.T) {
	checkWith(t, faulty{open(t), rand.New(rand.NewPCG(1, 1))})
}
