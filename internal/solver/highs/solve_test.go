package highs

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

func library(t testing.TB) *Library {
	t.Helper()
	lib, err := Open(t.Context(), func(s string) { t.Log(s) })
	if err != nil {
		t.Fatal(err)
	}
	return lib
}

// randomModel returns a small model over binary variables, often infeasible.
func randomModel(r *rand.Rand) *mip.Model {
	m := new(mip.Model)
	vars := r.IntN(9)
	for range vars {
		m.AddVar(0, 1, float64(1_000_000*r.IntN(2)+r.IntN(9)-3), true)
	}
	for range r.IntN(5) {
		var terms []mip.Term
		for _, v := range r.Perm(vars)[:r.IntN(vars+1)] {
			terms = append(terms, mip.Term{Var: mip.Var(v), Coef: []float64{-1, 1, 1, 2}[r.IntN(4)]})
		}
		lower := float64(r.IntN(4) - 1)
		m.AddRow(lower, lower+[]float64{0, 1, mip.Inf}[r.IntN(3)], terms)
	}
	return m
}

// enumerate returns the optimum of a model over binary variables, or +Inf.
func enumerate(m *mip.Model) float64 {
	best, values := math.Inf(1), make([]float64, m.NumVars())
	for bits := range 1 << len(values) {
		for v := range values {
			values[v] = float64(bits >> v & 1)
		}
		if checkSolution(m, values) == nil {
			best = min(best, objective(m, values))
		}
	}
	return best
}

// marketSplit returns a model whose solutions come at once and whose proof takes years.
func marketSplit() *mip.Model {
	m, r := new(mip.Model), rand.New(rand.NewPCG(1, 1))
	const items, rows = 70, 8
	for range items {
		m.AddVar(0, 1, 0, true)
	}
	for range rows {
		terms := []mip.Term{{Var: m.AddVar(0, mip.Inf, 1, false), Coef: 1}}
		sum := 0
		for v := range mip.Var(items) {
			weight := 1 + r.IntN(99)
			terms, sum = append(terms, mip.Term{Var: v, Coef: float64(weight)}), sum+weight
		}
		m.AddRow(float64(sum/2), float64(sum/2), terms)
	}
	return m
}

// triangle returns the vertex cover of a triangle: 2 in integers, 1.5 relaxed.
func triangle() *mip.Model {
	m := new(mip.Model)
	for v := range mip.Var(3) {
		m.AddVar(0, 1, 1, true)
		m.AddRow(1, mip.Inf, []mip.Term{{Var: v, Coef: 1}, {Var: (v + 1) % 3, Coef: 1}})
	}
	return m
}

func TestAgreesWithEnumerationSideBySide(t *testing.T) {
	lib := library(t)
	var wg sync.WaitGroup
	for seed := range uint64(4) {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(seed, 0))
			for range 100 {
				m := randomModel(r)
				want := enumerate(m)
				got, err := lib.Solve(t.Context(), m, mip.Options{})
				optimal := got.Status == mip.Optimal && got.Objective == want && got.Values != nil
				infeasible := got.Status == mip.Infeasible && math.IsInf(want, 1) && got.Values == nil
				if err != nil || !optimal && !infeasible || got.Bound != want {
					t.Errorf("%+v: got %+v, %v; want %g", m, got, err, want)
				}
			}
		})
	}
	wg.Wait()
}

func TestOptions(t *testing.T) {
	for name, c := range map[string]struct {
		options mip.Options
		want    float64
	}{
		"relaxed":          {mip.Options{Relax: true}, 1.5},
		"poor start":       {mip.Options{Start: []float64{1, 1, 1}}, 2},
		"best start":       {mip.Options{Start: []float64{1, 1, 0}}, 2},
		"infeasible start": {mip.Options{Start: []float64{0, 0, 0}}, 2},
		"negative seed":    {mip.Options{Seed: -7}, 2},
		"limits":           {mip.Options{TimeLimit: time.Hour, NodeLimit: 1000, AbsoluteGap: 0.1}, 2},
		"tuning": {mip.Options{Tuning: map[string]any{
			"presolve": "off", "mip_detect_symmetry": false, "mip_heuristic_effort": 0, "mip_pscost_minreliable": 2,
		}}, 2},
	} {
		got, err := library(t).Solve(t.Context(), triangle(), c.options)
		if err != nil || got.Status != mip.Optimal || math.Abs(got.Objective-c.want) > 1e-9 || got.Bound < c.want-0.11 {
			t.Errorf("%s: got %+v, %v; want %g", name, got, err, c.want)
		}
	}
}

func TestFaultsAreErrors(t *testing.T) {
	for name, spoil := range map[string]func(*mip.Model, *mip.Options){
		"unbounded":        func(m *mip.Model, _ *mip.Options) { m.AddVar(0, mip.Inf, -1, true) },
		"unknown variable": func(m *mip.Model, _ *mip.Options) { m.Index[0] = 3 },
		"short slice":      func(m *mip.Model, _ *mip.Options) { m.Upper = nil },
		"NaN":              func(m *mip.Model, _ *mip.Options) { m.Value[0] = math.NaN() },
		"partial start":    func(_ *mip.Model, o *mip.Options) { o.Start = []float64{1} },
		"unknown option":   func(_ *mip.Model, o *mip.Options) { o.Tuning = map[string]any{"haste": true} },
	} {
		m, o := triangle(), mip.Options{}
		spoil(m, &o)
		if got, err := library(t).Solve(t.Context(), m, o); err == nil || got.Status != mip.Stopped {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestDoubtfulVerdictsAreErrors(t *testing.T) {
	cover := []float64{1, 1, 0}
	for name, c := range map[string]struct {
		known []float64
		verdict
	}{
		"unknown status":        {nil, verdict{status: 15}},
		"optimal without proof": {nil, verdict{status: modelOptimal}},
		"broken row":            {nil, verdict{status: modelOptimal, values: []float64{1, 0, 0}}},
		"false optimum":         {cover, verdict{status: modelOptimal, values: []float64{1, 1, 1}}},
		"false infeasibility":   {cover, verdict{status: modelInfeasible}},
	} {
		s := solve{model: triangle(), integer: true, best: mip.Result{Values: c.known, Objective: 2}}
		if err := s.conclude(c.verdict); err == nil || s.best.Status != mip.Stopped {
			t.Errorf("%s: got %+v, %v", name, s.best, err)
		}
	}
}

func TestLimitsStop(t *testing.T) {
	for _, o := range []mip.Options{{TimeLimit: 50 * time.Millisecond}, {NodeLimit: 1}, {FirstSolution: true}} {
		got, err := library(t).Solve(t.Context(), marketSplit(), o)
		if err != nil || got.Status != mip.Stopped || o.FirstSolution && got.Values == nil {
			t.Errorf("%+v: got %+v, %v", o, got, err)
		}
	}
}

func TestCancelKeepsTheBestAndFreesTheSolve(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last []float64
	bound := math.Inf(-1)
	cancelOnceBothAreKnown := func() {
		if last != nil && !math.IsInf(bound, -1) {
			cancel()
		}
	}
	got, err := library(t).Solve(ctx, marketSplit(), mip.Options{
		OnSolution: func(values []float64) { last = values; cancelOnceBothAreKnown() },
		OnBound:    func(b float64) { bound = b; cancelOnceBothAreKnown() },
	})
	if err != nil || got.Status != mip.Stopped || !slices.Equal(got.Values, last) || got.Bound != bound {
		t.Errorf("got %+v, %v; want the values %v and the bound %g", got, err, last, bound)
	}
	for running := true; running; time.Sleep(time.Millisecond) {
		running = false
		handlers.Range(func(_, _ any) bool { running = true; return false })
	}
}

func TestEndedContextReturnsTheStart(t *testing.T) {
	lib := library(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got, err := lib.Solve(ctx, triangle(), mip.Options{Start: []float64{1, 1, 1}})
	if err != nil || got.Status != mip.Stopped || got.Objective != 3 || !math.IsInf(got.Bound, -1) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// BenchmarkSolve compares builds of the library: set IPPLAN_HIGHS to each.
func BenchmarkSolve(b *testing.B) {
	lib, m := library(b), marketSplit()
	for b.Loop() {
		if _, err := lib.Solve(b.Context(), m, mip.Options{NodeLimit: 2000}); err != nil {
			b.Fatal(err)
		}
	}
}
