package exact_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// watched is HiGHS, and counts its solves. It refuses large numbers.
type watched struct {
	mip.Solver
	solves int
}

func newWatched(t *testing.T) *watched {
	library, err := highs.Open(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	return &watched{Solver: library}
}

func (w *watched) Solve(ctx context.Context, m *mip.Model, o mip.Options) (mip.Result, error) {
	w.solves++
	above := func(limit float64) func(float64) bool {
		return func(x float64) bool { return math.Abs(x) > limit }
	}
	if slices.ContainsFunc(m.Cost, above(1e6)) || slices.ContainsFunc(m.Value, above(1e4)) {
		return mip.Result{}, fmt.Errorf("the solver was shown large numbers: costs %v, rows %v", m.Cost, m.Value)
	}
	return w.Solver.Solve(ctx, m, o)
}

// covering is a random covering program. Some have a knapsack row of large numbers too.
func covering(random *rand.Rand) *mip.Model {
	const variables, rows = 15, 12
	m, prices := &mip.Model{}, tasktest.NewPrices(random, 1e15)
	covers := make([][]mip.Term, rows)
	for v := range variables {
		size := 2 + random.IntN(3)
		m.AddVar(0, 1, float64(prices.Of(int64(size))), true)
		for _, r := range random.Perm(rows)[:size] {
			covers[r] = append(covers[r], mip.Term{Var: mip.Var(v), Coef: 1})
		}
	}
	for _, terms := range covers {
		m.AddRow(float64(min(len(terms), 1)), mip.Inf, terms)
	}
	if weights := tasktest.NewPrices(random, 1e14); random.IntN(3) == 0 {
		var terms []mip.Term
		some := 0.0 // the weight of some solution, give or take one
		for v := range mip.Var(variables) {
			weight := float64(weights.Of(1+random.Int64N(5)) * (1 - 2*(random.Int64N(5)/4)))
			terms, some = append(terms, mip.Term{Var: v, Coef: weight}), some+weight*float64(random.IntN(2))
		}
		bounds := [][2]float64{{-mip.Inf, some}, {-mip.Inf, some - 1}, {some + 1, mip.Inf}, {some, some + 1000}}[random.IntN(4)]
		m.AddRow(bounds[0], bounds[1], terms)
	}
	return m
}

// feasible is exact, as every sum here is a whole number below 2^53.
func feasible(m *mip.Model, values []float64) bool {
	for r := range m.NumRows() {
		vars, coefs := m.Row(r)
		sum := 0.0
		for i, v := range vars {
			sum += coefs[i] * values[v]
		}
		if sum < m.RowLower[r] || sum > m.RowUpper[r] {
			return false
		}
	}
	return true
}

func bruteForce(m *mip.Model) int64 {
	least, values := int64(mip.NoLimit), make([]float64, m.NumVars())
	for bits := range 1 << len(values) {
		var cost int64
		for v := range values {
			values[v] = float64(bits >> v & 1)
			cost += int64(m.Cost[v]) * int64(bits>>v&1)
		}
		if cost < least && feasible(m, values) {
			least = cost
		}
	}
	return least
}

func TestAgreesWithBruteForce(t *testing.T) {
	solver := newWatched(t)
	seeds := []uint64{1177, 3563} // HiGHS gets these wrong if rows carry every digit
	for seed := range tasktest.Seeds(100) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		m := covering(rand.New(rand.NewPCG(seed, 0)))
		least, limits := bruteForce(m), []int64{mip.NoLimit}
		if least != mip.NoLimit {
			limits = append(limits, least, least+1, least+least/8+1)
		}
		for _, below := range limits {
			var highest int64
			got, err := exact.Unchecked(t.Context(), solver, m, below, exact.Options{OnBound: func(bound int64, _ exact.Method) { highest = bound }})
			switch {
			case err != nil:
			case highest > least:
				err = fmt.Errorf("a bound of %d was reported", highest)
			case least >= below:
				err = tasktest.Differ("status", got.Status, mip.Infeasible)
			default:
				err = cmp.Or(tasktest.Differ("status", got.Status, mip.Optimal), tasktest.Differ("cost", got.Cost, least),
					tasktest.Differ("bound", highest, least), tasktest.Differ("feasible", got.Values != nil && feasible(m, got.Values), true))
			}
			if err != nil {
				t.Errorf("seed %d, below %d, where the least is %d: %v", seed, below, least, err)
			}
		}
		if !reflect.DeepEqual(m, covering(rand.New(rand.NewPCG(seed, 0)))) {
			t.Errorf("seed %d: the model was changed", seed)
		}
	}
}

// nearTies is a covering program too large for brute force, in which many
// solutions differ in their last digits only. Its optimum comes from a table over the sets of rows.
func nearTies(random *rand.Rand) (_ *mip.Model, least int64) {
	const variables, rows = 28, 10
	m, factor := &mip.Model{}, int64(math.Pow(10, 5+9*random.Float64()))
	noise := []int64{3, factor / 3000, factor / 10}[random.IntN(3)]
	covers, sets := make([][]mip.Term, rows), make([]int, variables)
	for v := range mip.Var(variables) {
		size := 2 + random.IntN(3)
		m.AddVar(0, 1, float64(int64(size)*factor+random.Int64N(noise)), true)
		for _, offset := range append(random.Perm(rows - 1)[:size-1], -1) {
			r := (int(v) + 1 + offset) % rows
			covers[r], sets[v] = append(covers[r], mip.Term{Var: v, Coef: 1}), sets[v]|1<<r
		}
	}
	for _, terms := range covers {
		m.AddRow(1, mip.Inf, terms)
	}
	cheapest := make([]int64, 1<<rows)
	for open := 1; open < len(cheapest); open++ {
		cheapest[open] = mip.NoLimit
		for v, set := range sets {
			if open&set != 0 {
				cheapest[open] = min(cheapest[open], cheapest[open&^set]+int64(m.Cost[v]))
			}
		}
	}
	return m, cheapest[len(cheapest)-1]
}

func TestNearTiesAreToldApart(t *testing.T) {
	solver := newWatched(t)
	for seed := range tasktest.Seeds(40) {
		m, least := nearTies(rand.New(rand.NewPCG(seed, 0)))
		below := []int64{mip.NoLimit, least + 1, least + least/8}[seed%3]
		got, err := exact.Unchecked(t.Context(), solver, m, below, exact.Options{Options: mip.Options{Tuning: mip.Proving()}})
		if err != nil || got.Status != mip.Optimal || got.Cost != least {
			t.Errorf("seed %d: got %+v and %v, want the optimum %d", seed, got, err, least)
		}
	}
}

// faulty is a solver that goes wrong in one way.
type faulty func(*mip.Model) (mip.Result, error)

func (f faulty) Solve(_ context.Context, m *mip.Model, _ mip.Options) (mip.Result, error) {
	return f(m)
}

func TestAFaultOfTheSolverIsNoProof(t *testing.T) {
	m := oneOf(1, 5, 3, 4)
	m.Upper = []float64{1, 1, 1}
	for name, solver := range map[string]faulty{
		"a false refutation": func(*mip.Model) (mip.Result, error) { return mip.Result{Status: mip.Infeasible, Bound: mip.Inf}, nil },
		"a false optimum": func(*mip.Model) (mip.Result, error) {
			return mip.Result{Status: mip.Optimal, Values: []float64{0, 0, 1}, Objective: 4, Bound: 4}, nil
		},
		"a failure": func(*mip.Model) (mip.Result, error) { return mip.Result{}, errors.New("it broke") },
	} {
		var highest int64
		got, err := exact.Minimize(t.Context(), solver, m, mip.NoLimit, exact.Options{OnBound: func(bound int64, _ exact.Method) { highest = bound }})
		if err != nil || got.Status != mip.Optimal || got.Cost != 3 || highest != 3 {
			t.Errorf("%s: got %+v and %v, with bounds up to %d; want the optimum 3", name, got, err, highest)
		}
	}
}

// oneOf asks for so many of some things.
func oneOf(count float64, costs ...float64) *mip.Model {
	m := &mip.Model{}
	var terms []mip.Term
	for _, cost := range costs {
		terms = append(terms, mip.Term{Var: m.AddVar(0, mip.Inf, cost, true), Coef: 1})
	}
	m.AddRow(count, mip.Inf, terms)
	return m
}

func TestPasses(t *testing.T) {
	for name, c := range map[string]struct {
		model  *mip.Model
		cost   int64
		solves int
	}{
		"small costs":            {oneOf(2, 700_001, 3), 6, 1},
		"a common factor":        {oneOf(2, 3*72_263_754_833, 2*72_263_754_833), 4 * 72_263_754_833, 1},
		"one prohibitive cost":   {oneOf(2, 999_999_999_999, 7, 5), 10, 2},
		"many digits":            {oneOf(40, 141_421_356_237, 173_205_080_757), 40 * 141_421_356_237, 2},
		"the last digit decides": {oneOf(3, 999_999_999_999, 999_999_999_998), 3 * 999_999_999_998, 5},
		"a large sum":            {oneOf(5000, 999_999, 499_999), 5000 * 499_999, 2},
		"a sum past 53 bits":     {oneOf(101, 999_999_999_999_999, 777_777_777_777_775), 101 * 777_777_777_777_775, 2},
	} {
		solver := newWatched(t)
		got, err := exact.Minimize(t.Context(), solver, c.model, mip.NoLimit, exact.Options{})
		if err != nil || got.Status != mip.Optimal || got.Cost != c.cost || got.Bound != c.cost || solver.solves > c.solves {
			t.Errorf("%s: got %+v and %v in %d solves, want the cost %d in at most %d", name, got, err, solver.solves, c.cost, c.solves)
		}
	}
}

// A thousand solutions tie in all but their last digits, and clause learning cannot count them.
func TestAGapThatStaysIsReported(t *testing.T) {
	const least = 1001 * 999_999_999_999_997
	got, err := exact.Minimize(t.Context(), newWatched(t), oneOf(1001, 999_999_999_999_999, 999_999_999_999_997), mip.NoLimit, exact.Options{})
	if err != nil || got.Status != mip.Stopped || got.Bound > least || got.Bound < least-least/10_000 || got.Cost < least {
		t.Errorf("got %+v and %v, want no verdict, and a bound just below %d", got, err, int64(least))
	}
}

func TestAnOverflowProvesNothingFalse(t *testing.T) {
	each := oneOf(9, slices.Repeat([]float64{1 << 60}, 9)...)
	each.Upper = slices.Repeat([]float64{1}, 9)
	for _, m := range []*mip.Model{each, oneOf(100, 1<<60), oneOf(100, 1<<60, 1<<60+1<<10)} {
		got, err := exact.Minimize(t.Context(), newWatched(t), m, mip.NoLimit, exact.Options{})
		if err != nil || got.Status != mip.Stopped || got.Bound < 0 {
			t.Errorf("costs %v: got %+v and %v, want no verdict", m.Cost, got, err)
		}
	}
}

func TestRefusesCostsThatAreNotWhole(t *testing.T) {
	for _, cost := range []float64{0.5, -1} {
		if _, err := exact.Minimize(t.Context(), newWatched(t), oneOf(1, cost), mip.NoLimit, exact.Options{}); err == nil {
			t.Errorf("the cost %v was accepted", cost)
		}
	}
}
