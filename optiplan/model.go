package optiplan

import (
	"io"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Model is the integer program of one horizon. Rows and integer variables may be added to it.
type Model struct {
	Horizon int
	Program *Program
	// Refuted says that the program is plainly infeasible, so that it needs no solver.
	Refuted bool

	actions     [][]int32 // for each step
	first       []mip.Var // for each step, the variable of its first action; the others follow
	scale       float64   // the program's costs are this many times the task's
	encoded     int       // how many variables are the encoding's own
	taskActions int
	done        expr // 1 where a solution is a whole plan
}

// WriteLP writes the program in the LP format, with costs as the task states them.
func (m *Model) WriteLP(w io.Writer) error { return m.unscaled().WriteLP(w) }

// WriteMPS is like WriteLP, in the free MPS format.
func (m *Model) WriteMPS(w io.Writer) error { return m.unscaled().WriteMPS(w) }

func (m *Model) unscaled() *Program {
	p := *m.Program
	p.Cost = slices.Clone(p.Cost)
	for v := range p.Cost {
		p.Cost[v] /= m.scale
	}
	return &p
}

// ActionVar returns the variable that is 1 where an action runs in a step,
// counted from 0. There is none, and so the action does not run there, if the
// planning graph shows that it cannot, or that the goal has no use for it.
func (m *Model) ActionVar(action, step int) (_ Var, exists bool) {
	if step < 0 || step >= len(m.actions) {
		return 0, false
	}
	i := slices.IndexFunc(m.actions[step], func(a int32) bool { return int(a) == action })
	if i < 0 {
		return 0, false
	}
	return m.first[step] + Var(i), true
}

// ActionVars returns, for each of the task's actions, its variables in the order of their steps.
func (m *Model) ActionVars() [][]Var {
	vars := make([][]Var, m.taskActions)
	for t, actions := range m.actions {
		for i, a := range actions {
			vars[a] = append(vars[a], m.first[t]+Var(i))
		}
	}
	return vars
}

// Steps returns the actions of each step of a solution, without the empty steps.
func (m *Model) Steps(values []float64) [][]int {
	steps := [][]int{}
	for t, actions := range m.actions {
		var step []int
		for i, a := range actions {
			if values[int(m.first[t])+i] > 0.5 {
				step = append(step, int(a))
			}
		}
		if step != nil {
			steps = append(steps, step)
		}
	}
	return steps
}

// Complete reports whether the steps of a solution reach the goal. That is
// always so without [Request.Suffix].
func (m *Model) Complete(values []float64) bool { return m.done.value(values) > 0.5 }

// Fix returns a copy of the program in which exactly the given steps run, or
// nil if the model has no variable for one of their actions. Its solution is
// a starting point for the model's own program.
func (m *Model) Fix(steps [][]int) *Program {
	if len(steps) > m.Horizon || m.Refuted {
		return nil
	}
	fixed := *m.Program
	fixed.Lower, fixed.Upper = slices.Clone(fixed.Lower), slices.Clone(fixed.Upper)
	for t, actions := range m.actions {
		clear(fixed.Upper[m.first[t]:][:len(actions)])
	}
	for t, step := range steps {
		for _, a := range step {
			v, exists := m.ActionVar(a, t)
			if !exists {
				return nil
			}
			fixed.Lower[v], fixed.Upper[v] = 1, 1
		}
	}
	return &fixed
}
