package linear

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// maxRepairs bounds the passes that change multipliers.
	maxRepairs = 50
	// maxRaise is the most by which raising one multiplier may change a reduced cost. That keeps those from overflow.
	maxRaise = 1 << 34
)

// repair changes multipliers until no variable without cost has a negative reduced cost, and reports whether it could.
func (p *Program) repair(ctx context.Context, c *certificate, y []int64) bool {
	gains := func(v int32) bool { return c.reduced[v] < 0 && p.isFree(v) }
	for range maxRepairs {
		if p.RaisesDuals && slices.ContainsFunc(p.vars, gains) {
			p.raise(ctx, c, y)
		}
		if !slices.ContainsFunc(p.vars, gains) {
			return true
		}
		terms := 0
		for r, e := range p.rows {
			if y[r] == 0 {
				continue
			}
			if excess := min(p.mends(c, e.Row, 1), y[r]); excess > 0 {
				y[r] -= excess
				c.charge(e.Row, -excess)
			}
			terms += 2 * len(e.Vars)
		}
		work.Of(ctx).Spend(work.Units(terms))
	}
	return false
}

func (p *Program) isFree(v int32) bool { return p.costs[v] == 0 && p.Allowed(v) }

// mends returns by how much a row's multiplier must move so that no free variable whose coefficient has that sign gains.
func (p *Program) mends(c *certificate, row *Row, sign int32) (step int64) {
	for i, v := range row.Vars {
		if coef := int64(sign * row.Coefs[i]); coef > 0 && c.reduced[v] < 0 && p.isFree(v) {
			step = max(step, (-c.reduced[v]-1)/coef+1)
		}
	}
	return step
}

// raise raises the multipliers where that mends some free variables, and the others can afford it.
func (p *Program) raise(ctx context.Context, c *certificate, y []int64) {
	terms := 0
	for r, e := range p.rows {
		terms += 2 * len(e.Vars)
		step := p.mends(c, e.Row, -1)
		if step == 0 || e.role == withdrawn || step > maxRaise/int64(e.largestCoef()) {
			continue
		}
		affordable := true
		for i, v := range e.Vars {
			if coef := int64(e.Coefs[i]); coef > 0 && p.isFree(v) && c.reduced[v] < step*coef {
				affordable = false
			}
		}
		if affordable {
			y[r] += step
			c.charge(e.Row, step)
		}
	}
	work.Of(ctx).Spend(work.Units(terms))
}
