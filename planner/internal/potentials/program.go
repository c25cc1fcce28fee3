package potentials

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// maxCost is the most units that the solver sees of a cost.
	maxCost = 1 << 20
	// maxShown is the most that it sees of a weight. Far beyond, its tolerances fail.
	maxShown = 1 << 24
	// initialShare is what the initial state counts for in the objective, beside all samples together.
	initialShare = 100
	// weightRange is the greatest weight over the greatest cost.
	weightRange = 1000
	// bytesPerNonzero is about what the simplex method takes for each coefficient.
	bytesPerNonzero = 300
)

// Find returns weights that are highest in the initial state, and then in the mean over a sample of states.
// It returns nil if the solver fails, memory is refused, or ctx ends.
func Find(ctx context.Context, t *finite.Task, solver mip.Solver, seed uint64) *Function {
	meter, nonzeros := work.Of(ctx), t.Values()
	for i := range t.Operators {
		nonzeros += 1 + 2*(len(t.Operators[i].Effects)+len(t.Operators[i].Conditional))
	}
	if granted := meter.Hold(bytesPerNonzero * int64(nonzeros)); !granted {
		return nil
	}
	defer meter.Hold(0)
	c := constrain(ctx, t)
	if ctx.Err() != nil {
		return nil
	}
	unit := c.unit()
	model := c.program(t, unit)
	if granted := meter.Hold(bytesPerNonzero * int64(len(model.Index)+model.NumRows())); !granted {
		return nil
	}
	// Presolve finds little here, and cannot be paused.
	options := mip.Options{Relax: true, Tuning: map[string]any{"presolve": "off"}}
	for i, share := range shares(ctx, t, seed) {
		model.Cost[i] = -share
	}
	for v, value := range t.Init {
		model.Cost[t.Index(finite.Assignment{Var: int32(v), Value: value})] -= initialShare
	}
	result, err := solver.Solve(ctx, model, options)
	if err != nil || result.Status != mip.Optimal {
		return nil
	}
	return c.round(ctx, t, unit, result.Values[:t.Values()])
}

// unit is the common factor of the costs, or more where they would still be too large.
func (c *constraints) unit() pddl.Cost {
	var common, highest pddl.Cost
	for _, r := range c.rows {
		common, highest = divisor.Common(common, r.cost), max(highest, r.cost)
	}
	return max(common, (highest+maxCost-1)/maxCost, 1)
}

// program has a variable for each weight, and then one for the highest weight of each open set of values.
func (c *constraints) program(t *finite.Task, unit pddl.Cost) *mip.Model {
	// Dead ends would draw their weights up without end.
	limit := 1.0
	for _, r := range c.rows {
		limit = max(limit, float64(r.cost/unit))
	}
	limit = min(limit*weightRange, maxShown, float64(c.maxWeight/int64(unit)))
	model := &mip.Model{}
	for i := range int32(t.Values()) {
		if c.inGoal.Has(i) {
			model.AddVar(-limit, 0, 0, false)
		} else {
			model.AddVar(-limit, limit, 0, false)
		}
	}
	highest, sets := make([]mip.Var, len(c.changes)), numbering{}
	for i, made := range c.changes {
		highest[i] = made.before[0]
		if len(made.before) == 1 {
			continue
		}
		number, isNew := sets.of(made.before)
		highest[i] = int32(t.Values()) + number
		if isNew {
			model.AddVar(-limit, limit, 0, false)
			for _, value := range made.before {
				model.AddRow(0, mip.Inf, []mip.Term{{Var: highest[i], Coef: 1}, {Var: value, Coef: -1}})
			}
		}
	}
	var terms []mip.Term
	for _, r := range c.rows {
		terms = terms[:0]
		for _, i := range r.changes {
			terms = add(add(terms, highest[i], 1), c.changes[i].after, -1)
		}
		model.AddRow(-mip.Inf, float64(r.cost/unit), terms)
	}
	return model
}

func add(terms []mip.Term, v mip.Var, coefficient float64) []mip.Term {
	if i := slices.IndexFunc(terms, func(t mip.Term) bool { return t.Var == v }); i >= 0 {
		terms[i].Coef += coefficient
		return terms
	}
	return append(terms, mip.Term{Var: v, Coef: coefficient})
}
