package rows

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// total is the sum of some quantity over all uses of an action. What is linear in one use is linear in the totals,
// with the count in place of 1 (as in Sherali and Adams, SIAM J. Discrete Math. 1990).
type total struct {
	count int32
	sum
}

// addTotals finds what each count adds to each whole fluent, and to the cost.
func (m *Model) addTotals() {
	m.changes, m.readings = make([][]total, len(m.task.Fluents)), make([][]total, len(m.task.Fluents))
	for i, action := range m.Actions {
		count := int32(i)
		for _, c := range m.table.Changes[action] {
			if m.task.Fluents[c.Fluent].Whole {
				m.changes[c.Fluent] = append(m.changes[c.Fluent], total{count, m.totalChange(count, c)})
			}
		}
		if a := m.action(count); len(a.Charges) > 0 && !m.task.MayFall {
			m.addCharges(count, a)
		}
		for _, l := range m.action(count).Pre {
			isRead := func(t numeric.Term) bool { return find(m.readings[t.Fluent], count) != nil }
			if c, linear := m.table.Condition(l); linear && len(c.Terms) > 1 && slices.ContainsFunc(c.Terms, isRead) {
				m.Add(Meets(m.totalOf(count, -c.Least, c.Terms).atLeast(0)))
			}
		}
		m.meter.Spend(work.Units(300 + 500*len(m.table.Changes[action])))
	}
}

func (m *Model) totalChange(count int32, c change.Change) sum {
	u := m.table.OnlyUpdate(m.Actions[count], c.Fluent)
	if u == nil || u.Kind == grounding.Scale || !u.By.IsWholeLinear() || c.By.Least == c.By.Most {
		s := m.newTotal(count, c.By)
		for _, t := range s {
			if t.variable != count {
				m.Add(AnyOf(Meets(sum{{t.variable, 1}}.atMost(0)), Meets(sum{{count, 1}}.atLeast(1))))
			}
		}
		return s
	}
	s := m.totalOf(count, u.By.Constant, u.By.Terms)
	if u.Kind == grounding.Assign {
		s = s.plus(-1, m.reading(count, c.Fluent))
	}
	return s
}

// addCharges adds a variable for what an action costs beyond its least, if all its charges are linear and have no condition.
func (m *Model) addCharges(count int32, a *numeric.Action) {
	if slices.ContainsFunc(a.Charges, func(c numeric.Charge) bool { return len(c.When) > 0 || !c.Amount.IsWholeLinear() }) {
		return
	}
	s := sum{{m.newVariable(1), 1}, {count, float64(a.Least - a.Cost)}}
	for _, c := range a.Charges {
		s = s.plus(-1, m.totalOf(count, c.Amount.Constant, c.Amount.Terms))
	}
	m.Add(Meets(s.atLeast(0)))
}

// totalOf returns the total of a linear sum, as it is before each use.
func (m *Model) totalOf(count int32, constant float64, terms []numeric.Term) sum {
	s := sum{{count, constant}}
	for _, t := range terms {
		s = s.plus(t.Factor, m.reading(count, t.Fluent))
	}
	return s
}

// reading returns the total of one fluent. The counts must come in order.
func (m *Model) reading(count int32, f grounding.Fluent) sum {
	if find(m.readings[f], count) == nil {
		m.readings[f] = append(m.readings[f], total{count, m.newTotal(count, m.table.Before(m.Actions[count], f))})
	}
	return find(m.readings[f], count)
}

// newTotal returns the total of a whole quantity of which only its range is known.
func (m *Model) newTotal(count int32, v numeric.Interval) sum {
	if v.Least == v.Most {
		return sum{{count, v.Least}}
	}
	excess := func() int32 {
		variable := m.newVariable(0)
		m.Add(Meets(sum{{count, v.Most - v.Least}, {variable, -1}}.atLeast(0)))
		return variable
	}
	switch {
	case !math.IsNaN(exact(v.Least)):
		return sum{{count, v.Least}, {excess(), 1}}
	case !math.IsNaN(exact(v.Most)):
		return sum{{count, v.Most}, {excess(), -1}}
	}
	return sum{{excess(), 1}, {excess(), -1}}
}

func (m *Model) newVariable(cost int64) int32 {
	m.Costs = append(m.Costs, cost)
	return int32(len(m.Costs) - 1)
}

// EachReading visits the fluents on which what a count does depends, each with its total before the uses in some values.
func (m *Model) EachReading(count int32, values []float64, visit func(f grounding.Fluent, total float64)) {
	for _, f := range m.action(count).Reads {
		if s := find(m.readings[f], count); s != nil {
			visit(f, s.value(values))
		}
	}
}

// find returns the total of one count, or nil.
func find(totals []total, count int32) sum {
	if i, found := slices.BinarySearchFunc(totals, count, func(t total, count int32) int { return int(t.count - count) }); found {
		return totals[i].sum
	}
	return nil
}

// atStart returns the initial value of a linear sum, or NaN.
func (m *Model) atStart(terms []numeric.Term) (value float64) {
	for _, t := range terms {
		value = exact(value + exact(t.Factor*exact(m.start.Values[t.Fluent])))
	}
	return value
}
