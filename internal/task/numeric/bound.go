package numeric

import (
	"cmp"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
)

// Ranges returns that of each fluent.
func (t *Task) Ranges() []Interval {
	ranges := make([]Interval, len(t.Fluents))
	for f := range t.Fluents {
		ranges[f] = t.Fluents[f].Range
	}
	return ranges
}

// StartRanges returns for each fluent an interval of just its initial value.
func (t *Task) StartRanges() []Interval {
	ranges := make([]Interval, len(t.Fluents))
	for f, fluent := range t.Fluents {
		ranges[f] = around(fluent.Init, ownName(fluent.Init))
	}
	return ranges
}

// May reports whether a comparison can have a truth value where each fluent is in its range.
func (c *Comparison) May(truth bool, ranges []Interval) bool {
	v := c.Over(func(f grounding.Fluent) Interval { return ranges[f] })
	if truth {
		return v.Most > 0 || v.Most == 0 && !c.Strict
	}
	return v.Least < 0 || v.Least == 0 && c.Strict
}

// premises are ranges of the fluents, and linear comparisons that are known to hold.
type premises struct {
	task   *Task
	ranges []Interval
	known  []*Comparison
}

func (t *Task) given(ranges []Interval, conditions ...[]grounding.Literal) premises {
	p := premises{task: t, ranges: ranges}
	for _, literals := range conditions {
		for _, l := range literals {
			if c := t.Comparison(l.Fact()); c != nil && l.Positive() && len(c.Products) == 0 {
				p.known = append(p.known, c)
			}
		}
	}
	return p
}

// rangeOf narrows a fluent's range by the comparisons that are about it alone. It is never empty.
func (p premises) rangeOf(f grounding.Fluent) Interval {
	v := p.ranges[f]
	for _, c := range p.known {
		if len(c.Terms) != 1 || c.Terms[0].Fluent != f {
			continue
		}
		factor := c.Terms[0].Factor
		edge := around(-c.Constant/factor, math.Abs(factor) == 1 && isSmallWhole(c.exact.Constant) && isSmallWhole(c.exact.Terms[0].Factor))
		if factor > 0 {
			v.Least = min(max(v.Least, edge.Least), v.Most)
		} else {
			v.Most = max(min(v.Most, edge.Most), v.Least)
		}
	}
	return v
}

// Bound returns an interval that has a sum's value wherever each fluent is in its range, and some conditions hold.
func (t *Task) Bound(s *Sum, ranges []Interval, conditions ...[]grounding.Literal) Interval {
	return t.given(ranges, conditions...).bound(s)
}

func (p premises) bound(s *Sum) Interval {
	v := s.Over(p.rangeOf)
	if s.IsWholeLinear() {
		v = p.tighten(v, s.Constant, s.Terms)
	}
	return v
}

// tighten narrows the interval of a whole linear sum by each known comparison of several fluents. A multiple of that is
// taken from the sum, so that a fluent cancels: if x + y ≤ 10 is known, x + y + 1 is at most 11 whatever x and y are.
func (p premises) tighten(v Interval, constant float64, terms []Term) Interval {
	for _, c := range p.known {
		if !c.Whole || len(c.Terms) < 2 {
			continue
		}
		for _, term := range terms {
			theirs := c.Factor(term.Fluent)
			if theirs == 0 {
				continue
			}
			// The sum times |theirs| is the rest plus multiple times c, and c is not negative.
			multiple := term.Factor * math.Copysign(1, theirs)
			rest := p.combination(math.Abs(theirs), constant, terms, -multiple, &c.Sum)
			rest = Interval{rest.Least / math.Abs(theirs), rest.Most / math.Abs(theirs)}.widened().whole()
			if multiple > 0 {
				v.Least = min(max(v.Least, rest.Least), v.Most)
			} else {
				v.Most = max(min(v.Most, rest.Most), v.Least)
			}
		}
	}
	return v
}

// combination bounds a × (constant + terms) + b × other, in which like terms cancel.
func (p premises) combination(a, constant float64, terms []Term, b float64, other *Sum) Interval {
	weighted := func(x, y float64) Interval {
		return around(a, true).Times(around(x, true)).Plus(around(b, true).Times(around(y, true)))
	}
	own := Sum{Terms: terms}
	total := weighted(constant, other.Constant)
	for _, term := range terms {
		total = total.Plus(weighted(term.Factor, other.Factor(term.Fluent)).Times(p.rangeOf(term.Fluent)))
	}
	for _, term := range other.Terms {
		if own.Factor(term.Fluent) == 0 {
			total = total.Plus(weighted(0, term.Factor).Times(p.rangeOf(term.Fluent)))
		}
	}
	return total
}

// EachResult visits the fluents that an action may change, each with its range widened to have its
// value after the action too, wherever before it each fluent is in its range.
func (t *Task) EachResult(action int, ranges []Interval, visit func(grounding.Fluent, Interval)) {
	a := &t.Actions[action]
	var value Interval
	for i := range a.Updates {
		u := &a.Updates[i]
		p := t.given(ranges, a.Pre, u.When)
		if i == 0 || a.Updates[i-1].Fluent != u.Fluent {
			value = ranges[u.Fluent].Hull(p.result(u, p.rangeOf(u.Fluent), true))
		} else {
			value = value.Hull(p.result(u, value, false))
		}
		if i+1 == len(a.Updates) || a.Updates[i+1].Fluent != u.Fluent {
			visit(u.Fluent, value)
		}
	}
}

// result bounds what an update makes of a value, which is the fluent's before the action if the update is its first.
func (p premises) result(u *Update, value Interval, first bool) Interval {
	whole, by := p.task.Fluents[u.Fluent].Whole, p.bound(&u.By)
	v := by
	switch u.Kind {
	case grounding.Increase:
		v = value.Plus(by)
		if by.Least >= 0 { // rounding must not push outward the end that it moves away from
			v.Least = max(v.Least, value.Least)
		}
		if by.Most <= 0 {
			v.Most = min(v.Most, value.Most)
		}
		if first && whole && u.By.IsWholeLinear() {
			v = p.tighten(v, u.By.Constant, plusFluent(u.By.Terms, u.Fluent))
		}
	case grounding.Scale:
		v = value.Times(by)
	}
	if whole {
		return v.whole()
	}
	return v
}

func plusFluent(terms []Term, f grounding.Fluent) []Term {
	terms = slices.Clone(terms)
	i, found := slices.BinarySearchFunc(terms, f, func(term Term, f grounding.Fluent) int { return cmp.Compare(term.Fluent, f) })
	if !found {
		terms = slices.Insert(terms, i, Term{Fluent: f})
	}
	terms[i].Factor++
	return slices.DeleteFunc(terms, func(term Term) bool { return term.Factor == 0 })
}
