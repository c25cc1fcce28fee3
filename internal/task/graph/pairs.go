package graph

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// stepper carries pairs across one step: Graphplan's mutex rule, run in either direction.
type stepper struct {
	ctx   context.Context
	task  *ground.Task
	moves *moves
	// work is what is left for the step at hand to spend on pairs of actions.
	work int

	supported                 matrix
	source, target, open, tmp bitset.Set
	layer                     []move
}

func newStepper(ctx context.Context, t *ground.Task, n *nodes) *stepper {
	size := len(n.literals)
	return &stepper{
		ctx: ctx, task: t, moves: n.moves(t), supported: newMatrix(size),
		source: bitset.New(size), target: bitset.New(size), open: bitset.New(size), tmp: bitset.New(size),
	}
}

// step removes from to the pairs that no step leads to from the pairs in
// from, and returns the actions that fit between the two.
func (s *stepper) step(from, to matrix, actions []int32, backward bool) []int32 {
	fromAlive, toAlive := from.diagonal(), to.diagonal()
	copy(s.supported.bits, from.bits) // both nodes persist
	s.layer = s.layer[:0]
	actions = slices.DeleteFunc(actions, func(a int32) bool {
		m := *s.moves.of(a)
		if backward {
			m = m.reversed()
		}
		if !from.meet(s.source, fromAlive, m.before) || !to.meet(s.target, toAlive, m.after) {
			return true
		}
		// One node is gained, and the other persists or is gained with it.
		m.carry(s.source)
		s.source.And(s.target)
		for _, p := range m.gained {
			if s.source.Has(p) {
				s.supported.row(p).Or(s.source)
			}
		}
		s.layer = append(s.layer, m)
		return false
	})
	toAlive.And(s.supported.diagonal())
	to.restrict(toAlive)
	s.mirror(to)
	before := s.work
	paired := s.pairActions(from, to, fromAlive, toAlive, actions)
	work.Of(s.ctx).Spend(work.Units(2*(before-s.work) + (len(actions)+to.n)*(100+10*to.words)))
	if paired {
		to.bits.And(s.supported.bits)
	} else {
		s.assumeGainedPairs(to)
	}
	return actions
}

// mirror makes the supported pairs symmetric, as far as they matter.
func (s *stepper) mirror(to matrix) {
	for p := range int32(to.n) {
		copy(s.open, to.row(p))
		s.open.AndNot(s.supported.row(p))
		for q := range s.open.All() {
			if s.supported.row(q).Has(p) {
				s.supported.row(p).Add(q)
			}
		}
	}
}

// pairActions supports the pairs that two actions of one step gain. It reports
// false if it ran out of work.
func (s *stepper) pairActions(from, to matrix, fromAlive, toAlive bitset.Set, actions []int32) bool {
	gainers := csr.Build(to.n, func(add func(key, item int32)) {
		for i := range s.layer {
			for _, p := range s.layer[i].gained {
				add(p, int32(i))
			}
		}
	})
	for i := range s.layer {
		s.work -= 8 * to.words
		if s.work < 0 || i&255 == 0 && s.ctx.Err() != nil {
			return false
		}
		m := &s.layer[i]
		from.meet(s.source, fromAlive, m.before)
		to.meet(s.target, toAlive, m.after)
		for _, p := range m.gained {
			copy(s.open, to.row(p))
			s.open.And(s.target)
			s.open.AndNot(s.supported.row(p))
			clear(s.open[:p>>6]) // those pairs are seen from the other side
			for q := range s.open.All() {
				for _, j := range gainers.Of(q) {
					s.work -= 4
					other := &s.layer[j]
					if within(other.before, s.source) && within(other.after, s.target) && !Interfere(s.task, actions[i], actions[j]) {
						s.supported.row(p).Add(q)
						s.supported.row(q).Add(p)
						break
					}
				}
			}
		}
	}
	return true
}

// assumeGainedPairs takes any two nodes that actions gain to be possible together.
func (s *stepper) assumeGainedPairs(to matrix) {
	clear(s.tmp)
	for i := range s.layer {
		for _, p := range s.layer[i].gained {
			s.tmp.Add(p)
		}
	}
	for p := range s.tmp.All() {
		s.supported.row(p).Or(s.tmp)
	}
	to.bits.And(s.supported.bits)
}

func within(nodes []int32, set bitset.Set) bool {
	for _, p := range nodes {
		if !set.Has(p) {
			return false
		}
	}
	return true
}

// Interfere reports whether an effect of one action is sure to contradict a
// precondition or an effect of the other.
func Interfere(t *ground.Task, x, y int32) bool {
	a, b := &t.Actions[x], &t.Actions[y]
	return contradict(a.Effects, b.Pre) || contradict(b.Effects, a.Pre) || contradict(a.Effects, b.Effects)
}

func contradict(x, y []literal) bool {
	for len(x) > 0 && len(y) > 0 {
		switch {
		case x[0] == y[0].Not():
			return true
		case x[0] < y[0]:
			x = x[1:]
		default:
			y = y[1:]
		}
	}
	return false
}
