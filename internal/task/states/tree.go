package states

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// ID numbers the states of a tree, in the order in which they were met.
type ID = int32

// Root is the first state of every tree.
const Root ID = 0

// Node is a way to a state: an action in its parent, at a cost from the root.
type Node struct {
	Parent ID
	Action int32
	Cost   pddl.Cost
}

// Tree holds the states met so far, each once, with the best known way to it.
type Tree struct {
	Nodes []Node // by ID

	task   *ground.Task
	states *tuple.Set[uint64]
}

// NewTree returns a tree of one state.
func NewTree(task *ground.Task, root ground.State) *Tree {
	t := &Tree{task: task, states: tuple.NewSet[uint64](len(root))}
	t.Add(root, Node{Parent: -1, Action: -1})
	return t
}

// Child returns the way through an action in a state. Its cost stops at [ground.Uncountable].
func (t *Tree) Child(parent ID, action int) Node {
	return Node{parent, int32(action), min(t.Nodes[parent].Cost+t.task.Actions[action].Cost, ground.Uncountable)}
}

// Add records a copy of a state with the way to it, unless the state is known.
func (t *Tree) Add(state ground.State, way Node) (id ID, isNew bool) {
	id, isNew = t.states.Add(state)
	if isNew {
		t.Nodes = append(t.Nodes, way)
	}
	return id, isNew
}

// Find returns the ID of a state, or -1.
func (t *Tree) Find(state ground.State) ID { return t.states.Find(state) }

// Has reports whether a state is known.
func (t *Tree) Has(state ground.State) bool { return t.Find(state) >= 0 }

// State returns a state by its ID. The caller must not change it.
func (t *Tree) State(id ID) ground.State { return t.states.At(id) }

// Path returns the actions from the root to a state.
func (t *Tree) Path(id ID) []int {
	plan := []int{}
	for ; id != Root; id = t.Nodes[id].Parent {
		plan = append(plan, int(t.Nodes[id].Action))
	}
	slices.Reverse(plan)
	return plan
}

// Bytes returns the memory that the tree holds.
func (t *Tree) Bytes() int64 { return t.states.Bytes() + 16*int64(cap(t.Nodes)) }
