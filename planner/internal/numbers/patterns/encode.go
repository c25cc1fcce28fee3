package patterns

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

type expr = modeling.Expr

// maxActions bounds the length of a plan.
const maxActions = 1_000_000

// slot is a place in a pattern, where an action runs between least and most times in a row.
type slot struct {
	action      int
	least, most float64
}

// program is the integer program of a pattern.
type program struct {
	model   mip.Model
	actions []int
	counts  []expr
	// fixedCost is what every solution costs on top of the objective.
	fixedCost float64
}

// encoder follows the state through a pattern.
type encoder struct {
	modeling.Builder
	*Catalog
	program *program
	facts   []expr
	values  []expr
	// sure caches conditions for the state at hand.
	sure map[grounding.Literal]expr
}

// encode returns nil if the pattern plainly has no plan, or if its program has more than so many coefficients, and then says which.
func (c *Catalog) encode(ctx context.Context, pattern []slot, maxNonzeros int) (_ *program, tooLarge bool) {
	p, start := &program{}, c.Start()
	e := &encoder{Builder: modeling.Builder{Model: &p.model, MaxM: modeling.MaxBound}, Catalog: c, program: p, sure: map[grounding.Literal]expr{}}
	for f := range grounding.Fact(len(c.Logic.Facts)) {
		e.facts = append(e.facts, modeling.Truth(start.Holds(f.True())))
	}
	for _, value := range start.Values {
		e.values = append(e.values, modeling.Constant(value))
	}
	for _, s := range pattern {
		before := len(p.model.Index)
		e.add(s)
		work.Of(ctx).Spend(work.Units(2000 + 400*(len(p.model.Index)-before)))
		if len(p.model.Index) > maxNonzeros || ctx.Err() != nil {
			return nil, true
		}
	}
	for _, l := range c.Logic.Goal {
		e.precondition(e.occur(&numeric.Action{}, 1, 1), l)
	}
	if e.Refuted {
		return nil, false
	}
	return p, false
}

// sequence returns the actions of a solution, or nil if they are too many.
func (p *program) sequence(values []float64) []int {
	var sequence []int
	for i, a := range p.actions {
		times := int(max(0, math.Round(p.counts[i].Value(values))))
		if len(sequence)+times > maxActions {
			return nil
		}
		sequence = append(sequence, slices.Repeat([]int{a}, times)...)
	}
	return sequence
}

// occurrence is a slot in the program.
type occurrence struct {
	*numeric.Action
	count expr
	// runs is 1 where the count is not 0. Its variable is made on first use, as many slots need none.
	runs        func() expr
	least, most float64
}

// add puts a slot at the end, unless its action cannot apply there.
func (e *encoder) add(s slot) {
	a := &e.Actions[s.action]
	most := min(s.most, e.room(s.action))
	if most < max(s.least, 1) {
		e.Refuted = e.Refuted || s.least > 0
		return
	}
	o := e.occur(a, s.least, most)
	e.program.actions, e.program.counts = append(e.program.actions, s.action), append(e.program.counts, o.count)
	e.pay(o.count.Times(float64(a.Cost)))
	for i := range a.Charges {
		e.pay(e.total(o, a.Charges[i].When, &a.Charges[i].Amount))
	}
	after, slopes := e.update(o), make([]expr, len(a.Pre))
	for i, l := range a.Pre {
		if e.Comparison(l.Fact()) != nil && most > 1 {
			slopes[i] = e.slope(a, l)
		}
		if _, steepest := e.Range(slopes[i]); steepest > 0 || slopes[i].Is(0) {
			e.precondition(o, l)
		}
	}
	facts := e.effects(o)
	for i := range a.Updates {
		e.values[a.Updates[i].Fluent] = after[i]
	}
	for i, l := range a.Pre { // at the last repeat
		if least, _ := e.Range(slopes[i]); least < 0 {
			e.require(o, e.margin(l).Minus(slopes[i]))
		}
	}
	for _, f := range facts {
		e.facts[f.fact] = f.holds
	}
	clear(e.sure)
}

// room returns how often an action can run at most, from the state at hand.
func (e *encoder) room(action int) float64 {
	a, room := &e.Actions[action], 1.0
	if e.rolls[action] {
		room = mip.Inf
	}
	for _, l := range a.Pre {
		if e.Comparison(l.Fact()) == nil && !e.Logic.Derived(l) && e.holds(l).Is(0) {
			return 0
		}
	}
	for _, l := range a.Pre {
		if e.Comparison(l.Fact()) == nil {
			continue
		}
		_, margin := e.Range(e.margin(l))
		if margin < 0 {
			return 0
		}
		if room > 1 {
			if _, slope := e.Range(e.slope(a, l)); slope < 0 {
				room = min(room, 1+math.Floor(margin/-slope))
			}
		}
	}
	return room
}

func (e *encoder) occur(a *numeric.Action, least, most float64) occurrence {
	o := occurrence{Action: a, count: modeling.Constant(most), least: least, most: most}
	if least < most {
		o.count = modeling.Variable(e.AddVar(least, most, 0, true, "times"))
	}
	o.runs = sync.OnceValue(func() expr {
		switch {
		case least > 0:
			return modeling.Constant(1)
		case most == 1:
			return o.count
		}
		runs := e.Binary("runs")
		e.AtMost(o.count.Minus(runs.Times(most)), 0, "repeat")
		e.AtMost(runs.Minus(o.count), 0, "repeat")
		return runs
	})
	return o
}

func (e *encoder) pay(cost expr) {
	e.program.fixedCost += cost.Offset
	for _, t := range cost.Terms {
		e.Model.Cost[t.Var] += t.Coef
	}
}
