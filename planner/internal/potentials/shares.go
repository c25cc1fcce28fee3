package potentials

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

const (
	samples    = 2000
	meanLength = 40 // of a walk
)

// shares returns, for each value, the part of the states on random walks that have it (Seipp, Pommerening and
// Helmert, ICAPS 2015). They only steer the objective, so the walks may ignore derived conditions and conditional effects.
func shares(ctx context.Context, t *finite.Task, seed uint64) []float64 {
	shares, random := make([]float64, t.Values()), rand.New(rand.NewPCG(seed, 1))
	watching, free := watchers(t)
	state := slices.Clone(t.Init)
	var candidates []*finite.Operator
	for i := 0; i < samples && ctx.Err() == nil; i++ {
		candidates = append(candidates[:0], free...)
		for v, value := range state {
			index := t.Index(finite.Assignment{Var: int32(v), Value: value})
			shares[index] += 1.0 / samples
			candidates = append(candidates, watching[index]...)
		}
		work.Of(ctx).Spend(work.Units(10 * (len(state) + len(candidates))))
		candidates = slices.DeleteFunc(candidates, func(op *finite.Operator) bool {
			return slices.ContainsFunc(op.Pre, func(a finite.Assignment) bool { return state[a.Var] != a.Value })
		})
		if len(candidates) == 0 || random.IntN(meanLength) == 0 {
			copy(state, t.Init)
			continue
		}
		for _, e := range candidates[random.IntN(len(candidates))].Effects {
			state[e.Var] = e.Value
		}
	}
	return shares
}

// watchers lists each operator under one value of its precondition, or as free.
func watchers(t *finite.Task) (watching [][]*finite.Operator, free []*finite.Operator) {
	watching = make([][]*finite.Operator, t.Values())
	for i := range t.Operators {
		op := &t.Operators[i]
		if len(op.Pre) == 0 {
			free = append(free, op)
			continue
		}
		rarest := slices.MaxFunc(op.Pre, func(a, b finite.Assignment) int { return t.Variables[a.Var].Size() - t.Variables[b.Var].Size() })
		watching[t.Index(rarest)] = append(watching[t.Index(rarest)], op)
	}
	return watching, free
}
