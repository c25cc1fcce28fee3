// Package potentials finds a heuristic that is a sum of one weight for each value of a state, by a linear program
// (Pommerening, Helmert, Röger and Seipp, AAAI 2015). Mutexes narrow down the values that an operator or the goal
// leaves open (Fišer, Horčík and Komenda, ICAPS 2020). The solver only proposes weights: they are checked in integers.
package potentials

import (
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// Function is a heuristic that is admissible and consistent on the states of plans. Other states may get any estimate.
// It is read-only, and safe for concurrent use.
type Function struct {
	// Weights has one for each value of each variable. A weight of denominator stands for a cost of 1.
	Weights     [][]int64
	denominator int64
}

// Zero returns the function that knows nothing.
func Zero(t *finite.Task) *Function {
	f := &Function{Weights: make([][]int64, len(t.Variables)), denominator: 1}
	for v := range f.Weights {
		f.Weights[v] = make([]int64, t.Variables[v].Size())
	}
	return f
}

// Estimate returns the heuristic value of a state.
func (f *Function) Estimate(values []int32) pddl.Cost { return f.Cost(f.Sum(values)) }

// Sum returns the potential of a state: the sum of the weights of its values.
func (f *Function) Sum(values []int32) (potential int64) {
	for v, value := range values {
		potential += f.Weights[v][value]
	}
	return potential
}

// Cost returns the heuristic value of a potential.
func (f *Function) Cost(potential int64) pddl.Cost {
	return pddl.Cost((max(potential, 0) + f.denominator - 1) / f.denominator)
}

// Scale returns a cost in the units of the weights. An action lowers the potential by no
// more than that. The result is at most about [ground.Uncountable], which no action comes near.
func (f *Function) Scale(cost pddl.Cost) int64 {
	return min(int64(cost), int64(ground.Uncountable)/f.denominator) * f.denominator
}
