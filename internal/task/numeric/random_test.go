package numeric_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

var languages = []numerictest.Language{
	numerictest.Simple, numerictest.Linear, numerictest.Full, numerictest.Nonlinear, numerictest.Endless, numerictest.Paying,
}

// The ground task may lack actions of no use. So each walk of the task as written, without those, must
// be one of the ground task that reaches the goal no later and costs no more.
func TestGroundingLosesNoPlan(t *testing.T) {
	for _, language := range append(languages, numerictest.Priced) {
		t.Run(language.String(), func(t *testing.T) {
			t.Parallel()
			for seed := range tasktest.Seeds(100) {
				domain, problem := numerictest.Text(seed, language)
				if err := compareWalks(t, tasktest.Parse(t, domain, problem), seed); err != nil {
					t.Fatalf("seed %d: %v\n%s\n%s", seed, err, domain, problem)
				}
			}
		})
	}
}

func compareWalks(t *testing.T, lifted *pddl.Task, seed uint64) error {
	grounded, err := grounding.Ground(t.Context(), lifted, grounding.Options{Numeric: true})
	if err != nil {
		return err
	}
	if grounded.Numbers == nil { // a classical task is a numeric one without numbers
		grounded.Numbers = &grounding.Numbers{Rest: grounding.Expression{Constant: new(big.Rat)}}
		for i := range grounded.Actions {
			grounded.Actions[i].Numeric = &grounding.NumericPart{}
		}
	}
	task, err := numeric.Index(t.Context(), grounded)
	if err != nil {
		return err
	}
	oracle, dice := numerictest.Oracle{Task: lifted}, rand.New(rand.NewPCG(seed, 0))
	for range 3 {
		world, plan := oracle.Start(), &pddl.Plan{}
		for range 7 {
			if err := compareEnds(t, task, oracle, world, plan); err != nil {
				return fmt.Errorf("after %v: %w", plan.Steps, err)
			}
			moves := oracle.Moves(world)
			tried := moves[dice.IntN(len(moves))]
			_, err := lifted.ValidateExactly(t.Context(), &pddl.Plan{Steps: append(slices.Clone(plan.Steps), []pddl.Call{tried.Call})})
			if fault, invalid := errors.AsType[*pddl.PlanError](err); (invalid && fault.Step > 0) != (tried.Atoms == nil) {
				return fmt.Errorf("after %v, the validator says of %v: %w", plan.Steps, tried.Call, err)
			}
			if moves = slices.DeleteFunc(moves, func(m numerictest.Move) bool { return m.Atoms == nil }); len(moves) > 0 {
				move := moves[dice.IntN(len(moves))]
				world, plan.Steps = move.World, append(plan.Steps, []pddl.Call{move.Call})
			}
		}
	}
	return nil
}

func compareEnds(t *testing.T, task *numeric.Task, oracle numerictest.Oracle, world numerictest.World, plan *pddl.Plan) error {
	cost, err := oracle.ValidateExactly(t.Context(), plan)
	if (err == nil) != oracle.IsGoal(world) {
		return fmt.Errorf("the validator says %w", err)
	}
	if err != nil {
		return nil
	}
	if want := rational.Sub(oracle.Metric(world), oracle.Metric(oracle.Start())); cost.Cmp(want) != 0 {
		return fmt.Errorf("the validator's cost is %v, want %v", cost, want)
	}
	if task.Unsolvable != "" || task.Logic.Unsolvable != "" {
		return errors.New("a plan, and yet " + task.Unsolvable + task.Logic.Unsolvable)
	}
	counted, err := task.Check(task.Steps(plan))
	if err == nil && task.Logic.Numbers.Rest.IsConstant() && big.NewRat(int64(counted), task.Scale).Cmp(cost) > 0 {
		return fmt.Errorf("the ground plan costs %d/%d, more than %v", counted, task.Scale, cost)
	}
	return err
}

func TestRangesAndLeastCostsHoldInEveryState(t *testing.T) {
	numerictest.Each(t, 10, func(c numerictest.Case) error {
		task, next := c.Task, c.Task.Start()
		for _, s := range c.States {
			for a := range task.Actions {
				if !task.Applies(s, a) || !task.Apply(s, a, next) {
					continue
				}
				for f, fluent := range task.Fluents {
					value := rational.Quo(task.Value(next, grounding.Fluent(f)), fluent.Unit)
					if v := rational.Float(value); v < fluent.Range.Least || v > fluent.Range.Most || fluent.Whole && !value.IsInt() {
						return fmt.Errorf("%s is %v units, against %+v", task.Logic.FluentName(grounding.Fluent(f)), value, fluent)
					}
				}
				for _, comparison := range task.Logic.Numbers.Comparisons {
					if comparison.Holds(func(f grounding.Fluent) *big.Rat { return task.Value(next, f) }) != next.Holds(comparison.Fact.True()) {
						return fmt.Errorf("%s is wrong at %v", task.Logic.FactName(comparison.Fact), next.Values)
					}
				}
			}
		}
		return nil
	}, languages...)
}

// walk returns a random sequence of actions that ends in the goal, or nil.
func walk(task *numeric.Task, dice *rand.Rand) (sequence []int) {
	s, length := task.Start(), 0
	for range 14 {
		applicable, _ := task.Applicable(nil, s)
		if len(applicable) == 0 {
			break
		}
		sequence = append(sequence, applicable[dice.IntN(len(applicable))])
		if _, valid := task.Run(s, sequence[len(sequence)-1:]); !valid {
			break
		}
		if task.IsGoal(s) {
			length = len(sequence)
		}
	}
	return sequence[:length]
}

func TestScheduledAndShortenedPlansPassTheValidator(t *testing.T) {
	numerictest.Each(t, 15, func(c numerictest.Case) error {
		task, dice := c.Task, rand.New(rand.NewPCG(1, 1))
		for range 30 {
			sequence := walk(task, dice)
			if len(sequence) == 0 {
				continue
			}
			most, _ := task.Run(task.Start(), sequence)
			for _, steps := range [][][]int{task.Schedule(sequence), task.Schedule(task.Shorten(t.Context(), sequence))} {
				cost, err := task.Check(steps)
				if err != nil || cost > most {
					return fmt.Errorf("%v as %v: cost %d against %d: %w", sequence, steps, cost, most, err)
				}
				exact, err := c.Lifted.ValidateExactly(t.Context(), task.Logic.Plan(steps))
				if err != nil || task.ExactCosts && exact.Cmp(big.NewRat(int64(cost), task.Scale)) != 0 {
					return fmt.Errorf("%v: cost %v against %d/%d: %w", task.Logic.Plan(steps).Steps, exact, cost, task.Scale, err)
				}
			}
		}
		return nil
	}, languages...)
}
