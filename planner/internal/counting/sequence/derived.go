package sequence

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// commit guesses by which rule each derived fact holds, and returns a task in which the goal and
// the operators of a count ask for its body instead. That may lose plans, so its failures prove nothing.
func commit(task *finite.Task, count linear.Point) *finite.Task {
	bodies := likelyBodies(task, count)
	// unfold adds what some literals rest on to a condition, unless it contradicts it.
	unfold := func(condition []finite.Assignment, literals []grounding.Literal) []finite.Assignment {
		condition, literals = slices.Clone(condition), slices.Clone(literals)
		for i := 0; i < len(literals); i++ {
			if a, exists := assignmentOf(task, literals[i]); exists && finite.ValueIn(condition, a.Var) < 0 {
				condition = append(condition, a)
			}
			for _, l := range bodies[literals[i]] {
				if !slices.Contains(literals, l) {
					literals = append(literals, l)
				}
			}
		}
		return condition
	}
	committed := *task
	committed.Goal, committed.Operators = unfold(task.Goal, task.DerivedGoal), slices.Clone(task.Operators)
	for _, o := range count.Support {
		op := &committed.Operators[o]
		op.Pre = unfold(op.Pre, op.Derived)
	}
	return &committed
}

// likelyBodies takes for each derived fact the first rule whose body the count could make true.
func likelyBodies(task *finite.Task, count linear.Point) map[grounding.Literal][]grounding.Literal {
	made, bodies := make([]bool, task.Values()), map[grounding.Literal][]grounding.Literal{}
	for _, o := range count.Support {
		for _, e := range task.Operators[o].Effects {
			made[task.Index(e)] = true
		}
	}
	lacks := func(l grounding.Literal) bool {
		if a, exists := assignmentOf(task, l); exists {
			return !made[task.Index(a)] && task.Init[a.Var] != a.Value
		}
		_, derived := bodies[l]
		return l.Positive() && !derived && !task.Ground.Init[l.Fact()]
	}
	for _, rule := range task.Ground.Rules {
		if lacks(rule.Head.True()) && !slices.ContainsFunc(rule.Body, lacks) {
			bodies[rule.Head.True()] = rule.Body
		}
	}
	return bodies
}

func assignmentOf(task *finite.Task, l grounding.Literal) (_ finite.Assignment, exists bool) {
	a, exists := task.Of(l.Fact())
	if !exists || l.Positive() {
		return a, exists
	}
	return finite.Assignment{Var: a.Var, Value: 1}, len(task.Variables[a.Var].Facts) == 1
}
