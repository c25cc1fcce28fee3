package rows

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

const (
	// maxDepth is how deep in the rules of derived facts a claim goes, and maxLiterals how many the goal has from all of those.
	maxDepth, maxLiterals = 6, 100_000
	// maxLast is the most actions among which the last of a plan is chosen.
	maxLast = 200
)

// addEnd says that in the last state each fluent is in its range, and the goal holds.
func (m *Model) addEnd() {
	m.makers, m.endings = make([]sum, 2*len(m.task.Logic.Facts)), map[grounding.Literal]*Claim{}
	for count, action := range m.Actions {
		eachMaking(m.task, action, func(l grounding.Literal, by float64) { m.makers[l] = append(m.makers[l], term{int32(count), by}) })
	}
	for f, v := range m.table.Ranges {
		if terms := []numeric.Term{{Factor: 1, Fluent: grounding.Fluent(f)}}; m.task.Fluents[f].Whole {
			m.Add(m.endsAt(terms, v.Least))
			m.Add(m.endsAt(change.Negated(terms), -v.Most))
		}
	}
	literals := maxLiterals
	for _, l := range m.task.Logic.Goal {
		m.Add(m.unfolded(l, maxDepth, &literals))
	}
	m.bytes += 100 * int64(maxLiterals-literals)
	m.last = m.lastAction()
}

// eachMaking visits with 1 the literals that an action may make true, and with −1 those that it surely makes false.
func eachMaking(task *numeric.Task, action int, visit func(l grounding.Literal, by float64)) {
	a := &task.Logic.Actions[action]
	ground.EachEffect(a, func(l grounding.Literal) { visit(l, 1) })
	for _, l := range a.Effects {
		if ground.Has(a.Pre, l.Not()) {
			visit(l.Not(), -1)
		}
	}
}

// endsAt claims that a linear sum is at least that much in the last state.
func (m *Model) endsAt(terms []numeric.Term, least float64) *Claim {
	var s sum
	for _, t := range terms {
		for _, c := range m.changes[t.Fluent] {
			s = s.plus(t.Factor, c.sum)
		}
	}
	m.meter.Spend(work.Units(300 + 150*len(s)))
	m.bytes += int64(200 + 8*len(s))
	return Meets(s.atLeast(exact(least) - m.atStart(terms)))
}

// endsWith claims that a literal holds in the last state, unless it is derived.
func (m *Model) endsWith(l grounding.Literal) *Claim {
	claim, known := m.endings[l]
	switch c, linear := m.table.Condition(l); {
	case known || m.task.Logic.Derived(l):
	case linear:
		claim = m.endsAt(c.Terms, c.Least)
	case m.task.Comparison(l.Fact()) != nil:
	case m.start.Holds(l):
		claim = Meets(m.makers[l].atLeast(0))
	default:
		claim = Meets(m.makers[l].atLeast(1))
	}
	m.endings[l] = claim
	return claim
}

// unfolded is endsWith for any literal: a derived fact holds just if the body of one of its rules does.
// It claims nothing of what lies beyond its depth, or after that many literals.
func (m *Model) unfolded(l grounding.Literal, depth int, literals *int) *Claim {
	*literals--
	if !m.task.Logic.Derived(l) || depth == 0 || *literals < 0 {
		return m.endsWith(l)
	}
	m.meter.Spend(work.Units(200 * len(m.task.Logic.RulesFor(l.Fact()))))
	ofRules, ofBody := AnyOf, AllOf
	if !l.Positive() {
		ofRules, ofBody = AllOf, AnyOf
	}
	var rules []*Claim
	for _, r := range m.task.Logic.RulesFor(l.Fact()) {
		var body []*Claim
		for _, part := range m.task.Logic.Rules[r].Body {
			if !l.Positive() {
				part = part.Not()
			}
			body = append(body, m.unfolded(part, depth-1, literals))
		}
		rules = append(rules, ofBody(body...))
	}
	return ofRules(rules...)
}

// lastAction claims that some action which may make a part of the goal true is used, and that the last state is as it leaves it.
func (m *Model) lastAction() *Claim {
	var counts []int32
	for _, l := range m.task.Logic.Support(m.task.Logic.Goal) {
		if m.task.Comparison(l.Fact()) != nil {
			return nil // the actions that make it true mostly leave nothing that the goal does not say
		}
		for _, t := range m.makers[l] {
			if t.coef > 0 {
				counts = append(counts, t.variable)
			}
		}
	}
	slices.Sort(counts)
	if counts = slices.Compact(counts); len(counts) > maxLast {
		return nil
	}
	var ways []*Claim
	m.leaves = map[int32]*Claim{}
	for _, count := range counts {
		var after []*Claim
		for _, l := range m.action(count).Pre {
			if c, linear := m.table.Condition(l); linear {
				after = append(after, m.endsAt(c.Terms, c.Least+exact(m.table.Shift(m.Actions[count], c.Terms).Least)))
			}
		}
		m.leaves[count] = AllOf(after...)
		ways = append(ways, AllOf(Meets(sum{{count, 1}}.atLeast(1)), m.leaves[count]))
	}
	return AnyOf(ways...)
}
