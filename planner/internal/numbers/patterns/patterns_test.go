package patterns

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

func newSolver(t *testing.T, task *numeric.Task) *Solver {
	library, err := highs.Open(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return &Solver{Catalog: NewCatalog(context.Background(), task), Solver: library}
}

// cheapestPlan follows the distances of a case, and returns nil if free actions lead it in circles.
func cheapestPlan(c numerictest.Case) []int {
	plan, next := []int{}, c.Task.Start()
	for at, seen := 0, map[int]bool{}; !c.Task.IsGoal(c.States[at]); {
		from := at
		seen[from] = true
		for _, a := range first(c.Task.Applicable(nil, c.States[from])) {
			c.Task.Apply(c.States[from], a, next)
			to := slices.IndexFunc(c.States, func(s numeric.State) bool {
				return slices.Equal(s.State, next.State) && slices.Equal(s.Values, next.Values)
			})
			if at == from && !seen[to] && c.Distance[to] == c.Distance[from]-c.Task.Cost(c.States[from], a) {
				at, plan = to, append(plan, a)
			}
		}
		if at == from {
			return nil
		}
	}
	return plan
}

func first(actions []int, _ work.Units) []int { return actions }

// A pattern that has the order of a cheapest plan among other actions must give a plan of just that cost.
func TestTheOptimumOfAPatternIsAPlan(t *testing.T) {
	t.Parallel()
	numerictest.Each(t, 12, func(c numerictest.Case) error {
		if !c.Task.Linear || c.Cheapest() == numerictest.NoPlan {
			return nil
		}
		s, plan := newSolver(t, c.Task), cheapestPlan(c)
		if plan == nil {
			return nil
		}
		m := NewImprover(s, rand.New(rand.NewPCG(1, 1)))
		m.Adopt(context.Background(), plan)
		p, _ := s.encode(context.Background(), slices.Concat(s.layers(1, caps{5, 5}), m.freeAll(m.plan)), math.MaxInt)
		if p == nil {
			return errors.New("the pattern is refuted")
		}
		result, err := s.Solver.Solve(context.Background(), &p.model, mip.Options{Tuning: mip.Lean()})
		if err != nil || result.Status != mip.Optimal {
			return fmt.Errorf("the status is %v: %w", result.Status, err)
		}
		state := c.Task.Start()
		cost, valid := c.Task.Run(state, p.sequence(result.Values))
		return cmp.Or(tasktest.Differ("a plan", valid && c.Task.IsGoal(state), true), tasktest.Differ("its cost", cost, c.Cheapest()),
			tasktest.Differ("the objective", pddl.Cost(math.Round(result.Objective+p.fixedCost)), cost))
	}, numerictest.Simple, numerictest.Linear, numerictest.Full)
}

// A cart is best sped up first: 3 pushes and 50 rolls, and not 200 rolls.
const (
	cartDomain = `(define (domain d) (:requirements :fluents) (:functions (x) (speed))
		(:action roll :precondition (<= (+ (x) (speed)) 200) :effect (increase (x) (speed)))
		(:action push :precondition (< (speed) 4) :effect (increase (speed) 1)))`
	cartProblem = `(define (problem p) (:domain d) (:init (= (x) 0) (= (speed) 1)) (:goal (= (x) 200)))`
	cartLength  = 53
)

func TestLayersAndWindowsChooseTheCounts(t *testing.T) {
	t.Parallel()
	ctx, s := context.Background(), newSolver(t, numerictest.Ground(t, tasktest.Parse(t, cartDomain, cartProblem)))
	best := pddl.Cost(math.MaxInt64)
	s.Offer = func(sequence []int) { best = pddl.Cost(len(sequence)) }
	limited, cancel := work.Limit(ctx, 50*work.Millisecond)
	defer cancel()
	if s.Grow(limited, func() pddl.Cost { return best }); best != cartLength {
		t.Errorf("the layers give %d actions", best)
	}

	best = 200
	m := NewImprover(s, rand.New(rand.NewPCG(1, 1)))
	m.Adopt(ctx, slices.Repeat([]int{0}, 200))
	for range 6 {
		m.Try(ctx)
	}
	if best != cartLength {
		t.Errorf("the windows give %d actions", best)
	}
}
