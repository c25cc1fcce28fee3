package optiplan

import (
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/solver/modeling"
)

// sideConstraints, for each limit:
//
//	Σ weight(f) holds(f,t−1) + Σ weight(a) x(a,t) ≤ max
func (b *builder) sideConstraints(t int) {
	for _, limit := range b.task.Limits {
		var load expr
		most := 0
		for _, w := range limit.Actions {
			if v := b.x[w.Index]; v >= 0 {
				load.Terms = append(load.Terms, mip.Term{Var: v, Coef: float64(w.Amount)})
				most += w.Amount
			}
		}
		if most == 0 {
			continue // no action can raise it
		}
		parts := []expr{load}
		for _, w := range limit.Facts {
			if holds := b.holds[t][w.Index]; !holds.Is(0) {
				parts = append(parts, holds.Times(float64(w.Amount)))
				most += w.Amount
			}
		}
		if most > limit.Max {
			b.AtMost(modeling.Sum(parts...), float64(limit.Max), "limit", limit.Name, t+1)
		}
	}
}
