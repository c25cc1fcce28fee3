package counting

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/search"
)

func openSolver(t *testing.T) mip.Keeper {
	t.Helper()
	library, err := highs.Open(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return library
}

// No bound passes the minimum, every plan is one, and nearly all proofs close but for the rounding of huge costs.
func TestProvesTheMinimum(t *testing.T) {
	solver, tried, closed := openSolver(t), 0, 0
	spacetest.Each(t, func(s *spacetest.Space) (wrong error) {
		task, least := s.Variables(), int64(s.Distance[0])
		if task.Unsolvable {
			return nil
		}
		best, bound := int64(mip.NoLimit), int64(0)
		options := Options{Below: func() int64 { return best }, OnBound: func(cost int64) { bound = cost }}
		options.OnPlan = func(plan []int) {
			var steps [][]int
			for _, a := range plan {
				steps = append(steps, []int{a})
			}
			best = min(best, int64(s.Task.Cost(steps)))
			if err := s.Task.Check(steps); err != nil {
				wrong = err
			}
		}
		// Every other proof has landmarks, and is told of a plan that is a little too dear.
		if len(s.States)%2 == 0 && least != mip.NoLimit {
			options.Landmarks, _ = search.Landmarks(context.Background(), search.NewSpace(s.Task.Task))
			best = least + 1 + least/4
		}
		ctx, cancel := work.Limit(context.Background(), 30*work.Millisecond)
		defer cancel()
		if err := Prove(ctx, solver, task, options); err != nil {
			return err
		}
		if bound > least {
			return fmt.Errorf("the bound %d passes the minimum %d", bound, least)
		}
		if least != mip.NoLimit {
			tried++
		}
		if least != mip.NoLimit && bound >= best-best/100_000 {
			closed++
		}
		return wrong
	})
	t.Logf("%d of %d proofs closed", closed, tried)
	if closed < tried*9/10 {
		t.Fail()
	}
}

type stingy struct{ work.Meter }

func (stingy) Hold(bytes int64) bool { return bytes == 0 }

func TestGivesUpWithoutMemory(t *testing.T) {
	solver, ctx := openSolver(t), work.With(context.Background(), stingy{work.Of(context.Background())})
	spacetest.Each(t, func(s *spacetest.Space) error {
		if task := s.Variables(); len(task.Operators) > 0 && !errors.Is(Prove(ctx, solver, task, Options{}), ErrTooLarge) {
			return errors.New("it went on")
		}
		return nil
	})
}
