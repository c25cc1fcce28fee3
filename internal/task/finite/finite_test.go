package finite_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

func read(t *finite.Task, s ground.State) []int32 {
	values := make([]int32, len(t.Variables))
	t.Read(s, values)
	return values
}

func meets(values []int32, condition []finite.Assignment) bool {
	return !slices.ContainsFunc(condition, func(a finite.Assignment) bool { return values[a.Var] != a.Value })
}

func apply(op *finite.Operator, s ground.State, values []int32) []int32 {
	next := slices.Clone(values)
	for _, e := range op.Effects {
		next[e.Var] = e.Value
	}
	for _, e := range op.Conditional {
		if s.HoldsAll(e.When) {
			next[e.Then.Var] = e.Then.Value
		}
	}
	return next
}

// eachSolvable passes over the tasks that are rightly found to have no plan.
func eachSolvable(t *testing.T, property func(*spacetest.Space, *finite.Task) error) {
	spacetest.Each(t, func(s *spacetest.Space) error {
		if task := s.Variables(); !task.Unsolvable {
			return property(s, task)
		}
		return tasktest.Differ("the distance of a task called unsolvable", s.Distance[0], spacetest.DeadEnd)
	})
}

func TestEveryStepOfEveryPlanIsAnOperator(t *testing.T) {
	wide, pruned := 0, 0
	eachSolvable(t, func(s *spacetest.Space, task *finite.Task) error {
		wide += len(slices.DeleteFunc(slices.Clone(task.Variables), func(v finite.Variable) bool { return v.Size() < 3 }))
		pruned += len(s.Task.Actions) - len(task.Operators)
		for _, arc := range s.Arcs {
			before, after := read(task, s.States[arc.From]), read(task, s.States[arc.To])
			if s.Distance[arc.To] == spacetest.DeadEnd || arc.From == arc.To {
				continue
			}
			i := slices.IndexFunc(task.Operators, func(op finite.Operator) bool { return op.Action == arc.Action })
			if i < 0 || !meets(before, task.Operators[i].Pre) || !slices.Equal(apply(&task.Operators[i], s.States[arc.From], before), after) {
				return fmt.Errorf("no operator does what %s does in state %d", s.Task.ActionName(arc.Action), arc.From)
			}
		}
		return tasktest.Differ("the initial values", fmt.Sprint(task.Init), fmt.Sprint(read(task, s.States[0])))
	})
	if wide < 100 || pruned < 30 {
		t.Errorf("only %d variables have over two values, and %d actions are pruned", wide, pruned)
	}
}

// Also in dead ends, where a slip would make a plan that is none.
func TestOperatorsDoOnlyWhatTheirActionsDo(t *testing.T) {
	eachSolvable(t, func(s *spacetest.Space, task *finite.Task) error {
		seen := map[string]bool{}
		for todo := []ground.State{s.States[0]}; len(todo) > 0; todo = todo[1:] {
			state, values := todo[0], read(task, todo[0])
			if meets(values, task.Goal) && state.HoldsAll(task.DerivedGoal) != state.HoldsAll(s.Task.Goal) || state.HoldsAll(s.Task.Goal) && !meets(values, task.Goal) {
				return errors.New("the goals differ")
			}
			for i := range task.Operators {
				op := &task.Operators[i]
				if !meets(values, op.Pre) || !state.HoldsAll(op.Derived) {
					continue
				}
				next := s.Task.After(state, []int{op.Action})
				if !state.HoldsAll(s.Task.Actions[op.Action].Pre) || !slices.Equal(apply(op, state, values), read(task, next)) {
					return fmt.Errorf("%s differs from its operator", s.Task.ActionName(op.Action))
				}
				if key := fmt.Sprint(next); !seen[key] {
					seen[key], todo = true, append(todo, next)
				}
			}
		}
		return nil
	})
}

func TestNoStateOfAPlanHasAMutex(t *testing.T) {
	eachSolvable(t, func(s *spacetest.Space, task *finite.Task) error {
		for i, state := range s.States {
			values := read(task, state)
			for v := range int32(len(values)) {
				for w := range v {
					if s.Distance[i] != spacetest.DeadEnd && task.Mutex(finite.Assignment{Var: v, Value: values[v]}, finite.Assignment{Var: w, Value: values[w]}) {
						return fmt.Errorf("state %d has a mutex", i)
					}
				}
			}
		}
		return nil
	})
}
