package rewire

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// deepTree hangs each of n shuffled brokers from one of the last few before it.
func deepTree(random *rand.Rand, n int) (links []Link) {
	order, few := random.Perm(n), 1+random.IntN(n)
	for b := 1; b < n; b++ {
		links = append(links, Between(int32(order[b]), int32(order[b-1-random.IntN(min(b, few))])))
	}
	return links
}

// searchPath finds the path from a to b that does not lead back to from, by trying every link.
func searchPath(links []Link, from, a, b int32) []int32 {
	if a == b {
		return []int32{b}
	}
	for _, l := range links {
		if next := l.A + l.B - a; l.Has(a) && next != from {
			if rest := searchPath(links, a, next, b); rest != nil {
				return append([]int32{a}, rest...)
			}
		}
	}
	return nil
}

func TestPathsEqualThoseOfASearch(t *testing.T) {
	for seed := range tasktest.Seeds(100) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 3 + random.IntN(40)
		p := &Problem{N: n, Start: deepTree(random, n), Goal: deepTree(random, n)[:1+random.IntN(n-1)]}
		var want [][]int32
		for _, l := range p.Missing() {
			want = append(want, searchPath(p.Start, none, l.A, l.B))
		}
		paths := p.Paths()
		if got := slices.Collect(paths.All()); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("seed %d: got the paths %v, want %v", seed, got, want)
		}
		if !slices.EqualFunc(paths.Lengths(), want, func(length int, path []int32) bool { return length == len(path)-1 }) {
			t.Fatalf("seed %d: got the lengths %v for %v", seed, paths.Lengths(), want)
		}
		if union := slices.Compact(slices.Sorted(slices.Values(slices.Concat(want...)))); !slices.Equal(paths.Union(), union) {
			t.Fatalf("seed %d: got the union %v, want %v", seed, paths.Union(), union)
		}
		for range 50 {
			x := []int32{random.Int32N(int32(n)), random.Int32N(int32(n)), random.Int32N(int32(n))}
			holdsAll := func(path []int32) bool {
				return slices.Contains(path, x[0]) && slices.Contains(path, x[1]) && slices.Contains(path, x[2])
			}
			if paths.Together(x) != slices.ContainsFunc(want, holdsAll) {
				t.Fatalf("seed %d: Together(%v) is %v for %v", seed, x, paths.Together(x), want)
			}
		}
	}
}
