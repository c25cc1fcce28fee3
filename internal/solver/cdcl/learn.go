package cdcl

import "slices"

// analysis is the scratch space of conflict analysis.
type analysis struct {
	seen          []uint8 // for each variable
	marked        []int32
	lesson, stack []Lit
	levelStamp    []int64
}

// What analysis knows of a variable.
const (
	implied   = 1 + iota // it is in the lesson, or follows from it
	essential            // it does not follow
)

// The glue of a clause is the number of decision levels in it; the lower, the more useful.
const (
	keptGlue = 2
	usedFlag = 1 << 30
	maxDepth = 100
)

func (s *Solver) mark(v int32, as uint8) {
	s.seen[v], s.marked = as, append(s.marked, v)
}

func (s *Solver) used(ref int32) { s.arena[ref+1] |= usedFlag }

// learn resolves the conflict up to the first unique implication point, and jumps back to where that clause propagates.
func (s *Solver) learn() {
	if len(s.levels) == 0 {
		s.refuted = true
		return
	}
	s.resolve()
	s.levelStamp = append(s.levelStamp, make([]int64, max(len(s.levels)+1-len(s.levelStamp), 0))...)
	s.conflicts++
	for _, l := range s.lesson {
		s.levelStamp[s.level[l.variable()]] = s.conflicts
	}
	asserted := s.lesson[0]
	s.lesson = slices.DeleteFunc(s.lesson, func(l Lit) bool { return l != asserted && s.follows(l.variable(), 0) })
	for _, v := range s.marked {
		s.seen[v] = 0
	}
	s.marked = s.marked[:0]

	glue, back := 0, int32(0)
	for i, l := range s.lesson {
		level := s.level[l.variable()]
		if s.levelStamp[level] == s.conflicts {
			s.levelStamp[level], glue = 0, glue+1
		}
		if i > 0 && level > back {
			back, s.lesson[1], s.lesson[i] = level, l, s.lesson[1]
		}
	}
	s.backtrack(int(back))
	if len(s.lesson) == 1 {
		s.assign(asserted, decided)
	} else {
		s.assign(asserted, because(byClause, s.attach(s.lesson, glue|usedFlag)))
	}
	s.order.decay()
	s.sinceRestart++
	s.recent += (float64(glue) - s.recent) / float64(min(s.conflicts, 32))
	s.usual += (float64(glue) - s.usual) / float64(min(s.conflicts, 8192))
	if s.conflicts >= s.nextCleanup+1000 {
		s.recent = 2 * s.usual // only a restart cleans up
	}
}

func (s *Solver) resolve() {
	s.lesson = append(s.lesson[:0], 0)
	open, at := 0, len(s.trail)
	for literals := s.conflict; ; {
		s.work += int64(len(literals))
		for _, l := range literals {
			v := l.variable()
			if s.seen[v] != 0 || s.level[v] == 0 {
				continue
			}
			s.mark(v, implied)
			s.order.bump(v)
			if int(s.level[v]) == len(s.levels) {
				open++
			} else {
				s.lesson = append(s.lesson, l)
			}
		}
		for at--; s.seen[s.trail[at].variable()] == 0; {
			at--
		}
		open--
		if open == 0 {
			s.lesson[0] = s.trail[at].Not()
			return
		}
		v := s.trail[at].variable()
		if why := s.reasons[v]; why.kind() == byClause {
			s.used(why.index())
		}
		s.conflict = s.causes(s.conflict[:0], v)
		literals = s.conflict
	}
}

// follows reports whether a variable's value is forced by the rest of the lesson.
func (s *Solver) follows(v int32, depth int) bool {
	if s.reasons[v] == decided || depth > maxDepth || s.levelStamp[s.level[v]] != s.conflicts {
		return false
	}
	start := len(s.stack)
	s.stack = s.causes(s.stack, v)
	forced := true
	for i, end := start, len(s.stack); i < end && forced; i++ {
		u := s.stack[i].variable()
		s.work++
		if s.seen[u] == 0 && s.level[u] > 0 {
			if s.follows(u, depth+1) {
				s.mark(u, implied)
			} else {
				s.mark(u, essential)
			}
		}
		forced = s.seen[u] != essential
	}
	s.stack = s.stack[:start]
	return forced
}

// forget drops the learnt clauses that have been of no use since the last
// time, and the worse half of the rest. It runs at level 0, where no reason is ever looked at.
func (s *Solver) forget() {
	var glues []Lit
	for ref := s.learnt; ref < len(s.arena); ref += header + int(s.arena[ref]) {
		if glue := s.arena[ref+1] &^ usedFlag; glue > 0 { // the others were required, not learnt
			glues = append(glues, glue)
		}
	}
	if len(glues) == 0 {
		return
	}
	slices.Sort(glues)
	typical, good := glues[len(glues)*2/3], max(glues[len(glues)/5], keptGlue)
	for l := range s.watches {
		s.watches[l] = slices.DeleteFunc(s.watches[l], func(w watch) bool { return int(w.clause) >= s.learnt })
	}
	end := s.learnt
	for ref := s.learnt; ref < len(s.arena); {
		size, glue := header+int(s.arena[ref]), s.arena[ref+1]&^usedFlag
		if used := s.arena[ref+1]&usedFlag != 0; glue < good || glue <= keptGlue || used && glue <= typical {
			copy(s.arena[end:], s.arena[ref:ref+size])
			s.arena[end+1] = glue
			s.watch(int32(end))
			end += size
		}
		ref += size
	}
	s.work += int64(len(s.watches) + len(s.arena)/4)
	s.arena = s.arena[:end]
}
