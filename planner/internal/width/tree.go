package width

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/lifted"
)

const (
	none int32 = -1
	root int32 = 0
)

// tree keeps each state as its changes from its parent, so a node is small however large a state is.
// Its space is in the state of one node, and gets to another along the tree.
type tree struct {
	space   *lifted.Space
	at      int32
	nodes   []node
	changes changeLists        // for each node
	hashes  *tuple.Set[uint64] // for each node, of how it differs from the root
}

type node struct {
	parent, depth, unmet int32
	priority             priority
}

// newTree has the present state of a space as its root.
func newTree(space *lifted.Space) *tree {
	t := &tree{space: space, nodes: []node{{parent: none}}, hashes: tuple.NewSet[uint64](1)}
	t.changes.add(nil)
	t.hashes.Add([]uint64{0})
	return t
}

func (t *tree) hashOf(id int32) uint64 { return t.hashes.At(id)[0] }

// hashAfter is Zobrist's hash of a successor of the present node, with SplitMix64's finaliser for a table.
func (t *tree) hashAfter(changes []grounding.Literal) uint64 {
	hash := t.hashOf(t.at)
	for _, l := range changes {
		h := (uint64(l.Fact()) + 1) * 0x9e3779b97f4a7c15
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		h = (h ^ h>>27) * 0x94d049bb133111eb
		hash ^= h ^ h>>31
	}
	return hash
}

// hasSuccessor reports whether some changes to the present node lead to a state of the tree.
func (t *tree) hasSuccessor(changes []grounding.Literal) bool {
	return t.hashes.Find([]uint64{t.hashAfter(changes)}) >= 0
}

// add gives the present node a child, whose state must be new.
func (t *tree) add(changes []grounding.Literal, unmet int, p priority) int32 {
	t.nodes = append(t.nodes, node{t.at, t.nodes[t.at].depth + 1, int32(unmet), p})
	t.changes.add(changes)
	child, _ := t.hashes.Add([]uint64{t.hashAfter(changes)})
	return child
}

// moveTo flips the changes on both sides of the common ancestor. Flips commute, so their order is free.
func (t *tree) moveTo(target int32) (distance int) {
	for x, y := t.at, target; x != y; x = t.nodes[x].parent {
		if t.nodes[x].depth < t.nodes[y].depth {
			x, y = y, x
		}
		t.space.FlipAll(t.changes.at(int(x)))
		distance++
	}
	t.at = target
	return distance
}

// plan finds the actions that lead to a node again, which saves keeping one in each. It fails only if ctx ends.
func (t *tree) plan(ctx context.Context, target int32) (_ []lifted.Action, complete bool) {
	plan := make([]lifted.Action, t.nodes[target].depth)
	for n := target; n != root && ctx.Err() == nil; n = t.nodes[n].parent {
		t.moveTo(t.nodes[n].parent)
		t.space.Successors(ctx, func(a lifted.Action, changes []grounding.Literal) bool {
			if t.hashAfter(changes) != t.hashOf(n) {
				return true
			}
			plan[t.nodes[t.at].depth] = lifted.Action{Operator: a.Operator, Args: slices.Clone(a.Args)}
			return false
		})
	}
	return plan, ctx.Err() == nil
}

func (t *tree) bytes() int64 { return 20*int64(cap(t.nodes)) + t.changes.bytes() + t.hashes.Bytes() }

// changeLists holds lists of literals, one after another.
type changeLists struct {
	literals []grounding.Literal
	ends     []int
}

func (l *changeLists) len() int { return len(l.ends) }

func (l *changeLists) clear() { l.literals, l.ends = l.literals[:0], l.ends[:0] }

func (l *changeLists) add(changes []grounding.Literal) {
	l.literals = append(l.literals, changes...)
	l.ends = append(l.ends, len(l.literals))
}

func (l *changeLists) at(i int) []grounding.Literal {
	if i == 0 {
		return l.literals[:l.ends[0]]
	}
	return l.literals[l.ends[i-1]:l.ends[i]]
}

func (l *changeLists) bytes() int64 { return 4*int64(cap(l.literals)) + 8*int64(cap(l.ends)) }
