// Package cdcl decides whether a 0-1 integer program has a solution, by
// conflict-driven clause learning.
//
// Whether a horizon has any plan is seldom settled by a linear relaxation, so
// branch and bound spends its time on bounds that do not help. This solver
// ignores the objective. It propagates each row as a clause, an at-most-one
// constraint or a general inequality, and learns a clause from each conflict.
//
// [MinimizeByCores] finds the cheapest solution from below.
// The package also solves a formula that repeats one [Pattern] of clauses, with decisions that a [Guide] may supply.
package cdcl

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Lit is twice a variable for "is 1", and one more for "is 0".
type Lit int32

// Not returns the opposite literal.
func (l Lit) Not() Lit { return l ^ 1 }

func (l Lit) variable() int32 { return int32(l >> 1) }

// The values of a literal.
const (
	unset int8 = 0
	yes   int8 = 1
	no    int8 = -1
)

// reason says why a literal was set: its two low bits give the kind, and the rest an index.
type reason int32

const (
	decided      reason = iota
	byLiteral           // another literal, which is true, excludes its opposite
	byClause            // an offset into the arena
	byInequality        // an index into the inequalities
)

func because(kind reason, index int32) reason { return reason(index)<<2 | kind }
func (r reason) kind() reason                 { return r & 3 }
func (r reason) index() int32                 { return int32(r >> 2) }

// Solver holds one program. It keeps what it has learnt from one call to the next.
type Solver struct {
	constraints
	order order

	value    []int8 // for each literal
	level    []int32
	position []int32
	reasons  []reason
	phase    []Lit // for each variable, the literal to try first

	trail      []Lit
	levels     []int32 // where each decision level starts on the trail
	propagated int
	conflict   []Lit // literals that are all false, though one must be true
	refuted    bool

	analysis
	work, paid             int64 // in constraints looked at; paid starts below 0, by the work of loading
	conflicts, nextCleanup int64
	// recent and usual are moving averages of the quality of learnt clauses.
	recent, usual float64
	sinceRestart  int
}

// Solve searches for a solution with at most about that much more work,
// counted in constraints looked at. It returns Optimal for any solution.
func (s *Solver) Solve(ctx context.Context, effort int64) mip.Result {
	stopped, meter := mip.Result{Status: mip.Stopped, Bound: -mip.Inf}, work.Of(ctx)
	defer s.pay(meter)
	for limit, check := s.work+effort, s.work; !s.refuted; {
		consistent := s.propagate()
		if !consistent {
			s.learn()
			continue
		}
		if s.work >= check {
			check = s.work + 100_000
			s.pay(meter)
			if s.work >= limit || ctx.Err() != nil {
				return stopped
			}
		}
		if s.restartIsDue() {
			s.restart()
		}
		decided := s.decide()
		if !decided {
			stopped.Status, stopped.Values = mip.Optimal, s.values(len(s.level))
			return stopped
		}
	}
	return mip.Result{Status: mip.Infeasible, Bound: mip.Inf}
}

// values returns those of the first n variables.
func (s *Solver) values(n int) []float64 {
	values := make([]float64, n)
	for v := range values {
		values[v] = float64(max(s.value[2*v], 0))
	}
	return values
}

// restartIsDue reports whether the latest lessons are worse than usual.
func (s *Solver) restartIsDue() bool { return s.sinceRestart >= 50 && s.recent > 1.1*s.usual }

// unitWork is about what it takes to look at one constraint.
const unitWork = 10

// pay puts the work since the last call on a meter.
func (s *Solver) pay(meter work.Meter) {
	due := s.work - s.paid
	s.paid = s.work
	meter.Spend(work.Units(due) * unitWork)
}

// newSolver returns a solver without constraints, which tries 0 first for each of n variables.
func newSolver(n int) *Solver {
	s := &Solver{
		value: make([]int8, 2*n), level: make([]int32, n), position: make([]int32, n),
		reasons: make([]reason, n), phase: make([]Lit, n), order: newOrder(n), nextCleanup: 2000,
	}
	s.watches, s.seen = make([][]watch, 2*n), make([]uint8, n)
	for v := range Lit(n) {
		s.phase[v] = 2*v + 1
	}
	return s
}

func (s *Solver) assign(l Lit, why reason) {
	v := l.variable()
	s.value[l], s.value[l.Not()] = yes, no
	s.level[v], s.position[v], s.reasons[v] = int32(len(s.levels)), int32(len(s.trail)), why
	s.trail = append(s.trail, l)
}

func (s *Solver) decide() bool {
	for {
		v, more := s.order.pop()
		if !more {
			return false
		}
		if s.value[2*v] == unset {
			s.assume(s.phase[v])
			return true
		}
	}
}

func (s *Solver) assume(l Lit) {
	s.levels = append(s.levels, int32(len(s.trail)))
	s.assign(l, decided)
}

func (s *Solver) backtrack(level int) {
	if level >= len(s.levels) {
		return
	}
	start := int(s.levels[level])
	for i, l := range slices.Backward(s.trail[start:]) {
		if len(s.inequalities) > 0 && start+i < s.propagated {
			for _, use := range s.weighted[l.Not()] {
				s.inequalities[use.row].slack += use.weight
			}
		}
		s.value[l], s.value[l.Not()], s.phase[l.variable()] = unset, unset, l
		s.order.push(l.variable())
	}
	s.work += int64(len(s.trail) - start)
	s.trail, s.levels, s.propagated = s.trail[:start], s.levels[:level], min(s.propagated, start)
}

func (s *Solver) restart() {
	s.backtrack(0)
	s.sinceRestart = 0
	if s.conflicts >= s.nextCleanup {
		s.nextCleanup = s.conflicts + 2000 + s.conflicts/20
		s.forget()
	}
}
