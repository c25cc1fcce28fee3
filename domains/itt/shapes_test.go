package itt_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// shape gives each of n brokers but the first a parent that comes before it.
type shape func(b, n int) int

func path(b, _ int) int       { return b - 1 }
func star(_, _ int) int       { return 0 }
func binaryTree(b, _ int) int { return (b - 1) / 2 }
func broom(b, n int) int      { return min(b, n/2) - 1 }

func caterpillar(b, n int) int {
	if b < n/2 {
		return b - 1
	}
	return b - n/2
}

func recursive(seed uint64) shape {
	return func(b, _ int) int { return rand.New(rand.NewPCG(seed, uint64(b))).IntN(b) }
}

// naming gives n brokers their numbers.
type naming func(n int) []int

func rotated(by func(n int) int) naming {
	return func(n int) []int {
		numbers := make([]int, n)
		for b := range numbers {
			numbers[b] = (b + by(n)) % n
		}
		return numbers
	}
}

var (
	inOrder    = rotated(func(int) int { return 0 })
	fromSecond = rotated(func(int) int { return 1 })
	fromMiddle = rotated(func(n int) int { return n / 2 })
)

func shuffled(n int) []int { return rand.New(rand.NewPCG(1, 1)).Perm(n) }

// halfNew leaves out half of the numbers in order, and has as many new ones.
func halfNew(n int) []int {
	numbers := shuffled(n)
	for b := range numbers {
		numbers[b] += n / 2
	}
	return numbers
}

// handleReversed turns a broom's handle round, so that the bristles are at its other end.
func handleReversed(n int) []int {
	numbers := inOrder(n)
	for b := range n / 2 {
		numbers[b] = n/2 - 1 - b
	}
	return numbers
}

// extreme is a transformation from a shape with its brokers in order.
type extreme struct {
	name     string
	from, to shape
	naming   naming
}

var extremes = []extreme{
	{"path-star", path, star, inOrder},
	{"path-middle-star", path, star, fromMiddle},
	{"random-star", recursive(1), star, shuffled},
	{"star-path", star, path, inOrder},
	{"path-binary", path, binaryTree, inOrder},
	{"binary-path", binaryTree, path, inOrder},
	{"path-shuffled", path, path, shuffled},
	{"path-rotated", path, path, fromSecond},
	{"caterpillar-shuffled", caterpillar, caterpillar, shuffled},
	{"caterpillar-path", caterpillar, path, inOrder},
	{"broom-shuffled", broom, broom, shuffled},
	{"broom-reversed", broom, broom, handleReversed},
	{"all-changed", recursive(1), recursive(2), shuffled},
	{"joins-and-leaves", recursive(1), recursive(2), halfNew},
}

// files returns the two edge lists.
func (e extreme) files(n int) (current, goal []byte) {
	numbers := e.naming(n)
	for b := 1; b < n; b++ {
		current = fmt.Appendf(current, "%d %d\n", e.from(b, n), b)
		goal = fmt.Appendf(goal, "%d %d\n", numbers[e.to(b, n)], numbers[b])
	}
	return current, goal
}

var ruleSets = []struct {
	name  string
	rules itt.Rules
}{
	{"shift", itt.Rules{}},
	{"move", itt.Rules{Operations: []itt.Operation{itt.Shift, itt.Move}}},
	{"exchange", itt.Rules{Operations: []itt.Operation{itt.Exchange}}},
	{"exclusive", itt.Rules{ExclusiveBrokers: true}},
}

func parsedTree(tb testing.TB, text []byte) *itt.Topology {
	tb.Helper()
	tree, err := itt.ParseTopology(pddl.Source{Name: "tree.txt", Text: text})
	if err != nil {
		tb.Fatal(err)
	}
	return tree
}

// firstPlan does what "itt plan --first" does: it reads, plans, replays and writes.
func firstPlan(tb testing.TB, current, goal []byte, rules itt.Rules) *pddl.Plan {
	tb.Helper()
	options := itt.Options{Rules: rules, Planner: planner.Options{First: true, Threads: 1}}
	result, err := itt.Solve(tb.Context(), parsedTree(tb, current), parsedTree(tb, goal), options)
	if err == nil {
		err = (&itt.PlanFile{Plan: result.Plan, Cost: result.Cost}).WriteText(io.Discard)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return result.Plan
}

func benchmarkFirstPlan(b *testing.B, current, goal []byte, rules itt.Rules) {
	b.Helper()
	b.ReportAllocs()
	var plan *pddl.Plan
	for b.Loop() {
		plan = firstPlan(b, current, goal, rules)
	}
	b.ReportMetric(float64(len(plan.Steps)), "steps")
	b.ReportMetric(float64(plan.Actions()), "actions")
}

func BenchmarkExtremeShapes(b *testing.B) {
	for _, e := range extremes {
		for _, set := range ruleSets {
			n := 10_000
			if e.name == "broom-reversed" || set.rules.ExclusiveBrokers {
				n = 2_000 // the plan has n²/4 actions, or about n steps that each weigh all paths
			}
			b.Run(e.name+"/"+set.name, func(b *testing.B) {
				current, goal := e.files(n)
				benchmarkFirstPlan(b, current, goal, set.rules)
			})
		}
	}
}

func generatedFiles(tb testing.TB, size int) (current, goal []byte) {
	tb.Helper()
	from, to, err := itt.Generate(itt.Workload{Size: size, ChangeRatio: 0.2, MaxDegree: 5})
	if err != nil {
		tb.Fatal(err)
	}
	var texts [2]bytes.Buffer
	for i, t := range []*itt.Topology{from, to} {
		if err := t.WriteEdgeList(&texts[i]); err != nil {
			tb.Fatal(err)
		}
	}
	return texts[0].Bytes(), texts[1].Bytes()
}

func BenchmarkGeneratedTrees(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			current, goal := generatedFiles(b, size)
			benchmarkFirstPlan(b, current, goal, itt.Rules{})
		})
	}
}
