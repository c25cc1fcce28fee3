package cdcl

import (
	"cmp"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/csr"
)

// maxTotal bounds the sum of a row's coefficients, so that its slack cannot overflow.
const maxTotal = 1 << 61

// constraints are the rows of a program, by kind.
type constraints struct {
	// arena holds the clauses, each as its size, its glue, and its literals. The first two are watched.
	arena   []Lit
	learnt  int // where the learnt clauses begin
	watches [][]watch

	groups   [][]Lit   // at most one literal of each is true
	groupsOf csr.Lists // for each literal below grouped
	grouped  Lit

	inequalities []inequality
	weighted     [][]use // for each literal
}

const header = 2

type watch struct {
	clause  int32
	blocker Lit // if it is true, the clause needs no look
}

// inequality says that the weights of its false literals sum to at most its first slack.
type inequality struct {
	terms []term // heaviest first
	slack int64
}

type term struct {
	lit    Lit
	weight int64
}

type use struct {
	row    int32
	weight int64
}

// New reads a program. Every variable is taken to be 0 or 1, so those that are
// not marked as integer must be whole wherever the others are. It returns nil
// if a variable has other bounds, or a coefficient is not whole.
func New(m *mip.Model) *Solver { return NewBelow(m, mip.NoLimit) }

// NewBelow is like [New], and admits only solutions that cost less than a limit.
// The limit is an integer, as a row's bound could not hold every one exactly.
func NewBelow(m *mip.Model, below int64) *Solver {
	n := m.NumVars()
	if len(m.Index) > 1<<26 {
		return nil
	}
	s := newSolver(n)
	s.paid, s.weighted = -loadWork(m), make([][]use, 2*n)
	for v := range Lit(n) {
		if m.Lower[v] < 0 || m.Upper[v] > 1 {
			return nil
		}
		if m.Lower[v] > 0 {
			s.addClause([]Lit{2 * v})
		}
		if m.Upper[v] < 1 {
			s.addClause([]Lit{2*v + 1})
		}
	}
	for r := range m.NumRows() {
		vars, coefs := m.Row(r)
		if !countable(coefs) {
			return nil
		}
		s.addRow(vars, coefs, 1, atLeast(m.RowLower[r]))
		s.addRow(vars, coefs, -1, atLeast(-m.RowUpper[r]))
	}
	if below != mip.NoLimit && !s.limitCost(m.Cost, below) {
		return nil
	}
	s.learnt, s.grouped = len(s.arena), Lit(2*n)
	s.groupsOf = csr.Build(2*n, func(add func(key, item int32)) {
		for i, group := range s.groups {
			for _, l := range group {
				add(int32(l), int32(i))
			}
		}
	})
	return s
}

// loadWork is about what it takes to read a program, in constraints looked at.
func loadWork(m *mip.Model) int64 { return 10 * int64(len(m.Index)) }

// countable reports whether coefficients are whole, and their sum fits an integer.
func countable(coefs []float64) bool {
	total := 0.0
	for _, c := range coefs {
		if c != math.Trunc(c) {
			return false
		}
		total += math.Abs(c)
	}
	return total <= maxTotal
}

// unbounded is below every sum of a row.
const unbounded = -2 * maxTotal

// atLeast rounds a row's lower bound up, to within the range of its sums.
func atLeast(bound float64) int64 { return int64(min(max(math.Ceil(bound), unbounded), -unbounded)) }

// limitCost adds the row: objective < below. It reports whether it could.
func (s *Solver) limitCost(costs []float64, below int64) bool {
	var vars []mip.Var
	var coefs []float64
	for v, cost := range costs {
		if cost != 0 {
			vars, coefs = append(vars, mip.Var(v)), append(coefs, cost)
		}
	}
	if !countable(coefs) {
		return false
	}
	s.addRow(vars, coefs, -1, 1-below)
	return true
}

// addRow adds sign·Σ coefs·vars ≥ need.
func (s *Solver) addRow(vars []mip.Var, coefs []float64, sign float64, need int64) {
	if need <= unbounded {
		return
	}
	terms, total := make([]term, 0, len(vars)), int64(0)
	for i, v := range vars {
		t := term{Lit(2 * v), int64(sign * coefs[i])}
		if t.weight < 0 {
			t, need = term{t.lit.Not(), -t.weight}, need-t.weight
		}
		terms, total = append(terms, t), total+t.weight
	}
	slices.SortStableFunc(terms, func(x, y term) int { return cmp.Compare(y.weight, x.weight) })
	literals := make([]Lit, len(terms))
	for i, t := range terms {
		literals[i] = t.lit
	}
	switch slack := total - need; {
	case need <= 0:
	case slack < 0:
		s.refuted = true
	case slack == 0:
		for _, t := range terms {
			if t.weight > 0 {
				s.addClause([]Lit{t.lit})
			}
		}
	case terms[len(terms)-1].weight >= need:
		s.addClause(literals)
	case slack == 1 && terms[0].weight == 1 && terms[len(terms)-1].weight == 1:
		for i := range literals {
			literals[i] = literals[i].Not()
		}
		s.groups = append(s.groups, literals)
	default:
		for _, t := range terms {
			s.weighted[t.lit] = append(s.weighted[t.lit], use{int32(len(s.inequalities)), t.weight})
			if t.weight > slack {
				s.addClause([]Lit{t.lit})
			}
		}
		s.inequalities = append(s.inequalities, inequality{terms, slack})
	}
}

func (s *Solver) addClause(literals []Lit) {
	switch {
	case len(literals) > 1:
		s.attach(literals, 0)
	case s.value[literals[0]] == no:
		s.refuted = true
	case s.value[literals[0]] == unset:
		s.assign(literals[0], decided)
	}
}

func (s *Solver) attach(literals []Lit, glue int) int32 {
	ref := int32(len(s.arena))
	s.arena = append(append(s.arena, Lit(len(literals)), Lit(glue)), literals...)
	s.watch(ref)
	return ref
}

func (s *Solver) watch(ref int32) {
	c := s.clause(ref)
	s.watches[c[0]] = append(s.watches[c[0]], watch{ref, c[1]})
	s.watches[c[1]] = append(s.watches[c[1]], watch{ref, c[0]})
}

func (s *Solver) clause(ref int32) []Lit {
	return s.arena[ref+header : ref+header+int32(s.arena[ref])]
}
