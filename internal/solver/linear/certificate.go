package linear

import (
	"context"
	"math"
	"math/big"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// finestScale is about where the solver's own errors begin to show.
	finestScale = 1 << 30
	// maxSum keeps the sums for a variable far from overflow.
	maxSum = 1 << 60
	// usualCoef is the size of coefficient that the scale always leaves room for.
	usualCoef = 1000
)

// certificate proves, for each solution x whose cost is below the limit:
//
//	scale · weight · cost(x) ≥ total + Σ max(reduced, 0) · x
//
// For whole multipliers y ≥ 0 of the rows Ax ≥ b, reduced is scale · weight · c − yA, and total is yb less the most that
// negative reduced costs can take off. That is bounded since cost(x) < limit, if none belongs to a variable without cost.
type certificate struct {
	scale, limit int64
	total        big.Int
	reduced      []int64
	lossless     bool // no reduced cost is negative, so the limit plays no part
}

func (c *certificate) copy(from *certificate) {
	c.scale, c.limit, c.reduced = from.scale, from.limit, append(c.reduced[:0], from.reduced...)
	c.total.Set(&from.total)
}

// bound returns a cost, at most the limit, below which there is no solution.
func (c *certificate) bound() int64 {
	if c.total.Sign() <= 0 {
		return 0
	}
	bound := big.NewInt(c.scale - 1)
	bound.Add(bound, &c.total).Quo(bound, big.NewInt(c.scale))
	if !bound.IsInt64() {
		return c.limit
	}
	return min(bound.Int64(), c.limit)
}

// room returns the greatest reduced cost that a variable can have, and be used in a solution below a limit.
func (c *certificate) room(limit int64) (_ int64, known bool) {
	if c.total.Sign() <= 0 || limit > c.limit {
		return 0, false
	}
	room := product(limit-1, c.scale)
	room.Sub(room, &c.total)
	return room.Int64(), room.IsInt64()
}

func product(a, b int64) *big.Int {
	n := big.NewInt(a)
	return n.Mul(n, big.NewInt(b))
}

// certify makes a certificate from duals, with weight 1, or from a ray, with weight 0. At worst its total is 0.
func (p *Program) certify(ctx context.Context, c *certificate, duals []float64, weight, limit int64) {
	c.total.SetInt64(0)
	c.limit = limit
	var y []int64
	c.scale, y = p.round(duals, p.hasFree || weight == 0)
	if y == nil {
		return
	}
	c.reduced = c.reduced[:0]
	for _, cost := range p.costs {
		c.reduced = append(c.reduced, c.scale*weight*cost)
	}
	terms := 4 * len(p.costs)
	for r, e := range p.rows {
		if y[r] > 0 {
			c.charge(e.Row, y[r])
			terms += 2*len(e.Vars) + 100
		}
	}
	work.Of(ctx).Spend(work.Units(terms))
	if !p.repair(ctx, c, y) {
		return
	}
	// The variable that loses most for its cost could take up all of the limit.
	loss, cost := int64(0), int64(1)
	for _, v := range p.vars {
		if c.reduced[v] < 0 && product(-c.reduced[v], cost).Cmp(product(loss, p.costs[v])) > 0 {
			loss, cost = -c.reduced[v], p.costs[v]
		}
	}
	c.lossless = loss == 0
	c.total.Div(product(-loss, limit), big.NewInt(cost))
	for r, e := range p.rows {
		if y[r] > 0 && e.Least != 0 {
			c.total.Add(&c.total, product(y[r], e.Least))
		}
	}
}

func (c *certificate) charge(row *Row, y int64) {
	for i, v := range row.Vars {
		c.reduced[v] -= y * int64(row.Coefs[i])
	}
}

// round makes the duals whole, in as fine a scale as is safe. They are nil if none is.
func (p *Program) round(duals []float64, exactly bool) (scale int64, y []int64) {
	sum := float64(maxCost)
	for r, dual := range duals {
		largest := int32(usualCoef)
		if dual > 0 {
			largest = max(largest, p.rows[r].largestCoef())
		}
		sum += math.Abs(dual) * float64(largest)
	}
	most := min(maxSum/sum, finestScale)
	if math.IsNaN(most) || most < 1 {
		return 1, nil
	}
	scale = int64(most)
	if exactly {
		scale -= scale % commonDenominator(duals, scale)
	}
	y = make([]int64, len(duals))
	for r, dual := range duals {
		if dual > 0 && p.rows[r].role != withdrawn {
			y[r] = int64(math.Round(dual * float64(scale)))
		}
	}
	return scale, y
}

// commonDenominator returns a number, at most the one given, that makes as many of the fractions whole as it can.
// A variable without cost needs that, for it often has a reduced cost of just 0.
func commonDenominator(fractions []float64, most int64) int64 {
	const noise = 1e-10
	common := int64(1)
	for _, x := range fractions {
		// These are the denominators of the convergents of a continued fraction.
		scaled := math.Abs(x) * float64(common)
		before, last := 0.0, 1.0
		for rest := scaled; last <= float64(most/common); {
			if math.Abs(scaled*last-math.Round(scaled*last)) <= noise*last*float64(common) {
				common *= int64(last)
				break
			}
			rest = 1 / (rest - math.Floor(rest))
			before, last = last, math.Floor(rest)*last+before
		}
	}
	return common
}
