package rows

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// limitUses keeps the counts of actions whose changes vary from being more than those changes explain.
func (m *Model) limitUses() {
	for count := range int32(len(m.Actions)) {
		m.Add(m.hasEffect(count))
		for i := range m.action(count).Updates {
			if u := &m.action(count).Updates[i]; u.Kind == grounding.Assign && u.By.Whole && u.By.IsConstant() {
				m.Add(m.usesUp(count, u.Fluent, u.By.Constant))
			}
		}
		m.meter.Spend(work.Units(100 + 200*len(m.action(count).Updates)))
	}
}

// hasEffect claims that each use changes some fluent, if the action changes no fact, and each fluent only one way.
func (m *Model) hasEffect(count int32) *Claim {
	if a := m.action(count); len(a.Effects)+len(a.Conditional) > 0 {
		return nil
	}
	var size sum
	for _, c := range m.table.Changes[m.Actions[count]] {
		switch made := find(m.changes[c.Fluent], count); {
		case c.By.Least == 0:
			size = size.plus(1, made)
		case c.By.Most == 0:
			size = size.plus(-1, made)
		default:
			return nil
		}
	}
	// What holds of one use holds of the totals, with the count in place of 1.
	ofOne := size.atLeast(1)
	if ofOne == nil {
		return nil
	}
	s := sum{{count, -float64(ofOne.Least)}}
	for i, v := range ofOne.Vars {
		s = append(s, term{v, float64(ofOne.Coefs[i])})
	}
	return Meets(s.atLeast(0))
}

// usesUp is for an action that assigns a fluent less than it needs of it, while no action raises it, or the other way round.
// It is used once at most, and then the fluent ends at that value or beyond.
func (m *Model) usesUp(count int32, f grounding.Fluent, value float64) *Claim {
	if !m.task.Fluents[f].Whole || m.table.OnlyUpdate(m.Actions[count], f) == nil {
		return nil
	}
	start := m.start.Values[f]
	sign := math.Copysign(1, start-value)
	if change.Times(sign, m.table.Before(m.Actions[count], f)).Least <= sign*value {
		return nil
	}
	fall := sum{{count, -exact(sign * (exact(start) - exact(value)))}}
	for _, c := range m.changes[f] {
		if m.table.Shift(m.Actions[c.count], []numeric.Term{{Factor: sign, Fluent: f}}).Most > 0 {
			return nil
		}
		fall = fall.plus(-sign, c.sum)
	}
	m.meter.Spend(work.Units(200 * len(fall)))
	return AllOf(Meets(sum{{count, 1}}.atMost(1)), Meets(fall.atLeast(0)))
}
