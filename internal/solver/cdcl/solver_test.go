package cdcl

import (
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

func satisfies(m *mip.Model, value func(mip.Var) float64) bool {
	for r := range m.NumRows() {
		sum := 0.0
		vars, coefs := m.Row(r)
		for i, v := range vars {
			sum += coefs[i] * value(v)
		}
		if sum < m.RowLower[r] || sum > m.RowUpper[r] {
			return false
		}
	}
	return true
}

func binaries(n int) *mip.Model {
	m := &mip.Model{}
	for range n {
		m.AddVar(0, 1, 0, true)
	}
	return m
}

// solve works in small slices, as the planner does.
func solve(t *testing.T, m *mip.Model) bool {
	t.Helper()
	for s := New(m); ; {
		switch r := s.Solve(t.Context(), 1000); {
		case r.Status == mip.Stopped:
		case r.Status == mip.Optimal && !satisfies(m, func(v mip.Var) float64 { return r.Values[v] }):
			t.Fatal("the solution breaks a row")
		default:
			return r.Status == mip.Optimal
		}
	}
}

func randomRow(random *rand.Rand, n, size int, heavy bool) (terms []mip.Term) {
	for _, v := range random.Perm(n)[:size] {
		coef := float64(2*random.IntN(2) - 1)
		if heavy {
			coef *= float64(1 + random.IntN(3))
		}
		terms = append(terms, mip.Term{Var: mip.Var(v), Coef: coef})
	}
	return terms
}

func TestAgreesWithBruteForce(t *testing.T) {
	const n = 11
	feasible := 0
	for seed := range uint64(1500) {
		random, m := rand.New(rand.NewPCG(seed, 0)), binaries(n)
		for range 6 + random.IntN(10) {
			terms, least := randomRow(random, n, 3+random.IntN(5), random.IntN(3) == 0), 0.0
			for _, term := range terms {
				least += min(term.Coef, 0)
			}
			m.AddRow(least+float64(random.IntN(3)), least+float64(1+random.IntN(12)), terms)
		}
		want := false
		for bits := 0; bits < 1<<n && !want; bits++ {
			want = satisfies(m, func(v mip.Var) float64 { return float64(bits >> v & 1) })
		}
		if got := solve(t, m); got != want {
			t.Fatalf("seed %d: feasible is %v, want %v", seed, got, want)
		} else if got {
			feasible++
		}
	}
	if feasible < 200 || feasible > 1300 {
		t.Errorf("%d of 1500 programs are feasible, which tests too little of one side", feasible)
	}
}

// These take thousands of conflicts, so that clauses are forgotten on the way.
func TestFindsPlantedSolutions(t *testing.T) {
	const n = 220
	for seed := range uint64(12) {
		random, m := rand.New(rand.NewPCG(seed, 1)), binaries(n)
		planted := random.Perm(n)
		for m.NumRows() < 43*n/10 {
			terms, least := randomRow(random, n, 3, false), 0.0
			var sum, mirrored float64 // with its opposite planted too, signs give nothing away
			for _, term := range terms {
				least += min(term.Coef, 0)
				sum += term.Coef * float64(planted[term.Var]&1)
				mirrored += term.Coef * float64(1-planted[term.Var]&1)
			}
			if sum > least && mirrored > least {
				m.AddRow(least+1, mip.Inf, terms)
			}
		}
		if !solve(t, m) {
			t.Fatalf("seed %d: a planted solution was missed", seed)
		}
	}
}

func TestRefusesWhatIsNotZeroOne(t *testing.T) {
	wide, fractional := binaries(1), binaries(1)
	wide.AddVar(0, 2, 0, true)
	fractional.AddRow(0, 1, []mip.Term{{Coef: 0.5}})
	if New(wide) != nil || New(fractional) != nil {
		t.Error("a program that is not 0-1 was accepted")
	}
}
