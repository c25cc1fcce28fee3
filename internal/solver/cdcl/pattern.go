package cdcl

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// Pattern is a set of constraints that repeats every so many variables. Its
// literals are those of the first two periods. Clauses of two literals are
// nearly all of such a formula, and are kept once for all periods and all solvers.
type Pattern struct {
	period Lit // in literals

	long  []Lit // the clauses of any size but two, each after its size
	pairs []Lit // the clauses of two, until Seal

	// implied holds literals relative to the period of the one that implies them.
	implied []Lit
	claims  []claim   // until Seal
	spans   csr.Lists // for each literal, the starts and ends of its parts of implied
}

type claim struct {
	by       Lit
	from, to int32
}

// NewPattern returns an empty pattern for a period of that many variables, at least one.
func NewPattern(variables int) *Pattern { return &Pattern{period: Lit(2 * variables)} }

// Clause says that one of some literals is true. At least one must be of the first period. It reorders the list.
func (p *Pattern) Clause(literals ...Lit) {
	slices.Sort(literals)
	literals = slices.Compact(literals)
	if len(literals) == 2 {
		p.pairs = append(p.pairs, literals...)
	} else {
		p.long = append(append(p.long, Lit(len(literals))), literals...)
	}
}

// Ranked is a literal of the first period, with its place in some order.
type Ranked struct {
	Lit  Lit
	Rank int32
}

// ExcludeLater says that no literal of first is true together with one of second
// that has a higher rank. Both lists are sorted by rank. It takes linear space, and no new variables.
func (p *Pattern) ExcludeLater(first, second []Ranked) {
	if len(first) == 0 || len(second) == 0 {
		return
	}
	firstAt, secondAt := p.listOpposites(first), p.listOpposites(second)
	end, i := int32(len(p.implied)), 0
	for j, y := range second {
		for ; i < len(first) && first[i].Rank < y.Rank; i++ {
			p.claims = append(p.claims, claim{first[i].Lit, secondAt + int32(j), end})
		}
		if i > 0 {
			p.claims = append(p.claims, claim{y.Lit, firstAt, firstAt + int32(i)})
		}
	}
}

// AtMostOne says that no two of some literals of the first period are true.
func (p *Pattern) AtMostOne(literals []Lit) {
	ranked := make([]Ranked, len(literals))
	for i, l := range literals {
		ranked[i] = Ranked{l, int32(i)}
	}
	p.ExcludeLater(ranked, ranked)
}

func (p *Pattern) listOpposites(list []Ranked) (start int32) {
	start = int32(len(p.implied))
	for _, r := range list {
		p.implied = append(p.implied, r.Lit.Not())
	}
	return start
}

// Size returns about how many literals the pattern holds.
func (p *Pattern) Size() int { return len(p.long) + len(p.pairs) + len(p.implied) }

// Seal indexes the constraints. It comes after the last of them, and before [Pattern.Unroll].
func (p *Pattern) Seal() {
	direct := csr.Build(int(p.period), func(add func(key, item int32)) {
		for i, l := range p.pairs {
			within := l % p.period
			add(int32(within.Not()), int32(p.pairs[i^1]-(l-within)))
		}
	})
	for l := range p.period {
		from := int32(len(p.implied))
		for _, other := range direct.Of(int32(l)) {
			p.implied = append(p.implied, Lit(other))
		}
		if to := int32(len(p.implied)); to > from {
			p.claims = append(p.claims, claim{l, from, to})
		}
	}
	p.spans = csr.Build(int(p.period), func(add func(key, item int32)) {
		for _, c := range p.claims {
			add(int32(c.by), c.from)
			add(int32(c.by), c.to)
		}
	})
	p.pairs, p.claims = nil, nil
}
