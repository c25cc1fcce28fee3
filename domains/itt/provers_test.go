package itt_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner"
)

// with solves by some workers, and by the descent. No improver hides a prover's mistake behind a good plan.
func (c *trial) with(t *testing.T, workers ...string) (*planner.Result, error) {
	options := c.options
	options.Planner.Workers = append(workers, "itt-descent")
	return itt.Solve(t.Context(), c.current, c.goal, options)
}

func TestProversEqualBruteForce(t *testing.T) {
	t.Parallel()
	eachSmallTrial(t, 120, false, func(c *trial) error {
		c.options.Operations = nil
		steps, millionths, solvable := oracle{setOf(c.goal), c.options.Rules}.optimum(setOf(c.current), false)
		if !solvable {
			return nil
		}
		r, err := c.with(t, "itt-horizon-sat", "itt-cores-sat")
		if err != nil {
			return err
		} else if r.Status != planner.Optimal || len(r.Plan.Steps) != steps || r.Cost != millionths/1e6 {
			return fmt.Errorf("%s, %v at %v, but the optimum has %d steps and cost %v", r.Status, r.Plan, r.Cost, steps, millionths/1e6)
		}
		priced, err := c.with(t, "itt-horizon-sat", "itt-flows")
		if err != nil {
			return err
		} else if priced.CostBound > r.Cost {
			return fmt.Errorf("the prices prove %v, but the optimum is %v", priced.CostBound, r.Cost)
		}
		return c.replay(r.Plan)
	})
}

func TestProversByNameClaimNothingFalseOfTheCostAtAnyLength(t *testing.T) {
	t.Parallel()
	eachSmallTrial(t, 40, false, func(c *trial) error {
		c.options.Operations, c.options.Planner.Objective = nil, planner.Cost
		_, millionths, solvable := oracle{setOf(c.goal), c.options.Rules}.optimum(setOf(c.current), true)
		if !solvable {
			return nil
		}
		r, err := c.with(t, "itt-bound", "itt-horizon-sat", "itt-flows", "itt-cores-sat")
		if err == nil && r.CostBound > millionths/1e6 {
			return fmt.Errorf("the bound is %v, but %v suffices", r.CostBound, millionths/1e6)
		}
		return err
	})
}

// The general planner grounds all shifts, and knows nothing of paths, folds or ports.
func TestProversEqualTheGeneralPlanner(t *testing.T) {
	t.Parallel()
	eachTrial(t, 20, 13, false, func(c *trial) error {
		c.options.Operations, c.options.ExclusiveBrokers = nil, false
		want, err := c.with(t, "horizon-sat", "cores-sat")
		if err != nil {
			return err
		}
		got, err := c.with(t, "itt-bound", "itt-horizon-sat", "itt-flows", "itt-cores-sat")
		if err != nil {
			return err
		} else if got.Status != planner.Optimal || len(got.Plan.Steps) != want.StepsBound || got.Cost < want.CostBound || got.Cost > want.Cost {
			return fmt.Errorf("%s, %v at %v, but the general planner gives %v at %v", got.Status, got.Plan, got.Cost, want.Plan, want.Cost)
		}
		return nil
	})
}

// These tasks have enough shifts for the prices to rule some out before the cores are sought.
func TestPricesKeepTheOptimum(t *testing.T) {
	t.Parallel()
	priced := 0
	for seed := range tasktest.Seeds(4) {
		c := &trial{options: itt.Options{Planner: planner.Options{Threads: 1}}}
		c.current, c.goal = generated(t, 30, int64(seed))
		want, err := c.with(t, "itt-horizon-sat", "itt-cores-sat")
		if err != nil {
			t.Fatal(err)
		}
		got, err := c.with(t, "itt-horizon-sat", "itt-flows", "itt-cores-sat")
		if err != nil || got.Status != planner.Optimal || got.Cost != want.Cost {
			t.Fatalf("seed %d: got %+v, %v; the optimum is %v", seed, got, err, want.Cost)
		}
		if slices.ContainsFunc(got.Bounds, func(b planner.Bound) bool { return b.Worker == "itt-flows" }) {
			priced++
		}
	}
	if priced == 0 {
		t.Error("no task got prices")
	}
}

// Twelve copies of a small task lie far apart on a path, with idle branches all along it.
func TestIndependentPartsOfALargeOverlayAreProven(t *testing.T) {
	t.Parallel()
	const copies, spacing = 12, 40
	small := &trial{options: itt.Options{Planner: planner.Options{Threads: 1}}}
	small.current, small.goal = generated(t, 16, 2)
	want, err := small.with(t, "horizon-sat", "cores-sat")
	if err != nil {
		t.Fatal(err)
	}
	spread := func(tree *itt.Topology) *itt.Topology {
		var links [][2]string
		for i := range copies * spacing {
			at := "spine" + strconv.Itoa(i)
			links = append(links, [2]string{at, "spine" + strconv.Itoa(i+1)}, [2]string{at, at + "leaf"})
			if i%spacing != 0 {
				continue
			}
			links = append(links, [2]string{at, at + "-0"})
			for _, l := range tree.Links {
				links = append(links, [2]string{at + "-" + tree.Brokers[l[0]], at + "-" + tree.Brokers[l[1]]})
			}
		}
		large, err := itt.NewTopology("", links)
		if err != nil {
			t.Fatal(err)
		}
		return large
	}
	large := &trial{current: spread(small.current), goal: spread(small.goal), options: small.options}
	got, err := large.with(t, "itt-bound", "itt-horizon-sat", "itt-flows", "itt-cores-sat")
	if err != nil || got.Status != planner.Optimal || len(got.Plan.Steps) != len(want.Plan.Steps) || got.Cost != copies*want.Cost {
		t.Errorf("got %+v, %v; one copy takes %d steps at cost %v", got, err, len(want.Plan.Steps), want.Cost)
	}
}
