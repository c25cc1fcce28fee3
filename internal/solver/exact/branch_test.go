package exact_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// Three switches put rows in force on two counts.
func TestBranchAgreesWithBruteForce(t *testing.T) {
	t.Parallel()
	solver, err := highs.Open(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range tasktest.Seeds(30) {
		dice, m := rand.New(rand.NewPCG(seed, 0)), &mip.Model{}
		for _, most := range []float64{1, 1, 1, 7, 7} {
			m.AddVar(0, most, float64(dice.IntN(4)), true)
		}
		rows := make([]mip.Implication, 6)
		for i := range rows {
			factors := []float64{float64(dice.IntN(7) - 3), float64(1 + dice.IntN(3))}
			rows[i] = mip.Implication{When: dice.Int32N(3), Is: dice.IntN(2) == 0, Index: []mip.Var{3, 4}, Value: factors, Least: float64(dice.IntN(22) - 4), M: mip.Inf}
		}
		want := int64(mip.NoLimit)
		for bits := range 1 << 9 {
			values := []float64{float64(bits & 1), float64(bits >> 1 & 1), float64(bits >> 2 & 1), float64(bits >> 3 & 7), float64(bits >> 6)}
			if !slices.ContainsFunc(rows, func(row mip.Implication) bool { return row.BrokenBy(values) }) {
				want = min(want, mip.WholeCost(m, values))
			}
		}
		got, err := exact.Branch(context.Background(), solver, m, rows, mip.NoLimit, exact.Options{})
		if err != nil || got.Bound != want || got.Status == mip.Stopped || got.Status == mip.Optimal && got.Cost != want {
			t.Fatalf("seed %d: got %+v, %v; want %d", seed, got, err, want)
		}
	}
}
