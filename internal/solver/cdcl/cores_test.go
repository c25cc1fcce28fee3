package cdcl

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// randomCover asks for several of each of some sets of variables. Costs are 0, small or huge. Its first row is a landmark.
func randomCover(random *rand.Rand, n int) (m *mip.Model, options Cores) {
	m = binaries(n)
	for v := 0; v < n; {
		var kind []mip.Var
		cost := float64([]int64{0, 1, 1, 2, 7, 3e13 + random.Int64N(9)}[random.IntN(6)])
		for end := min(v+1+random.IntN(3), n); v < end; v++ {
			kind, m.Cost[v] = append(kind, mip.Var(v)), cost
		}
		options.Kinds = append(options.Kinds, kind)
	}
	landmark := random.Perm(len(options.Kinds))[:3]
	var terms []mip.Term
	for _, i := range landmark {
		for _, v := range options.Kinds[i] {
			terms = append(terms, mip.Term{Var: v, Coef: 1})
		}
	}
	m.AddRow(1, mip.Inf, terms)
	options.Landmarks = [][]int{landmark, landmark}[:random.IntN(3)]
	for range 4 + random.IntN(8) {
		terms := randomRow(random, n, 4+random.IntN(4), random.IntN(3) == 0)
		for i := range terms[2:] {
			terms[i].Coef = max(terms[i].Coef, -terms[i].Coef)
		}
		m.AddRow(float64(random.IntN(4)), mip.Inf, terms)
	}
	return m, options
}

func TestCoresReachTheLeastCost(t *testing.T) {
	const n = 11
	feasible := 0
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 2))
		m, options := randomCover(random, n)
		want, values := int64(mip.NoLimit), make([]float64, n)
		for bits := range 1 << n {
			for v := range values {
				values[v] = float64(bits >> v & 1)
			}
			if satisfies(m, func(v mip.Var) float64 { return values[v] }) {
				want = min(want, mip.WholeCost(m, values))
			}
		}
		best, bounds := int64(mip.NoLimit), []int64{}
		if want != mip.NoLimit {
			feasible++
			best = []int64{best, want, want + 1, want + 3}[seed%4]
		}
		options.Below = func() int64 { return best }
		options.OnBound = func(cost int64) { bounds = append(bounds, cost) }
		options.OnSolution = func(values []float64) {
			if !satisfies(m, func(v mip.Var) float64 { return values[v] }) {
				t.Fatalf("seed %d: a solution breaks a row", seed)
			}
			best = mip.WholeCost(m, values)
		}
		MinimizeByCores(t.Context(), m, options)
		if best != want || slices.Max(bounds) != want {
			t.Fatalf("seed %d: the cost is %d and the bounds are %v, want %d", seed, best, bounds, want)
		}
	}
	if feasible < 300 {
		t.Errorf("only %d programs are feasible", feasible)
	}
}
