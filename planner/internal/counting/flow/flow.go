// Package flow has the rows that come from seeing a plan as a flow through the values of one variable, or of two
// (van den Briel, Benton, Kambhampati and Vossen, CP 2007). A row's variables are the counts of the operators.
//
// Derived conditions, the conditions of effects and side constraints are left out, which only adds plans.
package flow

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/mincut"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// Finder finds rows for one task.
type Finder struct {
	task  *finite.Task
	ctx   context.Context
	meter work.Meter

	changers  csr.Lists // for each variable, the operators with an effect on it
	uncertain []bool    // for each variable: a conditional effect sets it

	counts  []float64 // that rows are being found for
	network mincut.Network
}

// New prepares for a task. All the work of the Finder goes on ctx.
func New(ctx context.Context, task *finite.Task) *Finder {
	f := &Finder{task: task, ctx: ctx, meter: work.Of(ctx), uncertain: make([]bool, len(task.Variables))}
	f.network.Meter = f.meter
	f.changers = csr.Build(len(task.Variables), func(add func(key, item int32)) {
		for o := range task.Operators {
			for _, e := range task.Operators[o].Effects {
				add(e.Var, int32(o))
			}
			for _, e := range task.Operators[o].Conditional {
				f.uncertain[e.Then.Var] = true
			}
		}
	})
	return f
}

// StateEquation returns the state equation (Bonet, IJCAI 2013). For each assignment:
//
//	Σ count over its producers − Σ count over its consumers ≥ [it is a goal] − [it holds at the start]
func (f *Finder) StateEquation() (rows []*linear.Row) {
	t := f.task
	balance, consumed := make([]linear.Row, t.Values()), make([]bool, t.Values())
	for o := range t.Operators {
		op := &t.Operators[o]
		for _, e := range possibleEffects(op) {
			if !slices.Contains(op.Pre, e) {
				balance[t.Index(e)].Add(int32(o), 1)
			}
		}
		for _, p := range op.Pre {
			if finite.ValueIn(op.Effects, p.Var) >= 0 {
				balance[t.Index(p)].Add(int32(o), -1)
				consumed[t.Index(p)] = true
			}
		}
	}
	for _, g := range t.Goal {
		balance[t.Index(g)].Least = 1
	}
	for v, value := range t.Init {
		balance[t.Index(finite.Assignment{Var: int32(v), Value: value})].Least--
	}
	for fact := range balance {
		row := &balance[fact]
		if consumed[fact] || row.Least > 0 {
			rows = append(rows, row)
		}
	}
	f.meter.Spend(work.Units(120 * f.changers.Len()))
	return rows
}

// possibleEffects has the conditional effects too, each once.
func possibleEffects(op *finite.Operator) []finite.Assignment {
	effects := slices.Clip(op.Effects)
	for _, e := range op.Conditional {
		if !slices.Contains(effects, e.Then) {
			effects = append(effects, e.Then)
		}
	}
	return effects
}
