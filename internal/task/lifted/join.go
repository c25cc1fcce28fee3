package lifted

import "github.com/ipplan/ipplan/pddl"

// each calls visit for the bindings of a query's outputs, some perhaps twice, with
// a witness in the other variables. It returns false once visit has, or the context has ended.
func (s *scope) each(e *edge, visit func() bool) bool {
	if !e.planned {
		e.plan()
	}
	for _, c := range e.tests {
		if !s.satisfies(c) {
			return !s.stopped
		}
	}
	for _, probe := range e.probes {
		if !s.exists(probe) {
			return !s.stopped
		}
	}
	if e.next != nil && !e.next.witnessing {
		return s.branch(e, visit)
	}
	if e.next != nil {
		if lacking := s.branch(e, stopAtFirst); lacking {
			return true
		}
	}
	return !s.stopped && visit()
}

func stopAtFirst() bool { return false }

// exists reports whether a query has a binding, and leaves that in the slots.
// Once the context has ended, the answer means nothing.
func (s *scope) exists(e *edge) bool { return !s.each(e, stopAtFirst) }

// branch takes the move that has the fewest bindings in this state.
func (s *scope) branch(e *edge, visit func() bool) bool {
	s.ticks += 1 + len(e.next.moves)/2
	m, size := narrowest(e.next.moves, s.slots)
	if size == 0 {
		return true
	}
	if m.edges == nil {
		m.connect(e.query)
	}
	switch m.kind {
	case byRows:
		for _, row := range m.rows(s.slots) {
			if goOn := s.try(m, m.uses.relation.rows.At(row), visit); !goOn {
				return false
			}
		}
	case byType:
		for i := range m.objects {
			if goOn := s.try(m, m.objects[i:i+1], visit); !goOn {
				return false
			}
		}
	case byEquality:
		return s.try(m, []pddl.Object{m.value.Resolve(s.slots)}, visit)
	case byCases:
		for _, next := range m.edges {
			if goOn := s.each(next, visit); !goOn {
				return false
			}
		}
	}
	return true
}

// try goes on from a move if some objects match its columns, and reports whether to try others.
func (s *scope) try(m *move, objects []pddl.Object, visit func() bool) bool {
	if goOn := s.tick(); !goOn {
		return false
	}
	for at := range m.columns {
		c, o := &m.columns[at], objects[at]
		switch {
		case c.members == nil:
			if c.term.Resolve(s.slots) != o {
				return true
			}
		case c.members[o]:
			s.slots[c.term.Slot()] = o
		default:
			return true
		}
	}
	return s.each(m.edges[0], visit)
}
