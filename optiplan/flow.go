package optiplan

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// flow builds the flow model. A fact is one unit of flow on two nodes, its two
// literals. In each step the unit at a literal either stays, or leaves for the
// opposite literal through one action.
type flow struct {
	*builder
	horizon *graph.Horizon
	locks   [][]int32 // for each action; made on first use
}

func newFlow(b *builder, h *graph.Horizon) *flow {
	return &flow{builder: b, horizon: h, locks: make([][]int32, len(b.task.Actions))}
}

// side sorts the actions of a step by what they do to one literal l.
type side struct {
	literal literal
	// keepers need l and leave it alone, or make it true where it is known to be so already.
	keepers []action
	// consumers find l true and make it false; no two share a step.
	consumers []action
	// sharers make l false, and may share a step, or find it false already.
	sharers []action

	stays, leaves expr
}

func (m *flow) step(t int) {
	for f := range fact(len(m.task.Facts)) {
		if f&63 == 0 && !m.ok() {
			return
		}
		switch {
		case m.task.Facts[f].Derived:
			continue
		case m.intricate(f):
			m.exactState(t, f)
		case !m.users[f.True()].idle() || !m.users[f.False()].idle():
			m.carry(t, f)
		}
		m.settle(t+1, f)
	}
	if m.request.Mutexes {
		m.mutexes(t)
	}
}

// settle holds a fact to the only value that pruning has left it.
func (m *flow) settle(time int, f fact) {
	for _, value := range [2]bool{true, false} {
		if !m.horizon.Can(time, f.Is(!value)) {
			m.Equal(m.holds[time][f], modeling.Truth(value), "settled", f.Is(value), time)
			m.holds[time][f] = modeling.Truth(value)
		}
	}
}

// carry takes a fact through a step: holds(f,t) = stays(f,t) + leaves(¬f,t).
func (m *flow) carry(t int, f fact) {
	yes, no := m.sides(t, f)
	shared := [2]expr{m.leave(t, yes), m.leave(t, no)}
	m.conserve(t, yes)
	// Where nothing asks for ¬f and a mutex group feeds f, the group's flow already keeps f within 1.
	if len(no.keepers)+len(yes.sharers)+len(m.users[f.False()].needers) > 0 || len(m.horizon.Groups(f)) == 0 {
		m.conserve(t, no)
	}
	m.keep(t, yes)
	m.keep(t, no)
	m.share(t, yes, shared[0], no.stays)
	m.share(t, no, shared[1], yes.stays)
	after := yes.stays.Plus(no.leaves)
	if len(after.Terms) > 1 && m.horizon.Can(t+1, f.False()) {
		// With a variable of its own, each row says "exactly one of these", which solvers exploit.
		named := m.Fraction("holds", f, t+1)
		m.Equal(named, after, "arrive", f, t+1)
		after = named
	}
	m.holds[t+1][f] = after
}

func (m *flow) sides(t int, f fact) (yes, no *side) {
	yes, no = &side{literal: f.True()}, &side{literal: f.False()}
	for _, pair := range [2][2]*side{{yes, no}, {no, yes}} {
		s, opposite := pair[0], pair[1]
		l := s.literal
		for _, a := range m.users[l].needers {
			if ground.Has(m.task.Actions[a].Effects, l.Not()) {
				s.consumers = append(s.consumers, a)
			} else {
				s.keepers = append(s.keepers, a)
			}
		}
		sure := true
		for _, a := range m.users[l.Not()].writers {
			switch {
			case ground.Has(m.task.Actions[a].Pre, l):
			case m.excludes(t, a, l):
				// The row can go only if the other rows make l false, and nothing could interfere.
				if len(m.users[l].writers) > 0 || !m.excludesAlways(t, a, l) {
					opposite.keepers = append(opposite.keepers, a)
				}
			default:
				s.sharers = append(s.sharers, a)
				sure = sure && m.excludes(t, a, l.Not())
			}
		}
		if sure && len(m.cliques(t, s.sharers)) <= 1 {
			s.consumers, s.sharers = append(s.consumers, s.sharers...), nil
		}
	}
	return yes, no
}

// excludes reports whether l is false wherever an action runs.
func (m *flow) excludes(t int, a action, l literal) bool {
	return !m.horizon.Can(t, l) ||
		slices.ContainsFunc(m.task.Actions[a].Pre, func(p literal) bool { return m.horizon.MutexAt(t, p, l) })
}

// excludesAlways is like excludes, but uses nothing that was inferred from the goal and is not also a row.
func (m *flow) excludesAlways(t int, a action, l literal) bool {
	return !m.horizon.Can(t, l) ||
		slices.ContainsFunc(m.task.Actions[a].Pre, func(p literal) bool { return m.horizon.Mutex(p, l) })
}

// leave sets, and returns shared(l,t), the part that leaves through sharers:
//
//	leaves(l,t) = Σ x(a,t) over consumers + shared(l,t)
//	shared(l,t) ≤ Σ x(a,t) over sharers
func (m *flow) leave(t int, s *side) (shared expr) {
	if len(s.sharers) > 0 {
		shared = m.Fraction("shared", s.literal, t+1)
		m.Implies(shared, m.total(s.sharers), "cause", s.literal, t+1)
	}
	s.leaves = m.total(s.consumers).Plus(shared)
	return shared
}

// conserve: stays(l,t) + leaves(l,t) = holds(l,t−1).
func (m *flow) conserve(t int, s *side) {
	before := m.value(t, s.literal)
	switch {
	case !m.horizon.Can(t, s.literal) || !m.horizon.Can(t+1, s.literal):
	case s.leaves.Is(0) && len(before.Terms) <= 1:
		s.stays = before
		return
	default:
		s.stays = m.Fraction("stays", s.literal, t+1)
	}
	m.Equal(s.stays.Plus(s.leaves), before, "conserve", s.literal, t+1)
}

// keep: Σ x(a,t) ≤ stays(l,t), for each clique of keepers.
func (m *flow) keep(t int, s *side) {
	if s.stays.Is(1) {
		return
	}
	for _, clique := range m.cliques(t, s.keepers) {
		m.Implies(m.total(clique), s.stays, "keep", s.literal, t+1)
	}
}

// share: Σ x(a,t) ≤ shared(l,t) + stays(¬l,t), for each clique of sharers.
// The last term is left out where the whole clique finds l true.
func (m *flow) share(t int, s *side, shared, oppositeStays expr) {
	var sure, unsure []action
	for _, a := range s.sharers {
		if m.excludes(t, a, s.literal.Not()) {
			sure = append(sure, a)
		} else {
			unsure = append(unsure, a)
		}
	}
	for _, clique := range m.cliques(t, sure) {
		m.Implies(m.total(clique), shared, "share", s.literal, t+1)
	}
	for _, clique := range m.cliques(t, unsure) {
		m.Implies(m.total(clique), shared.Plus(oppositeStays), "share", s.literal, t+1)
	}
}
