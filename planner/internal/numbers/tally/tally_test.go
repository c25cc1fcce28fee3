package tally

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

func openSolver(t *testing.T) mip.Keeper {
	t.Helper()
	library, err := highs.Open(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return library
}

// prove returns the cost of the best plan, known or found, and the last bound. It checks each plan.
func prove(solver mip.Keeper, task *numeric.Task, known int64, most work.Units) (best, bound int64, wrong error) {
	best = known
	options := Options{Below: func() int64 { return best }, OnBound: func(cost int64) { bound = cost }}
	options.OnPlan = func(plan []int) {
		s := task.Start()
		cost, valid := task.Run(s, plan)
		if best = min(best, int64(cost)); !valid || !task.IsGoal(s) {
			wrong = fmt.Errorf("%v is no plan", plan)
		}
	}
	ctx, cancel := work.Limit(context.Background(), most)
	defer cancel()
	err := Prove(ctx, solver, task, options)
	return best, bound, errors.Join(err, wrong)
}

// No bound passes the minimum, every plan is one, and most proofs close.
func TestProvesTheMinimum(t *testing.T) {
	solver := openSolver(t)
	var tried, closed atomic.Int64
	t.Cleanup(func() {
		if t.Logf("%d of %d proofs closed", closed.Load(), tried.Load()); closed.Load() < tried.Load()*6/10 {
			t.Fail()
		}
	})
	numerictest.Each(t, 12, func(c numerictest.Case) error {
		least, known := int64(c.Cheapest()), int64(mip.NoLimit)
		if len(c.States)%2 == 0 && least != mip.NoLimit && !c.Task.MayFall {
			known = least + 1 + least/4
		}
		best, bound, err := prove(solver, c.Task, known, 30*work.Millisecond)
		tried.Add(1)
		if bound >= best {
			closed.Add(1)
		}
		if bound > least && (!c.Task.MayFall || bound == mip.NoLimit) {
			return fmt.Errorf("the bound %d passes the minimum %d", bound, least)
		}
		return err
	}, numerictest.Simple, numerictest.Linear, numerictest.Full, numerictest.Nonlinear, numerictest.Endless, numerictest.Paying)
}

func TestNarrowedRangesHoldInEveryState(t *testing.T) {
	solver := openSolver(t)
	numerictest.Each(t, 8, func(c numerictest.Case) error {
		table := change.New(context.Background(), c.Task)
		err := rows.NarrowRanges(context.Background(), solver, table)
		for _, s := range c.States {
			for f, v := range table.Ranges {
				if s.Values[f] < v.Least || s.Values[f] > v.Most {
					return fmt.Errorf("fluent %d is %g, outside %v", f, s.Values[f], v)
				}
			}
		}
		return err
	}, numerictest.Endless)
}

type stingy struct{ work.Meter }

func (stingy) Hold(bytes int64) bool { return bytes == 0 }

func TestGivesUpWithoutMemory(t *testing.T) {
	domain, problem := pump(func(least, _ int) int { return least })
	ctx := work.With(context.Background(), stingy{work.Of(context.Background())})
	if err := Prove(ctx, openSolver(t), ground(t, domain, problem), Options{}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("it ended with %v", err)
	}
}
