package cdcl

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
)

// Unrolled solves the repetitions of a pattern. It keeps what it has learnt from one call to the next.
type Unrolled struct {
	s       *Solver
	pattern *Pattern
}

// What a solver takes for each variable and for each literal of a clause.
const (
	variableBytes = 88
	literalBytes  = 8
	variableWork  = 10 // in constraints looked at
)

// Bytes returns about the memory that [Pattern.Unroll] takes for n variables.
func (p *Pattern) Bytes(n int) int64 {
	return variableBytes*int64(n) + literalBytes*int64(len(p.long))*int64(2*n/int(p.period)+1)
}

// Unroll makes a solver for n variables, in which the given literals are true. A
// constraint holds in each period where all of its variables exist. It returns nil if ctx ends.
func (p *Pattern) Unroll(ctx context.Context, n int, given []Lit) *Unrolled {
	s, meter := newSolver(n), work.Of(ctx)
	u := &Unrolled{s, p}
	s.trail = make([]Lit, 0, n)
	for i := range given {
		s.addClause(given[i : i+1])
	}
	for base := Lit(0); int(base) < 2*n && !s.refuted; base += p.period {
		for rest := p.long; len(rest) > 0; rest = rest[1+rest[0]:] {
			u.addShifted(rest[1:1+rest[0]], base)
		}
		s.work += int64(len(p.long)) + variableWork*int64(p.period/2)
		s.pay(meter)
		if ctx.Err() != nil {
			return nil
		}
	}
	s.learnt = len(s.arena)
	return u
}

// addShifted adds what is left of a clause under the values that are known, and draws the consequences.
func (u *Unrolled) addShifted(clause []Lit, base Lit) {
	s := u.s
	s.lesson = s.lesson[:0]
	for _, l := range clause {
		switch l += base; {
		case int(l) >= len(s.value) || s.value[l] == yes:
			return
		case s.value[l] == unset:
			s.lesson = append(s.lesson, l)
		}
	}
	if len(s.lesson) == 0 {
		s.refuted = true
		return
	}
	s.addClause(s.lesson)
	s.refuted = s.refuted || !u.propagate()
}

// propagate draws the consequences of the trail, and reports false on a conflict. The pattern's
// implications go first: they falsify literals in bulk, which saves moving a watch from one to the next.
func (u *Unrolled) propagate() bool {
	s := u.s
	for ahead := s.propagated; s.propagated < len(s.trail); {
		for ; ahead < len(s.trail); ahead++ {
			if !u.propagatePattern(s.trail[ahead]) {
				return false
			}
		}
		falsified := s.trail[s.propagated].Not()
		s.propagated++
		if len(s.watches[falsified]) > 0 && !s.propagateClauses(falsified) {
			return false
		}
	}
	return true
}

func (u *Unrolled) propagatePattern(chosen Lit) bool {
	s, p := u.s, u.pattern
	within := Lit(uint32(chosen) % uint32(p.period))
	base, value, looked := chosen-within, s.value, 0
	for spans := p.spans.Of(int32(within)); len(spans) > 1; spans = spans[2:] {
		implied := p.implied[spans[0]:spans[1]]
		looked += len(implied)
		for _, l := range implied {
			switch l += base; {
			case uint(l) >= uint(len(value)) || value[l] == yes:
			case value[l] == unset:
				s.assign(l, because(byLiteral, int32(chosen)))
			default:
				s.conflict = append(s.conflict[:0], l, chosen.Not())
				return false
			}
		}
	}
	s.work += int64(2 + looked/3)
	return true
}

// True reports whether a literal is true at present.
func (u *Unrolled) True(l Lit) bool { return u.s.value[l] == yes }

// False reports whether a literal is false at present.
func (u *Unrolled) False(l Lit) bool { return u.s.value[l] == no }

// WasTrue reports whether a literal was true when it last had a value.
func (u *Unrolled) WasTrue(l Lit) bool { return u.s.phase[l.variable()] == l }

// Conflicts counts the conflicts so far.
func (u *Unrolled) Conflicts() int64 { return u.s.conflicts }

// Work returns all the work so far.
func (u *Unrolled) Work() work.Units { return work.Units(u.s.work) * unitWork }

// Bytes returns about the memory that the solver holds.
func (u *Unrolled) Bytes() int64 {
	return variableBytes*int64(len(u.s.level)) + literalBytes*int64(len(u.s.arena))
}
