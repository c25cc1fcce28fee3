package rows

import (
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// maxPaired is the most conditions of an action that are also added up in pairs.
const maxPaired = 8

// direction is a linear sum of fluents. To get higher than it was, it takes actions that raise it by that much,
// whatever others take off it: a numeric landmark (Scala, Haslum, Magazzeni and Thiébaux, IJCAI 2017).
type direction struct {
	terms    []numeric.Term
	start    float64
	opposite *direction
	needs    []need
	// These claims are kept by their levels.
	reaches, peaks map[float64]*Claim
	spans          map[[2]float64]*Claim
}

// need says that an action applies only where a direction is at some level or above.
type need struct {
	count int32
	*direction
	level float64
	// pair has the two preconditions of which it is the sum, divided by factor, if it is none itself.
	pair   []change.Condition
	factor int64
}

func (m *Model) direction(terms []numeric.Term) *direction {
	key := fmt.Sprint(terms)
	if m.directions[key] == nil {
		d := &direction{terms: terms, start: m.atStart(terms), reaches: map[float64]*Claim{}, peaks: map[float64]*Claim{}, spans: map[[2]float64]*Claim{}}
		m.directions[key] = d
		d.opposite = m.direction(change.Negated(terms))
	}
	return m.directions[key]
}

// findNeeds takes each linear precondition, and each sum of two in which a fluent cancels.
func (m *Model) findNeeds() {
	m.directions, m.needs = map[string]*direction{}, make([][]need, len(m.Actions))
	for count := range int32(len(m.Actions)) {
		var conditions []change.Condition
		for _, l := range m.action(count).Pre {
			if c, linear := m.table.Condition(l); linear {
				conditions = append(conditions, c)
				m.needs[count] = append(m.needs[count], need{count: count, direction: m.direction(c.Terms), level: c.Least})
			}
		}
		for i, c := range conditions[:min(len(conditions), maxPaired)] {
			for _, other := range conditions[:i] {
				if terms, factor := added(c.Terms, other.Terms); terms != nil && !math.IsNaN(exact(c.Least+other.Least)) {
					level := float64(ceilDivide(int64(c.Least+other.Least), factor))
					m.needs[count] = append(m.needs[count], need{count, m.direction(terms), level, []change.Condition{c, other}, factor})
				}
			}
		}
		for _, n := range m.needs[count] {
			n.direction.needs = append(n.direction.needs, n)
		}
		m.meter.Spend(work.Units(1500 * len(m.needs[count])))
	}
}

// added returns the sum of two sums, divided by its common factor. It is nil unless it is shorter than one of them.
func added(a, b []numeric.Term) (terms []numeric.Term, factor int64) {
	var s sum
	for _, t := range slices.Concat(a, b) {
		s = append(s, term{int32(t.Fluent), t.Factor})
	}
	s = s.merged()
	if len(s) >= max(len(a), len(b)) || !s.isExact() {
		return nil, 0
	}
	for _, t := range s {
		factor = divisor.Common(factor, int64(math.Abs(t.coef)))
	}
	for _, t := range s {
		terms = append(terms, numeric.Term{Factor: t.coef / float64(factor), Fluent: grounding.Fluent(t.variable)})
	}
	return terms, factor
}

// rise returns a sum that is at least what all uses of actions that raise a direction add to it, or else at least enough.
// It leaves out some counts.
func (m *Model) rise(d *direction, enough float64, without sum) (s sum) {
	seen := map[int32]bool{}
	for _, t := range without {
		seen[t.variable] = true
	}
	for _, t := range d.terms {
		for _, c := range m.changes[t.Fluent] {
			if seen[c.count] {
				continue
			}
			seen[c.count] = true
			switch shift := m.table.Shift(m.Actions[c.count], d.terms); {
			case shift.Most <= 0:
			case shift.Least < 0 || shift.Least == shift.Most:
				s = append(s, term{c.count, min(shift.Most, enough)})
			default:
				for _, part := range d.terms {
					s = s.plus(part.Factor, find(m.changes[part.Fluent], c.count))
				}
			}
		}
	}
	m.meter.Spend(work.Units(300 + 250*len(seen)))
	return s
}

// rises claims that a direction is raised by that much in all.
func (m *Model) rises(d *direction, amount float64, without sum) *Claim {
	if !(amount > 0) {
		return nil
	}
	s := m.rise(d, amount, without)
	m.bytes += int64(300 + 8*(len(s)+len(without)))
	return Meets(s.atLeast(amount))
}

// users returns the sum of the counts that need a level.
func (d *direction) users(level float64) (s sum) {
	for _, n := range d.needs {
		if n.level >= level {
			s = append(s, term{n.count, 1})
		}
	}
	return s
}

// reachClaims are about the highest level that some counts need of each direction. If an action needs it, others raise the
// direction there first. If another action needs it low, it rises or falls all the way between the two.
func (m *Model) reachClaims(counts linear.Point) (claims []*Claim) {
	var used []*direction
	highest := map[*direction]float64{}
	for _, count := range counts.Support {
		for _, n := range m.needs[count] {
			level, seen := highest[n.direction]
			if !seen {
				used, level = append(used, n.direction), n.level
			}
			highest[n.direction] = max(level, n.level)
		}
	}
	for _, d := range used {
		high := highest[d]
		claims = append(claims, kept(d.reaches, high, func() *Claim {
			users := d.users(high)
			return AnyOf(Meets(users.atMost(0)), m.rises(d, high-d.start, users))
		}))
		if low, both := highest[d.opposite]; both && d.terms[0].Factor > 0 && high > d.start && -low < d.start {
			claims = append(claims, kept(d.spans, [2]float64{high, low}, func() *Claim {
				return AnyOf(Meets(d.users(high).atMost(0)), Meets(d.opposite.users(low).atMost(0)), m.rises(d, high+low, nil), m.rises(d.opposite, high+low, nil))
			}))
		}
	}
	m.meter.Spend(work.Units(200 * len(used)))
	return claims
}

// kept returns a claim from a map, after making it if it is not there.
func kept[K comparable](claims map[K]*Claim, key K, build func() *Claim) *Claim {
	claim, known := claims[key]
	if !known {
		claim = build()
		claims[key] = claim
	}
	return claim
}
