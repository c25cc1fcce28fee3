package symbolic

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

// check searches for a plan below a cost, and compares all that is reported with brute force.
func check(s *spacetest.Space, t *finite.Task, below pddl.Cost, o Options) (err error) {
	least, best, bound := s.Distance[0], below, pddl.Cost(0)
	o.Below = func() pddl.Cost { return below }
	o.OnBound = func(cost pddl.Cost) { bound = max(bound, cost) }
	o.OnPlan = func(actions []int) {
		steps := slices.Collect(slices.Chunk(actions, 1))
		if fault := s.Task.Check(steps); fault != nil {
			err = fault
		}
		best = s.Task.Cost(steps)
	}
	values, scratch := make([]int32, len(t.Variables)), make([]int32, len(t.Variables))
	o.OnPerimeter = func(p *Perimeter) {
		for i, state := range s.States {
			t.Read(state, values)
			if estimate := p.Estimate(values, scratch); estimate > s.Distance[i] {
				err = fmt.Errorf("the perimeter puts state %d at %d, but it is at %d", i, estimate, s.Distance[i])
			}
		}
	}
	// Rounds and budgets are so small that orders change and steps are cut short.
	switch outcome := searchInRounds(context.Background(), t, o, 2000, 100); {
	case err != nil:
		return err
	case least == spacetest.DeadEnd && outcome == Unsolvable:
		return nil
	case outcome != Proven || best != least || bound != least:
		return fmt.Errorf("below %d: outcome %d, cost %d and bound %d, but the least cost is %d", below, outcome, best, bound, least)
	}
	return nil
}

func checkAll(s *spacetest.Space, t *finite.Task, o Options) error {
	if !Fits(t) {
		return nil
	}
	limits := []pddl.Cost{ground.Uncountable}
	if least := s.Distance[0]; least != spacetest.DeadEnd {
		limits = append(limits, least, least+1)
	}
	for _, below := range limits {
		o.Seed++
		if err := check(s, t, below, o); err != nil {
			return err
		}
	}
	return nil
}

func TestBlindSearchAgreesWithBruteForce(t *testing.T) {
	spacetest.Each(t, func(s *spacetest.Space) error { return checkAll(s, s.Variables(), Options{}) })
}

func TestSearchWithPotentialsAgreesWithBruteForce(t *testing.T) {
	solver, err := highs.Open(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	spacetest.Each(t, func(s *spacetest.Space) error {
		task := s.Variables()
		if task.Unsolvable {
			return nil
		}
		return checkAll(s, task, Options{Potentials: potentials.Find(t.Context(), task, solver, 0)})
	})
}
