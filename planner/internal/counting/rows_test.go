package counting

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/planner/internal/counting/flow"
	"github.com/ipplan/ipplan/planner/internal/counting/landmark"
	"github.com/ipplan/ipplan/planner/internal/counting/sequence"
)

// plans are the paths from state 0 to a goal state, without steps that change nothing.
type plans struct {
	*spacetest.Space
	task   *finite.Task
	steps  [][]step // for each state
	isGoal []bool
	dice   *rand.Rand
}

type step struct{ operator, to int32 }

// eachWithPlans checks a property on the small tasks that have a plan.
func eachWithPlans(t *testing.T, property func(*plans) error) {
	t.Helper()
	dice := rand.New(rand.NewPCG(1, 2))
	spacetest.Each(t, func(s *spacetest.Space) error {
		if s.Distance[0] == spacetest.DeadEnd || len(s.States) > 700 {
			return nil
		}
		p := &plans{Space: s, task: s.Variables(), steps: make([][]step, len(s.States)), dice: dice}
		for _, arc := range s.Arcs {
			if arc.From != arc.To && s.Distance[arc.To] != spacetest.DeadEnd {
				o := slices.IndexFunc(p.task.Operators, func(op finite.Operator) bool { return op.Action == arc.Action })
				p.steps[arc.From] = append(p.steps[arc.From], step{int32(o), int32(arc.To)})
			}
		}
		for _, state := range s.States {
			p.isGoal = append(p.isGoal, state.HoldsAll(s.Task.Goal))
		}
		return property(p)
	})
}

// someCount uses a random part of the operators, each one or two times some amount.
func (p *plans) someCount(amount float64) linear.Point {
	count, part := linear.Point{Values: make([]float64, len(p.task.Operators))}, 0.3+0.7*p.dice.Float64()
	for o := range int32(len(count.Values)) {
		if p.dice.Float64() < part {
			count.Values[o], count.Support = amount*float64(1+p.dice.IntN(4)/3), append(count.Support, o)
		}
	}
	return count
}

// allMeet looks for a plan that breaks a row, by Bellman and Ford.
func (p *plans) allMeet(row *linear.Row) bool {
	coefs, least := make([]int64, len(p.task.Operators)), slices.Repeat([]int64{math.MaxInt32}, len(p.steps))
	for i, o := range row.Vars {
		coefs[o] = int64(row.Coefs[i])
	}
	least[0] = 0
	for changed := true; changed; {
		changed = false
		for from, steps := range p.steps {
			if p.isGoal[from] && least[from] < row.Least {
				return false
			}
			for _, s := range steps {
				if sum := least[from] + coefs[s.operator]; least[from] < math.MaxInt32 && sum < least[s.to] {
					least[s.to], changed = sum, true
				}
			}
		}
	}
	return true
}

// someBreaksAll looks for a plan that breaks each of some rows, whose coefficients are 1.
func (p *plans) someBreaksAll(rows []*linear.Row) bool {
	seen := tuple.NewSet[int32](1 + len(rows)) // a state, and the sum of each row
	seen.Add(make([]int32, 1+len(rows)))
	for i := int32(0); int(i) < seen.Len() && i < 2000; i++ {
		if p.isGoal[seen.At(i)[0]] {
			return true
		}
		for _, s := range p.steps[seen.At(i)[0]] {
			next, met := append([]int32{s.to}, seen.At(i)[1:]...), false
			for r, row := range rows {
				if slices.Contains(row.Vars, s.operator) {
					next[1+r]++
					met = met || int64(next[1+r]) >= row.Least
				}
			}
			if !met {
				seen.Add(next)
			}
		}
	}
	return false
}

func TestEveryPlanMeetsEveryRow(t *testing.T) {
	ctx, seen := context.Background(), map[string]int{}
	eachWithPlans(t, func(p *plans) error {
		flows, landmarks := flow.New(ctx, p.task), landmark.New(ctx, p.task, 0)
		rows := map[string][]*linear.Row{"state equation": flows.StateEquation(), "prerequisite": flows.Prerequisites(1000)}
		for round := range 8 {
			count := p.someCount([]float64{0.2, 1}[round%2])
			if landmarks.LearnPairs(count.Support) {
				seen["conjunction"]++
			}
			rows["landmark"] = append(rows["landmark"], landmarks.Find(count, func(int32) bool { return true }, passes)...)
			rows["region"] = append(rows["region"], flows.Merges(count)...)
		}
		for family, rows := range rows {
			seen[family] += len(rows)
			if i := slices.IndexFunc(rows, func(row *linear.Row) bool { return !p.allMeet(row) }); i >= 0 {
				return fmt.Errorf("a plan breaks the %s %v", family, *rows[i])
			}
		}
		return nil
	})
	for _, family := range []string{"state equation", "prerequisite", "conjunction", "landmark", "region"} {
		if seen[family] == 0 {
			t.Errorf("no %s was tried", family)
		}
	}
}

func TestACountGivesAPlanOrALandmark(t *testing.T) {
	ctx := context.Background()
	eachWithPlans(t, func(p *plans) error {
		landmarks := landmark.New(ctx, p.task, 0)
		for range 8 {
			count := p.someCount(1)
			outcome := sequence.Order(ctx, p.task, count, 500)
			if outcome.Plan != nil {
				if err := p.Task.Check(slices.Collect(slices.Chunk(outcome.Plan, 1))); err != nil {
					return err
				}
			}
			failure := outcome.Failure
			if failure == nil {
				continue
			}
			if slices.ContainsFunc(failure.AnyOf, func(row *linear.Row) bool { return row.Shortfall(count.Values) < 1 }) {
				return errors.New("the count meets its own landmark")
			}
			if p.someBreaksAll(failure.AnyOf) {
				return fmt.Errorf("a plan breaks the landmark for %v", count.Values)
			}
			if failure.Refute != nil {
				landmarks.Learn(count.Support, p.task.Goal, failure.Refute)
				rows := landmarks.Find(count, func(int32) bool { return true }, 1)
				if len(rows) == 0 || slices.ContainsFunc(rows, func(row *linear.Row) bool { return !p.allMeet(row) }) {
					return fmt.Errorf("the conjunctions for %v give the rows %v", count.Values, rows)
				}
			}
		}
		return nil
	})
}
