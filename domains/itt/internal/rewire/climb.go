package rewire

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// grade ranks plans against a deadline: by how far they overrun it, then by cost, then by length.
type grade struct {
	steps, late int // the steps, but no fewer than the deadline; the actions in the last if that is late
	cost        int64
	length      int
}

func (p *Problem) grade(plan Plan, deadline int) grade {
	g := grade{steps: max(len(plan), deadline), cost: p.CostOf(plan), length: len(plan)}
	for _, step := range plan[min(deadline, len(plan)):] {
		g.late += len(step)
	}
	return g
}

func (g grade) compare(other grade) int {
	return cmp.Or(g.steps-other.steps, g.late-other.late, cmp.Compare(g.cost, other.cost), g.length-other.length)
}

func randomTaste(random *rand.Rand) Taste {
	taste := Taste{
		Thrift: 0.02 + 0.3*random.Float64(), Urgency: max(0, random.Float64()-0.4),
		Impatience: max(0, 0.3*random.Float64()-0.1), Noise: 0.03, Seed: random.Uint64(),
	}
	taste.Inward = taste.Thrift * (0.4 + random.Float64())
	return taste
}

// climb searches for the weights under which the descent plans a part best,
// by small random changes. It reports whether the part's plan got better.
func (p *Part) climb(ctx context.Context, random *rand.Rand, deadline, descents int) (improved bool) {
	d := NewDescender(&p.Problem)
	best := p.grade(p.Plan, deadline)
	taste := randomTaste(random)
	taste.Weights = slices.Repeat([]float64{1}, len(d.missing))
	current, kept := grade{steps: math.MaxInt32}, slices.Clone(taste.Weights)
	var late []int
	for range descents {
		plan, ok := d.Descend(ctx, taste, min(current.steps, 2*best.steps+10))
		if g := p.grade(plan, deadline); ok && g.compare(current) <= 0 && p.legal(plan) {
			current, late = g, late[:0]
			copy(kept, taste.Weights)
			for i, steps := range d.Finished {
				if steps > deadline {
					late = append(late, i)
				}
			}
			if g.compare(best) < 0 {
				best, p.Plan, improved = g, plan, true
			}
		}
		if len(kept) == 0 || ctx.Err() != nil {
			break
		}
		copy(taste.Weights, kept)
		for changes := 1 + random.IntN(2); changes > 0; changes-- {
			i, factor := random.IntN(len(kept)), math.Exp(0.7*random.NormFloat64())
			if len(late) > 0 && random.IntN(3) == 0 {
				i, factor = late[random.IntN(len(late))], max(factor, 1/factor)
			}
			taste.Weights[i] = min(max(taste.Weights[i]*factor, 1e-3), 1e3)
		}
	}
	return improved
}
