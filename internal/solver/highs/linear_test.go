package highs

import (
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

func TestAKeptProgramStopsAndGoesOnFromItsBasis(t *testing.T) {
	const vars = 300
	r, costs := rand.New(rand.NewPCG(1, 1)), make([]float64, vars)
	var cover mip.Model
	for v := range mip.Var(vars) {
		costs[v] = 1 + r.Float64()
		cover.AddRow(1, mip.Inf, []mip.Term{{Var: v, Coef: 1}, {Var: (v + 1 + r.Int32N(vars-1)) % vars, Coef: 1}})
	}
	pace := keptPace(vars, vars, 2*vars)
	err := library(t).Keep(func(lp mip.Linear) error {
		lp.AddVars(costs)
		lp.AddRows(&cover)
		brief, cancel := work.Limit(t.Context(), pace.setup+20*pace.iteration)
		defer cancel()
		if v, err := lp.Solve(brief); err != nil || v.Status != mip.Stopped {
			t.Errorf("with little work: got the status %d and %v", v.Status, err)
		}
		if v, err := lp.Solve(t.Context()); err != nil || v.Status != mip.Optimal {
			t.Errorf("without a limit: got the status %d and %v", v.Status, err)
		}
		lp.SetLeast(0, 2)
		counted, spent := work.Count(t.Context())
		v, err := lp.Solve(counted)
		if v.Status != mip.Optimal || *spent > pace.setup+20*pace.iteration {
			t.Errorf("after a small change: got the status %d, with the work %d", v.Status, *spent)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
