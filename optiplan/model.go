package optiplan

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Model is the integer program of one horizon. Rows and integer variables may be added to it.
type Model struct {
	Horizon int
	Program *Program
	// Refuted says that the program is plainly infeasible, so that it needs no solver.
	Refuted bool
	// Implications are the rows of a numeric task that Program lacks, since no small big M is proven for them.
	// [Model.Solve] and the writers heed them.
	Implications []Implication
	// Unbounded, unless it is empty, names an action and a fluent for which nothing bounds the repeats in a step.
	// Such a model can be solved but not written. [Request.MaxRepeats] is the remedy.
	Unbounded string

	actions     [][]int32 // for each step
	first       []mip.Var // for each step, the variable of its first action; the others follow
	scale       float64   // the program's costs are this many times the task's
	encoded     int       // how many variables are the encoding's own
	taskActions int
	done        expr // 1 where a solution is a whole plan

	// For a numeric task.
	counts  map[Var]Var // for x(a,t), how often the action runs, where that can pass 1
	relaxed bool        // a product is left free
}

// Implication is a row that holds only where a variable of 0 or 1 has one value: Σ Value[i]·Index[i] ≥ Least.
type Implication struct {
	When  Var
	Is    bool
	Index []Var
	Value []float64
	Least float64
	// M is how far the sum can fall short of Least elsewhere. It is infinite where no bound is known.
	M    float64
	Name string
}

// CostScale returns how many units of the program's costs make one of the problem's.
func (m *Model) CostScale() int64 { return int64(m.scale) }

// WriteLP writes the program in the LP format, with costs as the task states them.
func (m *Model) WriteLP(w io.Writer) error { return m.write(w, (*mip.Model).WriteLP) }

// WriteMPS is like WriteLP, in the free MPS format.
func (m *Model) WriteMPS(w io.Writer) error { return m.write(w, (*mip.Model).WriteMPS) }

func (m *Model) write(w io.Writer, format func(*mip.Model, io.Writer) error) error {
	p := *m.Program.sparse()
	p.Cost = slices.Clone(p.Cost)
	for v := range p.Cost {
		p.Cost[v] /= m.scale
	}
	p.RowLower, p.RowUpper, p.RowStart = slices.Clip(p.RowLower), slices.Clip(p.RowUpper), slices.Clip(p.RowStart)
	p.Index, p.Value, p.RowNames = slices.Clip(p.Index), slices.Clip(p.Value), slices.Clip(p.RowNames)
	bounded := !m.relaxed
	for _, row := range m.Implications {
		added := p.AddImplication(mip.Implication(row))
		bounded = bounded && added
	}
	if !bounded {
		return fmt.Errorf("%w that can be written: %s", ErrNoModel, cmp.Or(m.Unbounded, "its fluents can grow too large within this horizon"))
	}
	return format(&p, w)
}

// count returns the variable that says how often an action runs, given its x(a,t).
func (m *Model) count(x Var) Var {
	if count, repeats := m.counts[x]; repeats {
		return count
	}
	return x
}

func (m *Model) times(values []float64, x Var) int {
	return int(math.Ceil(min(values[m.count(x)], math.MaxInt32) - 0.5))
}

// Actions returns how many actions a solution runs. Where they repeat, that can be far more than it has variables.
func (m *Model) Actions(values []float64) int {
	total := 0
	for t, actions := range m.actions {
		for i := range actions {
			total += m.times(values, m.first[t]+Var(i))
		}
	}
	return total
}

// ActionVar returns the variable that is 1 where an action runs in a step,
// counted from 0. There is none, and so the action does not run there, if the
// planning graph shows that it cannot, or that the goal has no use for it.
func (m *Model) ActionVar(action, step int) (_ Var, exists bool) {
	if step < 0 || step >= len(m.actions) {
		return 0, false
	}
	i := slices.Index(m.actions[step], int32(action))
	if i < 0 {
		return 0, false
	}
	return m.first[step] + Var(i), true
}

// StepActions returns the actions that have a variable in a step.
func (m *Model) StepActions(step int) []int32 { return slices.Clone(m.actions[step]) }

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

// Steps returns the actions of each step of a solution, without the empty steps. An action that repeats is there so many times.
func (m *Model) Steps(values []float64) [][]int {
	steps := [][]int{}
	for t, actions := range m.actions {
		var step []int
		for i, a := range actions {
			for range m.times(values, m.first[t]+Var(i)) {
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
func (m *Model) Complete(values []float64) bool { return m.done.Value(values) > 0.5 }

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
	for _, count := range m.counts {
		fixed.Upper[count] = 0
	}
	for t, step := range steps {
		for _, a := range step {
			v, exists := m.ActionVar(a, t)
			if !exists {
				return nil
			}
			fixed.Lower[v], fixed.Upper[v] = 1, 1
			if count := m.count(v); count != v {
				fixed.Lower[count]++
				fixed.Upper[count] = fixed.Lower[count]
			}
		}
	}
	return &fixed
}
