package mdd

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
)

// model checks diagrams against tables with an entry for each state.
type model struct {
	*Manager
	t      *testing.T
	random *rand.Rand
	sizes  []int
	states [][]int32
}

func eachModel(t *testing.T, property func(*model)) {
	for seed := range uint64(150) {
		m := &model{t: t, random: rand.New(rand.NewPCG(seed, 0)), states: [][]int32{nil}}
		for range 1 + m.random.IntN(4) {
			m.sizes = append(m.sizes, 2+m.random.IntN(4))
			var longer [][]int32
			for _, state := range m.states {
				for value := range int32(m.sizes[len(state)]) {
					longer = append(longer, append(slices.Clone(state), value))
				}
			}
			m.states = longer
		}
		m.Manager = New(context.Background(), m.sizes)
		if err := m.Try(math.MaxInt64, func() { property(m) }); err != nil || t.Failed() {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

// box returns a conjunction of random tests.
func (m *model) box() Node {
	n := True
	for v, size := range slices.Backward(m.sizes) {
		var values []int32
		for value := range int32(size) {
			if m.random.IntN(3) > 0 {
				values = append(values, value)
			}
		}
		if m.random.IntN(3) > 0 {
			n = m.Test(v, values, n)
		}
	}
	return n
}

func (m *model) randomSet() Node { return m.Or(m.box(), m.Minus(m.box(), m.box())) }

func (m *model) expect(what string, n Node, has func(state []int32) bool) {
	want := False
	for _, state := range m.states {
		if m.Has(n, state) != has(state) {
			m.t.Errorf("%s is wrong about %v", what, state)
		}
		if has(state) {
			want = m.Or(want, m.Only(state))
		}
	}
	if n != want {
		m.t.Errorf("%s is not the one node for its set", what)
	}
}

func TestSetsAgreeWithTables(t *testing.T) {
	eachModel(t, func(m *model) {
		a, b := m.randomSet(), m.randomSet()
		both := m.And(a, b)
		m.collectAt = 0
		m.Collect(func(yield func(*Node)) { yield(&a); yield(&b); yield(&both) })
		m.expect("And", both, func(s []int32) bool { return m.Has(a, s) && m.Has(b, s) })
		m.expect("Or", m.Or(a, b), func(s []int32) bool { return m.Has(a, s) || m.Has(b, s) })
		m.expect("Minus", m.Minus(a, b), func(s []int32) bool { return m.Has(a, s) && !m.Has(b, s) })
		if m.Meets(a, b) != (both != False) || a != False && !m.Has(a, m.First(a)) {
			t.Error("Meets or First is wrong")
		}
	})
}

// randomRelation returns a union of guarded assignments, and its pairs of states.
func (m *model) randomRelation() (r Node, pairs [][2][]int32) {
	for range 6 {
		guard, effect, changed := m.randomSet(), m.states[m.random.IntN(len(m.states))], []int(nil)
		condition := guard
		for v := range m.sizes {
			if m.random.IntN(2) == 0 {
				changed, condition = append(changed, v), m.And(condition, m.TestNext(v, effect[v:v+1], True))
			}
		}
		r = m.Unite(r, m.Relation(condition, changed))
		for _, state := range m.states {
			next := slices.Clone(state)
			for _, v := range changed {
				next[v] = effect[v]
			}
			if m.Has(guard, state) {
				pairs = append(pairs, [2][]int32{state, next})
			}
		}
	}
	return r, pairs
}

func TestImagesAgreeWithPairs(t *testing.T) {
	eachModel(t, func(m *model) {
		r, pairs := m.randomRelation()
		set, weights := m.randomSet(), make([][]int64, len(m.sizes))
		for v, size := range m.sizes {
			for range size {
				weights[v] = append(weights[v], m.random.Int64N(3))
			}
		}
		weigh := func(state []int32) (sum int64) {
			for v, value := range state {
				sum += weights[v][value]
			}
			return sum
		}
		after, before, byChange := False, False, map[int64]Node{}
		for _, pair := range pairs {
			if m.Has(set, pair[1]) {
				before = m.Or(before, m.Only(pair[0]))
			}
			if m.Has(set, pair[0]) {
				change := weigh(pair[1]) - weigh(pair[0])
				after, byChange[change] = m.Or(after, m.Only(pair[1])), m.Or(byChange[change], m.Only(pair[1]))
			}
		}
		if m.Image(set, r) != after || m.Image(set, m.Inverse(r)) != before {
			t.Error("an image is wrong")
		}
		for _, part := range m.SplitRelation(r, weights) {
			if m.Image(set, part.Node) != byChange[part.Weight] {
				t.Errorf("the part for %d is wrong", part.Weight)
			}
			delete(byChange, part.Weight)
		}
		for _, part := range m.SplitSet(set, weights) {
			m.expect("a part", part.Node, func(s []int32) bool { return m.Has(set, s) && weigh(s) == part.Weight })
			after = m.Minus(after, m.Image(part.Node, r))
		}
		if len(byChange) > 0 || after != False {
			t.Error("a part is missing")
		}
		reached := set
		for last := False; last != reached; {
			last, reached = reached, m.Or(reached, m.Image(reached, r))
		}
		if m.Closure(set, r) != reached {
			t.Error("the closure is wrong")
		}
	})
}

// twins returns the states in which each of the first n variables equals the one n places on. It has 3ⁿ nodes.
func twins(m *Manager, n int) Node {
	all := True
	for v := range n {
		equal := False
		for value := range int32(3) {
			equal = m.Or(equal, m.Test(v, []int32{value}, m.Test(v+n, []int32{value}, True)))
		}
		all = m.And(all, equal)
	}
	return all
}

func TestSiftingBringsTwinsTogether(t *testing.T) {
	const n = 6
	m := New(context.Background(), slices.Repeat([]int{3}, 2*n))
	var order []int
	var kept float64
	err := m.Try(math.MaxInt64, func() { order, kept = m.Sift([]Node{twins(m, n)}, work.Second) })
	for at := 0; at < len(order); at += 2 {
		if order[at]%n != order[at+1]%n {
			t.Errorf("the order is %v", order)
		}
	}
	if err != nil || kept > 0.05 {
		t.Errorf("kept %g, error %v", kept, err)
	}
}

type smallMeter struct{ work.Meter }

func (smallMeter) Hold(bytes int64) bool { return bytes < 1<<20 }

func TestLimitsCutAnOperationShort(t *testing.T) {
	background := context.Background()
	ended, cancel := work.Limit(background, work.Millisecond)
	defer cancel()
	for _, c := range []struct {
		ctx    context.Context
		budget work.Units
		want   error
	}{
		{background, work.Millisecond, ErrBudget},
		{work.With(background, smallMeter{work.Of(background)}), math.MaxInt64, ErrMemory},
		{ended, math.MaxInt64, context.Canceled},
	} {
		m := New(c.ctx, slices.Repeat([]int{3}, 60))
		if err := m.Try(c.budget, func() { twins(m, 30) }); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}
