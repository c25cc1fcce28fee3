package anneal

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/domains/itt/internal/workload"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

func generate(r *rand.Rand, brokers, changes int) *rewire.Problem {
	linksOf := func(pairs [][2]int) (links []rewire.Link) {
		for _, l := range pairs {
			links = append(links, rewire.Between(int32(l[0]), int32(l[1])))
		}
		return links
	}
	tree := workload.Tree(r, brokers, 5, r.IntN(2) == 0)
	return &rewire.Problem{N: brokers, Start: linksOf(tree), Goal: linksOf(workload.Change(r, tree, changes, 5)), Ops: rewire.Shift}
}

func addRules(r *rand.Rand, p *rewire.Problem) {
	if r.IntN(3) == 0 {
		p.Ops |= rewire.Move
	}
	if p.Exclusive = r.IntN(4) == 0; r.IntN(3) == 0 {
		p.MaxDegree = 5 + r.IntN(2)
	}
	if r.IntN(3) == 0 {
		p.Cost = func(a rewire.Action) int64 { return int64(3 + (a.I+a.J)%4 + a.Creates().B%7) }
	}
	if r.IntN(4) == 0 {
		p.Allowed = func(brokers []int32) bool { return (slices.Min(brokers)+slices.Max(brokers))%11 != 0 }
	}
}

// check replays a plan under all the rules of a problem.
func check(p *rewire.Problem, plan rewire.Plan) error {
	present, wanted := rewire.SetOf(p.Start), rewire.SetOf(p.Goal)
	for _, step := range plan {
		degree, named, needed := make([]int, p.N), make([]int, p.N), map[rewire.Link]int{}
		for l := range present {
			degree[l.A]++
			degree[l.B]++
		}
		for _, a := range step {
			for _, l := range a.Needs() {
				needed[l]++
			}
			for _, b := range a.Gainers() {
				degree[b]++
			}
			for _, b := range a.Brokers() {
				named[b]++
			}
		}
		if p.MaxDegree > 0 && slices.Max(degree) > p.MaxDegree || p.Exclusive && slices.Max(named) > 1 {
			return fmt.Errorf("%v overloads a broker", step)
		}
		for _, a := range step {
			lacking := slices.ContainsFunc(a.Needs(), func(l rewire.Link) bool { return !present[l] })
			if lacking || needed[a.Removes()] > 1 || wanted[a.Removes()] || !p.Allows(a.Op) || p.Allowed != nil && !p.Allowed(a.Brokers()) {
				return fmt.Errorf("%v is not possible in %v", a, step)
			}
		}
		for _, a := range step {
			delete(present, a.Removes())
			present[a.Creates()] = true
		}
	}
	if !maps.Equal(present, wanted) {
		return errors.New("the goal is not reached")
	}
	return nil
}

func TestPlansStayValidAndGetBetter(t *testing.T) {
	for seed := range tasktest.Seeds(100) {
		r := rand.New(rand.NewPCG(seed, 1))
		brokers := 8 + r.IntN(30)
		p := generate(r, brokers, 2+r.IntN(brokers/2))
		addRules(r, p)
		first, err := rewire.First(t.Context(), p, seed, 1, math.MaxInt64)
		if err != nil || len(first) == 0 || len(first) > 100 {
			continue
		}
		expect := func(name string, plan rewire.Plan, better bool) {
			if err := check(p, plan); plan != nil && (err != nil || !better) {
				t.Errorf("seed %d: %s gives %d steps at cost %d for %d at %d: %v", seed, name, len(plan), p.CostOf(plan), len(first), p.CostOf(first), err)
			}
		}
		plan := Cheapen(t.Context(), p, first, 0, 100, seed)
		expect("Cheapen", plan, p.CostOf(plan) < p.CostOf(first))
		plan = Cheapen(t.Context(), p, first, len(first), 100, seed)
		expect("Cheapen within the steps", plan, p.CostOf(plan) < p.CostOf(first) && len(plan) <= len(first))
		presser := Presser{Problem: p, Random: r}
		for range 8 {
			plan = presser.Round(t.Context(), first)
			expect("Presser", plan, len(plan) <= len(first))
		}
	}
}

func TestBeatsTheDescentByFar(t *testing.T) {
	p := generate(rand.New(rand.NewPCG(1, 1)), 300, 60)
	first, _ := rewire.First(t.Context(), p, 0, 1, math.MaxInt64)
	if plan := Cheapen(t.Context(), p, first, 0, 500, 0); plan == nil || plan.Actions() > first.Actions()*9/10 {
		t.Errorf("%d actions become %d", first.Actions(), plan.Actions())
	}
	plan, presser := first, Presser{Problem: p, Random: rand.New(rand.NewPCG(1, 2))}
	for range 6 {
		plan = presser.Round(t.Context(), plan)
	}
	if len(plan) > len(first)*9/10 {
		t.Errorf("%d steps become %d", len(first), len(plan))
	}
}
