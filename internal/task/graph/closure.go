package graph

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
)

// closure is the fixed point of reachability for pairs, h² (Haslum and Geffner, AIPS 2000), in either direction.
type closure struct {
	moves    *moves
	backward bool
	// reached starts as the pairs of the first states. Allowed, unless it has no nodes, bounds it.
	reached, allowed matrix
}

// run adds the pairs that some actions lead to, and returns those of the actions that it could use.
// It reports false if ctx ends first.
func (c closure) run(ctx context.Context, actions []int32) (used []int32, done bool) {
	n, meter := c.reached.n, work.Of(ctx)
	alive, mayLive := c.reached.diagonal(), c.allowed.diagonal()
	before, after, fresh := bitset.New(n), bitset.New(n), bitset.New(n)
	// An action needs another look only if a row of its precondition has changed since its last.
	changed, looked, isUsed := make([]int, n), slices.Repeat([]int{-1}, len(actions)), make([]bool, len(actions))
	for clock, last := 0, -1; last != clock; {
		last = clock
		for i, a := range actions {
			if i&1023 == 0 && ctx.Err() != nil {
				return nil, false
			}
			meter.Spend(20)
			m := *c.moves.of(a)
			if c.backward {
				m = m.reversed()
			}
			if len(m.before) > 0 && !slices.ContainsFunc(m.before, func(p int32) bool { return changed[p] > looked[i] }) {
				continue
			}
			looked[i] = clock
			meter.Spend(work.Units((10 + len(fresh)) * (len(m.before) + len(m.gained))))
			if !c.reached.meet(before, alive, m.before) || c.allowed.n > 0 && !c.allowed.meet(after, mayLive, m.after) {
				continue
			}
			isUsed[i] = true
			m.carry(before)
			if c.allowed.n > 0 {
				before.And(after)
			}
			began := clock
			for _, p := range m.gained {
				if !before.Has(p) {
					continue
				}
				copy(fresh, before)
				fresh.AndNot(c.reached.row(p))
				if c.allowed.n > 0 {
					fresh.And(c.allowed.row(p))
				} else if opposite := c.moves.nodes.index[c.moves.nodes.literals[p].Not()]; opposite >= 0 {
					fresh.Remove(opposite)
				}
				for q := range fresh.All() {
					c.reached.row(p).Add(q)
					c.reached.row(q).Add(p)
					clock++
					changed[p], changed[q] = clock, clock
				}
				alive.Add(p)
			}
			meter.Spend(work.Units(8 * (clock - began)))
		}
	}
	for i, a := range actions {
		if isUsed[i] {
			used = append(used, a)
		}
	}
	return used, true
}

// carry turns the nodes that may hold before a move into those that may hold after it.
func (m *move) carry(nodes bitset.Set) {
	for _, p := range m.notBefore {
		nodes.Remove(p)
	}
	for _, p := range m.gained {
		nodes.Add(p)
	}
	for _, p := range m.notAfter {
		nodes.Remove(p)
	}
}

// Narrow returns a graph that speaks of the states and actions of plans alone: its Possible lacks actions that are
// part of no plan, and its Mutex also holds of pairs from which the goal is out of reach. It runs h² backward from the
// goal and forward again, each within the other's pairs (Alcázar and Torralba, ICAPS 2015). If ctx ends first, it knows less.
func (g *Graph) Narrow(ctx context.Context) *Graph {
	narrow := *g
	if g.nodes == nil || g.Unsolvable() != "" {
		return &narrow
	}
	c := closure{moves: g.nodes.moves(g.Task)}
	for c.backward = true; ; c.backward = !c.backward {
		c.allowed, c.reached = narrow.static, g.nodes.pairsOf(g.Task.Start())
		if c.backward {
			c.reached = g.goalPairs(c.moves, c.allowed)
		}
		c.reached.bits.And(c.allowed.bits)
		used, done := c.run(ctx, narrow.Possible)
		if !done {
			return &narrow
		}
		settled := len(used) == len(narrow.Possible) && (!c.backward || slices.Equal(c.reached.bits, c.allowed.bits))
		narrow.Possible, narrow.static = used, c.reached
		if settled {
			return &narrow
		}
	}
}

// goalPairs returns those of some pairs that may hold together with the goal.
func (g *Graph) goalPairs(ms *moves, pairs matrix) matrix {
	beside := bitset.New(pairs.n)
	if !pairs.meet(beside, pairs.diagonal(), ms.list(g.Task.Goal, false)) {
		clear(beside)
	}
	return g.nodes.complete(beside)
}
