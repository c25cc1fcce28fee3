package cdcl

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// whim is a guide that decides at random, or not at all.
type whim struct {
	solver *Unrolled
	random *rand.Rand
	n      int
}

func (w whim) Next(bool) (Lit, bool) {
	l := Lit(w.random.IntN(2 * w.n))
	return l, !w.solver.True(l) && !w.solver.False(l)
}

// randomPattern also returns the clauses that the pattern stands for.
func randomPattern(random *rand.Rand, period int) (p *Pattern, clauses [][]Lit) {
	p = NewPattern(period)
	for range 2 + random.IntN(6) {
		clause := []Lit{Lit(random.IntN(2 * period))}
		for range 1 + random.IntN(4) {
			clause = append(clause, Lit(random.IntN(4*period)))
		}
		clauses = append(clauses, slices.Clone(clause))
		p.Clause(clause...)
	}
	var lists [2][]Ranked
	var group []Lit
	for rank, v := range random.Perm(period) {
		l := Lit(2*v + random.IntN(2))
		for i := range lists {
			if random.IntN(2) == 0 {
				lists[i] = append(lists[i], Ranked{l, int32(rank)})
			}
		}
		if random.IntN(2) == 0 {
			for _, other := range group {
				clauses = append(clauses, []Lit{l.Not(), other.Not()})
			}
			group = append(group, l)
		}
	}
	for _, x := range lists[0] {
		for _, y := range lists[1] {
			if x.Rank < y.Rank {
				clauses = append(clauses, []Lit{x.Lit.Not(), y.Lit.Not()})
			}
		}
	}
	p.ExcludeLater(lists[0], lists[1])
	p.AtMostOne(group)
	p.Seal()
	return p, clauses
}

func TestUnrolledAgreesWithBruteForce(t *testing.T) {
	const period, n, seeds = 4, 11, 1000
	feasible := 0
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 2))
		p, clauses := randomPattern(random, period)
		given := []Lit{Lit(random.IntN(2 * n)), Lit(random.IntN(2 * n))}
		satisfied := func(holds func(Lit) bool) bool {
			for _, clause := range clauses {
				for base := Lit(0); base < 2*n; base += 2 * period {
					if !slices.ContainsFunc(clause, func(l Lit) bool { return l+base >= 2*n || holds(l+base) }) {
						return false
					}
				}
			}
			return holds(given[0]) && holds(given[1])
		}
		want := false
		for bits := 0; bits < 1<<n && !want; bits++ {
			want = satisfied(func(l Lit) bool { return bits>>l.variable()&1 != int(l&1) })
		}
		u, status := p.Unroll(t.Context(), n, given), mip.Stopped
		for status == mip.Stopped {
			status = u.Search(t.Context(), Round{Conflicts: 1, Guide: whim{u, random, n}, ActiveFirst: random.IntN(2) == 0})
		}
		if got := status == mip.Optimal; got != want || got && !satisfied(u.True) {
			t.Fatalf("seed %d: feasible is %v, want %v, or the solution breaks a clause", seed, got, want)
		} else if got {
			feasible++
		}
	}
	if feasible < seeds/10 || feasible > seeds*9/10 {
		t.Errorf("%d of %d formulas are feasible, which tests too little of one side", feasible, seeds)
	}
}
