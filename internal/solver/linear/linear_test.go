package linear

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

const vars, most = 4, 3

func someRow(r *rand.Rand) *Row {
	row := &Row{Least: r.Int64N(4) - 1}
	for v := range int32(vars) {
		row.Add(v, r.Int32N(4)-1)
	}
	return row
}

// cheapest tries all small whole values.
func cheapest(costs []int64, rows []*Row) int64 {
	least, values := int64(mip.NoLimit), make([]float64, vars)
	for code := range int(math.Pow(most+1, vars)) {
		var cost int64
		for v := range values {
			values[v], cost = float64(code%(most+1)), cost+costs[v]*int64(code%(most+1))
			code /= most + 1
		}
		if !slices.ContainsFunc(rows, func(row *Row) bool { return row.Shortfall(values) > 0 }) {
			least = min(least, cost)
		}
	}
	return least
}

// liar spoils the duals, and calls some programs infeasible.
type liar struct {
	mip.Linear
	dice *rand.Rand
}

func (l liar) Solve(ctx context.Context) (mip.Vertex, error) {
	v, err := l.Linear.Solve(ctx)
	for i := range v.Duals {
		v.Duals[i] = []float64{v.Duals[i] * 1.001, v.Duals[i] + 1, -1, 1e17, v.Duals[i], v.Duals[i]}[l.dice.IntN(6)]
	}
	if l.dice.IntN(4) == 0 {
		v.Status = mip.Infeasible
	}
	return v, err
}

// Rows come and go. No bound is false, even with a solver that lies, and with an honest one each is that of the relaxation.
func TestBoundsHold(t *testing.T) {
	library, err := highs.Open(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range tasktest.Seeds(150) {
		r, honest := rand.New(rand.NewPCG(seed, 0)), seed%2 == 0
		costs, scale := make([]int64, vars), []int64{4, 100, 3e13}[r.IntN(3)]
		for v := range costs {
			costs[v] = r.Int64N(scale)
		}
		below := []int64{mip.NoLimit, 1 + r.Int64N(3*scale)}[r.IntN(2)]
		err := library.Keep(func(lp mip.Linear) error {
			if !honest {
				lp = liar{lp, r}
			}
			p, branches := New(lp, costs, below), []*Row{someRow(r), someRow(r), someRow(r)}
			p.RaisesDuals = seed%4 < 2
			var cuts []*Row
			for round := range 16 {
				if round%4 == 0 {
					cuts = append(cuts, someRow(r))
					p.Cut(cuts[len(cuts)-1])
				}
				assumed := branches[r.IntN(4):]
				p.Assume(t.Context(), assumed)
				s, err := p.Solve(t.Context(), below)
				if err != nil {
					return err
				}
				if least := cheapest(costs, slices.Concat(cuts, assumed)); s.Bound > least {
					t.Errorf("seed %d: the bound %d passes %d", seed, s.Bound, least)
				}
				if honest && s.Bound < below && (s.Values == nil || float64(s.Bound) < s.Cost*0.999-0.01) {
					t.Errorf("seed %d: the bound %d is weak for %+v", seed, s.Bound, s)
				}
				if s.Values != nil {
					p.Fix(t.Context(), below)
					p.Recall(t.Context())
				}
			}
			return nil
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}
