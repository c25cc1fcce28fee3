package rows

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
)

// tolerance is by how much a point must miss a row to break it. No proof rests on that, only the choice of what to branch on.
const tolerance = 10 * linear.Tolerance

// Claim is a formula over rows: one row, or all of some claims, or any of some. The nil claim always holds.
type Claim struct {
	Row      *linear.Row
	All, Any []*Claim
	// Size is about the work of looking at all its rows.
	Size work.Units
}

// Meets returns the claim of one row, which may be nil.
func Meets(row *linear.Row) *Claim {
	if row == nil {
		return nil
	}
	return &Claim{Row: row, Size: work.Units(10 + len(row.Vars))}
}

// AllOf returns the conjunction of some claims.
func AllOf(claims ...*Claim) *Claim {
	switch claims = slices.DeleteFunc(claims, func(c *Claim) bool { return c == nil }); len(claims) {
	case 0:
		return nil
	case 1:
		return claims[0]
	}
	return &Claim{All: claims, Size: sizeOf(claims)}
}

// AnyOf returns their disjunction.
func AnyOf(claims ...*Claim) *Claim {
	var ways []*Claim
	for _, c := range claims {
		switch {
		case c == nil:
			return nil
		case c.Any != nil:
			ways = append(ways, c.Any...)
		case c.Row == nil || c.Row.Least <= 0 || slices.ContainsFunc(c.Row.Coefs, func(coef int32) bool { return coef > 0 }):
			ways = append(ways, c)
		}
	}
	switch len(ways) {
	case 0:
		return Meets(&linear.Row{Least: 1})
	case 1:
		return ways[0]
	}
	return &Claim{Any: ways, Size: sizeOf(ways)}
}

func sizeOf(claims []*Claim) (size work.Units) {
	for _, c := range claims {
		size += c.Size
	}
	return size
}

// Holds reports whether some values meet the claim.
func (c *Claim) Holds(values []float64) bool {
	switch {
	case c == nil:
		return true
	case c.Row != nil:
		return c.Row.Shortfall(values) < tolerance
	case c.Any != nil:
		return slices.ContainsFunc(c.Any, func(way *Claim) bool { return way.Holds(values) })
	}
	return !slices.ContainsFunc(c.All, func(part *Claim) bool { return !part.Holds(values) })
}

// Ways returns the claims of which one must hold.
func (c *Claim) Ways() []*Claim {
	if c.Any == nil {
		return []*Claim{c}
	}
	return c.Any
}

// Parts is a conjunction, taken apart into the rows that a linear program can hold, and the disjunctions that it must branch on.
type Parts struct {
	Rows    []*linear.Row
	Choices []*Claim
}

// Add adds a claim.
func (p *Parts) Add(c *Claim) {
	switch {
	case c == nil:
	case c.Row != nil:
		p.Rows = append(p.Rows, c.Row)
	case c.Any != nil:
		p.Choices = append(p.Choices, c)
	default:
		for _, part := range c.All {
			p.Add(part)
		}
	}
}

// With returns a copy that has one more claim.
func (p Parts) With(c *Claim) Parts {
	p.Rows, p.Choices = slices.Clip(p.Rows), slices.Clip(p.Choices)
	p.Add(c)
	return p
}
