package itt_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner"
)

// These trees are large enough for the descent to narrow its view. Solve replays each plan.
func TestFirstPlansOfDeepTrees(t *testing.T) {
	t.Parallel()
	for seed := range tasktest.Seeds(24) {
		random := rand.New(rand.NewPCG(seed, 2))
		n, changes := 520+random.IntN(200), 1+random.IntN(12)
		current, goal := &itt.Topology{}, &itt.Topology{}
		for b := range n {
			current.Brokers = append(current.Brokers, strconv.Itoa(b))
		}
		for b := 1; b < n; b++ {
			parent := b - 1
			if random.IntN(30) == 0 {
				parent = random.IntN(b)
			}
			current.Links = append(current.Links, [2]int{parent, b})
		}
		goal.Brokers, goal.Links = current.Brokers, slices.Clone(current.Links)
		for range changes {
			link := &goal.Links[random.IntN(n-1)]
			link[0] = random.IntN(link[1])
		}
		rules := ruleSets[int(seed)%len(ruleSets)].rules
		if random.IntN(3) == 0 {
			rules.MaxDegree = 7
		}
		if random.IntN(3) == 0 {
			rules.Costs = &itt.Costs{Brokers: map[string]float64{strconv.Itoa(random.IntN(n)): 3}}
		}
		options := itt.Options{Rules: rules, Planner: planner.Options{First: true, Threads: 1, Workers: []string{"itt-descent"}}}
		if result, err := itt.Solve(t.Context(), current, goal, options); err != nil || result.Plan == nil {
			t.Errorf("seed %d: no plan: %v", seed, err)
		}
	}
}

func TestFirstPlansOfExtremeShapesAreShort(t *testing.T) {
	t.Parallel()
	for _, e := range extremes {
		// In these, a link has to slide along hundreds that the goal has too.
		if e.name == "path-rotated" || e.name == "caterpillar-path" || e.name == "broom-reversed" {
			continue
		}
		current, goal := e.files(600)
		if plan := firstPlan(t, current, goal, itt.Rules{}); len(plan.Steps) > 50 {
			t.Errorf("%s takes %d steps", e.name, len(plan.Steps))
		}
	}
}

func TestAFirstPlanBeyondTheMemoryLimitEndsTheRun(t *testing.T) {
	current, goal := extreme{from: broom, to: broom, naming: handleReversed}.files(4000)
	options := itt.Options{Planner: planner.Options{First: true, MemoryLimit: memory.Used() + 30<<20}}
	result, err := itt.Solve(t.Context(), parsedTree(t, current), parsedTree(t, goal), options)
	if err != nil || result.Stop != planner.OutOfMemory {
		t.Errorf("got %+v, %v", result, err)
	}
}
