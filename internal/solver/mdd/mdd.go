// Package mdd has reduced ordered multi-valued decision diagrams (Srinivasan et al., ICCAD 1990; after
// Bryant, IEEE TC 1986), for sets of states and for relations between them.
//
// A node tests one variable, and has an edge for each value that does not lead to [False]. Variables are
// tested in the order of their numbers. Equal sets are the same node.
package mdd

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// Node is a set or a relation. It is valid until the next [Manager.Collect] that is not told of it.
type Node uint32

// As relations, these are the empty one and the identity.
const (
	False Node = iota
	True
)

// The most variables, and the most values of one.
const (
	MaxVariables = bottom / 2
	MaxValues    = 1<<16 - 1
)

// The reasons for which [Manager.Try] gives up, beside the end of the context.
var (
	ErrBudget = errors.New("the work on decision diagrams is over its budget")
	ErrMemory = errors.New("the decision diagrams do not fit in memory")
)

const (
	// bottom is the level of False and True. Variable v has the level 2v, and its next value 2v+1.
	bottom = 1<<14 - 1
	// The label of a header has the level, a mark, and the number of edges.
	marked    = 1 << 14
	countBits = 17
	// pollWork is how much is done between two looks at the meter.
	pollWork = 100 * work.Microsecond
	// edgeWork is what it takes to pass an edge.
	edgeWork = 6
	// nodeWork is what it takes to make or find a node, without a look into the unique table.
	nodeWork = 25
)

// edge is a word of the arena. A node is a header, and then its edges, sorted by label.
// Nodes come after their children. The child of a header is the first node that has this one as its newest child.
type edge struct {
	label uint32
	child Node
}

// Manager holds diagrams over one list of variables, for one goroutine.
// Whatever makes or compares nodes must be called within [Manager.Try].
type Manager struct {
	ctx   context.Context
	meter work.Meter
	sizes []int // by level

	arena, spare []edge
	unique       []slot
	slotsUsed    int
	cache        []entry
	misses       int // of the cache, in this call of Try
	collectAt    int

	// An operation only calls others on lower levels, so each level needs but one buffer for the node
	// that is being made, and one for an operand that skips the level.
	made, skipped [][]edge
	// fired has, for each value, the child to which saturation has applied its moves.
	fired [][]Node

	spent, told, pollAt, deadline work.Units
	slotWork, entryWork           work.Units
}

// New takes the number of values of each variable. Work and memory go on the meter of ctx.
func New(ctx context.Context, sizes []int) *Manager {
	m := &Manager{ctx: ctx, meter: work.Of(ctx), collectAt: leastCollected}
	for _, size := range sizes {
		m.sizes = append(m.sizes, size, size)
		m.made = append(m.made, make([]edge, 0, size), make([]edge, 0, size))
		m.fired = append(m.fired, make([]Node, size), nil)
		m.skipped = append(m.skipped, make([]edge, size), make([]edge, size))
	}
	m.arena = append(make([]edge, 0, firstSize), edge{label: bottom}, edge{label: bottom})
	m.resizeUnique(firstSize)
	m.resizeCache(firstSize)
	return m
}

// abort unwinds the recursion up to Try. All that was made before stays valid.
type abort struct{ cause error }

// Try calls f, and cuts it short once it has done that much work, memory is refused, or the context ends.
// Calls must not be nested.
func (m *Manager) Try(budget work.Units, f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case abort:
			for _, fired := range m.fired {
				clear(fired)
			}
			err = r.cause
		default:
			panic(r)
		}
	}()
	m.deadline = m.spent + min(budget, math.MaxInt64-m.spent)
	m.misses = 0
	m.poll()
	f()
	return nil
}

// Spent returns the work so far.
func (m *Manager) Spent() work.Units { return m.spent }

// Room returns about the most bytes that its meter would grant.
func (m *Manager) Room() int64 { return m.meter.Room() }

// Spend counts the caller's own work within Try.
func (m *Manager) Spend(u work.Units) {
	m.spent += u
	if m.spent > m.pollAt {
		m.poll()
	}
}

func (m *Manager) tell() {
	m.meter.Spend(m.spent - m.told)
	m.told = m.spent
}

func (m *Manager) poll() {
	m.tell()
	m.pollAt = min(m.spent+pollWork, m.deadline)
	if err := m.ctx.Err(); err != nil {
		panic(abort{err})
	}
	if m.spent > m.deadline {
		panic(abort{ErrBudget})
	}
	m.fitCache()
}

func (m *Manager) level(n Node) uint32 { return m.arena[n].label & bottom }

func (m *Manager) edges(n Node) []edge { return edgesIn(m.arena, n) }

func edgesIn(arena []edge, n Node) []edge {
	return arena[n+1 : n+1+Node(arena[n].label>>(32-countBits))]
}

// edgesAt returns the edges of a set at a level that it may skip.
func (m *Manager) edgesAt(n Node, level uint32) []edge {
	if m.level(n) == level {
		return m.edges(n)
	}
	all := m.skipped[level]
	for value := range all {
		all[value] = edge{uint32(value), n}
	}
	return all
}

// set returns the node with some edges, or their child if the level decides nothing.
func (m *Manager) set(level uint32, edges []edge) Node {
	if len(edges) == 0 {
		return False
	}
	if decidesNothing(edges, m.sizes[level]) {
		return edges[0].child
	}
	return m.intern(level, edges)
}

func decidesNothing(edges []edge, values int) bool {
	return len(edges) == values && !slices.ContainsFunc(edges, func(e edge) bool { return e.child != edges[0].child })
}

// with adds an edge, unless it leads to False.
func with(edges []edge, label uint32, child Node) []edge {
	if child == False {
		return edges
	}
	return append(edges, edge{label, child})
}
