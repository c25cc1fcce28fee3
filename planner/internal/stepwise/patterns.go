package stepwise

import (
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/task/finite"
)

// patterns draws sets of variables: some of the goal's, each with those that its operators read and leave alone, as a
// parcel's do the place of a van. Steps are lost where goals compete for those. No conditional effect sets any of them.
type patterns struct {
	task     *finite.Task
	random   *rand.Rand
	goals    []int32
	enablers [][]int32 // for each variable
}

func newPatterns(task *finite.Task) *patterns {
	p := &patterns{task: task, random: rand.New(rand.NewPCG(1, 1)), enablers: make([][]int32, len(task.Variables))}
	conditional := make([]bool, len(task.Variables))
	for i := range task.Operators {
		for _, e := range task.Operators[i].Conditional {
			conditional[e.Then.Var] = true
		}
	}
	for i := range task.Operators {
		op := &task.Operators[i]
		for _, pre := range op.Pre {
			if conditional[pre.Var] || finite.ValueIn(op.Effects, pre.Var) >= 0 {
				continue
			}
			for _, e := range op.Effects {
				if !slices.Contains(p.enablers[e.Var], pre.Var) {
					p.enablers[e.Var] = append(p.enablers[e.Var], pre.Var)
				}
			}
		}
	}
	for _, g := range task.Goal {
		if !conditional[g.Var] {
			p.goals = append(p.goals, g.Var)
		}
	}
	return p
}

// draw returns a sorted pattern with at most that many states.
func (p *patterns) draw(most int) (pattern []int32) {
	states := 1
	add := func(v int32) {
		if more := states * p.task.Variables[v].Size(); more <= most && !slices.Contains(pattern, v) {
			pattern, states = append(pattern, v), more
		}
	}
	for _, i := range p.random.Perm(len(p.goals)) {
		next := len(pattern)
		add(p.goals[i])
		for ; next < len(pattern); next++ {
			for _, v := range p.enablers[pattern[next]] {
				add(v)
			}
		}
	}
	slices.Sort(pattern)
	return pattern
}
