package rows

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/work"
)

// findOnce finds the actions that only make literals true which then stay so. A second use would have no effect.
func (m *Model) findOnce() {
	mayBeUndone := func(l grounding.Literal) bool {
		return slices.ContainsFunc(m.makers[l.Not()], func(t term) bool { return t.coef > 0 })
	}
	for count := range int32(len(m.Actions)) {
		a := m.action(count)
		m.once = append(m.once, len(a.Updates)+len(a.Conditional) == 0 && !slices.ContainsFunc(a.Effects, mayBeUndone))
	}
}

// onceCuts are for such actions, whose count says whether they are used. No choice is needed: each direction
// rises by the count times what the action needs.
func (m *Model) onceCuts(counts linear.Point) (rows []*linear.Row) {
	for _, count := range counts.Support {
		if !m.once[count] || m.ctx.Err() != nil {
			continue
		}
		for _, n := range m.needs[count] {
			if amount := m.leastRise(n); amount > 0 {
				row := append(m.rise(n.direction, amount, nil), term{count, -amount}).atLeast(0)
				if row != nil && row.Shortfall(counts.Values) > linear.MinShortfall {
					rows = append(rows, row)
				}
			}
		}
	}
	return rows
}

// leastRise returns by how much a direction must be raised for a need, or NaN. For a pair of conditions, only the actions
// that raise either are of use. If those move a condition in steps of some size, what it lacks is rounded up to that.
func (m *Model) leastRise(n need) float64 {
	if n.pair == nil {
		return exact(n.level - n.start)
	}
	total := 0.0
	for i, c := range n.pair {
		step, lack := int64(0), exact(c.Least-m.atStart(c.Terms))
		for _, t := range c.Terms {
			for _, a := range m.table.Changers[t.Fluent] {
				switch shift := m.table.Shift(a, c.Terms); {
				case shift.Most <= 0 && m.table.Shift(a, n.pair[1-i].Terms).Most <= 0:
				case shift.Least == exact(shift.Most):
					step = divisor.Common(step, int64(math.Abs(shift.Most)))
				default:
					step = 1
				}
			}
			m.meter.Spend(work.Units(60 * len(m.table.Changers[t.Fluent])))
		}
		if math.IsNaN(lack) {
			return lack
		}
		step = max(step, 1)
		total = exact(total + exact(float64(ceilDivide(int64(lack), step)*step)))
	}
	if math.IsNaN(total) {
		return total
	}
	return float64(ceilDivide(int64(total), n.factor))
}
