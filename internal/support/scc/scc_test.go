package scc_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/support/scc"
)

// randomGraph has loops and repeated edges too.
func randomGraph(random *rand.Rand) [][]int {
	n := 1 + random.IntN(12)
	edges := make([][]int, n)
	for range random.IntN(3 * n) {
		v := random.IntN(n)
		edges[v] = append(edges[v], random.IntN(n))
	}
	return edges
}

// reachability says for each pair whether a path leads from the first to the second.
func reachability(edges [][]int) [][]bool {
	reaches := make([][]bool, len(edges))
	for v := range edges {
		reaches[v] = make([]bool, len(edges))
		reaches[v][v] = true
		for _, w := range edges[v] {
			reaches[v][w] = true
		}
	}
	for via := range edges {
		for v := range edges {
			for w := range edges {
				reaches[v][w] = reaches[v][w] || reaches[v][via] && reaches[via][w]
			}
		}
	}
	return reaches
}

func checkComponents(t *testing.T, edges [][]int, roots []int, components [][]int) {
	t.Helper()
	fail := func(why string) {
		t.Helper()
		t.Fatalf("graph %v from %v gave %v: %s", edges, roots, components, why)
	}
	number := map[int]int{}
	for i, component := range components {
		if len(component) == 0 {
			fail("a component is empty")
		}
		for _, v := range component {
			if _, twice := number[v]; twice {
				fail("a vertex is listed twice")
			}
			number[v] = i
		}
	}
	reaches := reachability(edges)
	for v := range edges {
		_, listed := number[v]
		if listed != slices.ContainsFunc(roots, func(root int) bool { return reaches[root][v] }) {
			fail("these are not the vertices that the roots reach")
		}
	}
	for v, i := range number {
		for w, j := range number {
			if (i == j) != (reaches[v][w] && reaches[w][v]) {
				fail("the components are not those of mutual reachability")
			}
			if reaches[v][w] && i < j {
				fail("a component comes before one that it reaches")
			}
		}
	}
}

func TestComponentsAgreeWithReachability(t *testing.T) {
	random := rand.New(rand.NewPCG(1972, 0))
	for range 3000 {
		edges := randomGraph(random)
		all := random.Perm(len(edges))
		checkComponents(t, edges, all, scc.Components(edges))
		some := all[:random.IntN(len(all)+1)]
		checkComponents(t, edges, some, scc.ComponentsFrom(edges, some))
	}
}

func TestOrderFollowsRootsAndEdges(t *testing.T) {
	edges := [][]int32{0: {}, 1: {}, 2: {1, 0}, 3: {4}, 4: {3}, 5: {0}}
	got := scc.ComponentsFrom(edges, []int32{4, 2, 4})
	if want := [][]int32{{4, 3}, {1}, {0}, {2}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLongCycle(t *testing.T) {
	edges := make([][]int, 200_000)
	for v := range edges {
		edges[v] = []int{(v + 1) % len(edges)}
	}
	if got := scc.Components(edges); len(got) != 1 || len(got[0]) != len(edges) {
		t.Errorf("got %d components, want one with every vertex", len(got))
	}
}
