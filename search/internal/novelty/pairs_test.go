package novelty_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/search/internal/novelty"
)

func TestRanksAreThoseOfTheDefinition(t *testing.T) {
	const facts = 150
	random := rand.New(rand.NewPCG(1, 2))
	pairs := novelty.NewPairs(&ground.Task{Task: &grounding.Task{Facts: make([]grounding.Atom, facts)}}, 1<<30)
	seen, counts := map[[3]int32]bool{}, map[novelty.Rank]int{}
	values := make([]int32, 5) // each is one of 30 facts
	for range 20_000 {
		values[random.IntN(len(values))] = random.Int32N(facts / 5)
		state, class, want := bitset.New(facts), random.Int32N(3), novelty.Stale
		for variable, value := range values {
			state.Add(5*value + int32(variable))
		}
		all := slices.Collect(state.All())
		for i, f := range all {
			for _, g := range all[i:] {
				if key := [3]int32{class, f, g}; !seen[key] {
					if seen[key], want = true, min(want, novelty.NewPair); f == g {
						want = novelty.NewFact
					}
				}
			}
		}
		if got := pairs.Visit(novelty.Class{int64(class)}, ground.State(state)); got != want {
			t.Fatalf("%v in class %d: got %d, want %d", all, class, got, want)
		}
		counts[want]++
	}
	if len(counts) != 3 {
		t.Errorf("the ranks were %v", counts)
	}
}
