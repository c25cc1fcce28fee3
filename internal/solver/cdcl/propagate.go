package cdcl

// propagate draws the consequences of the trail. It reports false on a conflict.
func (s *Solver) propagate() bool {
	for s.propagated < len(s.trail) {
		l := s.trail[s.propagated]
		s.propagated++
		if len(s.inequalities) > 0 && !s.propagateInequalities(l.Not()) || !s.propagateGroups(l) || !s.propagateClauses(l.Not()) {
			return false
		}
	}
	return true
}

func (s *Solver) propagateGroups(chosen Lit) bool {
	if chosen >= s.grouped {
		return true
	}
	for _, g := range s.groupsOf.Of(int32(chosen)) {
		s.work += int64(len(s.groups[g]))
		for _, l := range s.groups[g] {
			switch value := s.value[l]; {
			case value == unset:
				s.assign(l.Not(), because(byLiteral, int32(chosen)))
			case value == yes && l != chosen:
				s.conflict = append(s.conflict[:0], l.Not(), chosen.Not())
				return false
			}
		}
	}
	return true
}

func (s *Solver) propagateClauses(falsified Lit) bool {
	watches, value, kept := s.watches[falsified], s.value, 0
	s.work += int64(len(watches)) + 1
watching:
	for i, w := range watches {
		if value[w.blocker] != yes {
			c := s.clause(w.clause)
			other := c[0] ^ c[1] ^ falsified
			w.blocker = other
			if value[other] != yes {
				for k := 2; k < len(c); k++ {
					if l := c[k]; value[l] != no {
						c[0], c[1], c[k] = other, l, falsified
						s.watches[l] = append(s.watches[l], w)
						s.work += int64(k >> 2)
						continue watching
					}
				}
				s.work += int64(len(c) >> 3)
				if value[other] == no {
					s.conflict = append(s.conflict[:0], c...)
					s.used(w.clause)
					s.watches[falsified] = append(watches[:kept], watches[i:]...)
					return false
				}
				c[0], c[1] = other, falsified
				s.assign(other, because(byClause, w.clause))
			}
		}
		watches[kept] = w
		kept++
	}
	s.watches[falsified] = watches[:kept]
	return true
}

func (s *Solver) propagateInequalities(falsified Lit) bool {
	uses := s.weighted[falsified]
	for _, u := range uses { // all of them, as backtracking restores them all
		s.inequalities[u.row].slack -= u.weight
	}
	for _, u := range uses {
		row := &s.inequalities[u.row]
		s.work++
		if row.slack < 0 {
			s.conflict = s.falseBefore(s.conflict[:0], row, int32(s.propagated))
			return false
		}
		for _, t := range row.terms {
			if t.weight <= row.slack {
				break
			}
			s.work++
			if s.value[t.lit] == unset {
				s.assign(t.lit, because(byInequality, u.row))
			}
		}
	}
	return true
}

// falseBefore appends the literals of a row that were false before a position of the trail.
func (s *Solver) falseBefore(into []Lit, row *inequality, position int32) []Lit {
	s.work += int64(len(row.terms))
	for _, t := range row.terms {
		if s.value[t.lit] == no && s.position[t.lit.variable()] < position {
			into = append(into, t.lit)
		}
	}
	return into
}

// causes appends the false literals that forced a variable's value.
func (s *Solver) causes(into []Lit, v int32) []Lit {
	switch why := s.reasons[v]; why.kind() {
	case byLiteral:
		return append(into, Lit(why.index()).Not())
	case byClause:
		return append(into, s.clause(why.index())[1:]...)
	case byInequality:
		return s.falseBefore(into, &s.inequalities[why.index()], s.position[v])
	}
	return into
}
