package graph

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// matrix is a symmetric relation on nodes: the pairs that may hold together.
// A node is related to itself if it may hold at all.
type matrix struct {
	n, words int
	bits     bitset.Set
}

func newMatrix(n int) matrix {
	return matrix{n, bitset.Words(n), make(bitset.Set, n*bitset.Words(n))}
}

func (m matrix) row(p int32) bitset.Set { return m.bits[int(p)*m.words : (int(p)+1)*m.words] }

func (m matrix) clone() matrix { return matrix{m.n, m.words, slices.Clone(m.bits)} }

func (m matrix) diagonal() bitset.Set {
	alive := bitset.New(m.n)
	for p := range int32(m.n) {
		if m.row(p).Has(p) {
			alive.Add(p)
		}
	}
	return alive
}

// restrict leaves only the pairs within a set.
func (m matrix) restrict(alive bitset.Set) {
	for p := range int32(m.n) {
		if alive.Has(p) {
			m.row(p).And(alive)
		} else {
			clear(m.row(p))
		}
	}
}

// meet sets result to the members of alive that may hold with all the given
// nodes, and reports whether those may hold together.
func (m matrix) meet(result, alive bitset.Set, given []int32) bool {
	copy(result, alive)
	for _, p := range given {
		if !result.Has(p) {
			return false
		}
		result.And(m.row(p))
	}
	return true
}

// nodes numbers the literals whose pairs are followed.
type nodes struct {
	literals []literal
	index    []int32 // for each literal, or -1
}

func (g *Graph) newNodes(keep func(literal) bool) *nodes {
	n := &nodes{index: make([]int32, len(g.tracked))}
	for i, tracked := range g.tracked {
		n.index[i] = -1
		if l := literal(i); tracked && !g.Task.Derived(l) && keep(l) {
			n.index[i] = int32(len(n.literals))
			n.literals = append(n.literals, l)
		}
	}
	return n
}

func (n *nodes) where(holds func(literal) bool) bitset.Set {
	set := bitset.New(len(n.literals))
	for p, l := range n.literals {
		if holds(l) {
			set.Add(int32(p))
		}
	}
	return set
}

// complete relates all members of a set.
func (n *nodes) complete(set bitset.Set) matrix {
	m := newMatrix(len(n.literals))
	for p := range set.All() {
		copy(m.row(p), set)
	}
	return m
}

func (n *nodes) pairsOf(s ground.State) matrix { return n.complete(n.where(s.Holds)) }

func (n *nodes) separateGroups(t *ground.Task, m matrix) {
	members := bitset.New(m.n)
	for _, group := range t.Groups {
		clear(members)
		for _, f := range group {
			if p := n.index[f.True()]; p >= 0 {
				members.Add(p)
			}
		}
		for p := range members.All() {
			alive := m.row(p).Has(p)
			m.row(p).AndNot(members)
			if alive {
				m.row(p).Add(p)
			}
		}
	}
}

// staticPairs returns the pairs of the given nodes that are not known to be mutex everywhere.
func (g *Graph) staticPairs(n *nodes) matrix {
	m := n.complete(n.where(func(literal) bool { return true }))
	n.separateGroups(g.Task, m)
	apart := bitset.New(g.static.n)
	var wanted bitset.Set
	if g.nodes != nil {
		wanted = g.nodes.where(func(l literal) bool { return n.index[l] >= 0 })
	}
	for p, l := range n.literals {
		row := m.row(int32(p))
		if q := n.index[l.Not()]; q >= 0 {
			row.Remove(q)
		}
		if g.nodes != nil {
			copy(apart, wanted)
			apart.AndNot(g.static.row(g.nodes.index[l]))
			for q := range apart.All() {
				row.Remove(n.index[g.nodes.literals[q]])
			}
		}
	}
	return m
}

// move is an action, as reasoning about pairs sees it.
type move struct {
	before, after       []int32 // sure to hold
	gained, lost        []int32 // may become true, may become false
	notBefore, notAfter []int32 // sure not to hold
}

func (m *move) reversed() move {
	return move{m.after, m.before, m.lost, m.gained, m.notAfter, m.notBefore}
}

// moves makes the move of each action on first use.
type moves struct {
	task  *ground.Task
	nodes *nodes
	made  []*move
	arena []int32
}

func (n *nodes) moves(t *ground.Task) *moves {
	return &moves{task: t, nodes: n, made: make([]*move, len(t.Actions))}
}

func (ms *moves) of(action int32) *move {
	if m := ms.made[action]; m != nil {
		return m
	}
	a := &ms.task.Actions[action]
	var written []literal
	ground.EachEffect(a, func(l literal) { written = append(written, l) })
	after := slices.Clone(a.Effects)
	for _, l := range a.Pre {
		if !slices.Contains(written, l.Not()) {
			after = append(after, l)
		}
	}
	m := &move{
		before: ms.list(a.Pre, false), after: ms.list(after, false),
		gained: ms.list(written, false), lost: ms.list(written, true),
		notBefore: ms.list(a.Pre, true), notAfter: ms.list(after, true),
	}
	ms.made[action] = m
	return m
}

func (ms *moves) list(literals []grounding.Literal, negated bool) []int32 {
	if len(literals) > cap(ms.arena)-len(ms.arena) {
		ms.arena = make([]int32, 0, len(literals)+1024)
	}
	start := len(ms.arena)
	for _, l := range literals {
		if negated {
			l = l.Not()
		}
		if p := ms.nodes.index[l]; p >= 0 {
			ms.arena = append(ms.arena, p)
		}
	}
	return slices.Clip(ms.arena[start:])
}
