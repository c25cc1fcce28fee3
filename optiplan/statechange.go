package optiplan

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// stateChange builds OptiPlan's state-change model as the paper's appendix has it,
// with its numbering of the constraints. (1) is the objective, (4) is builder.goal,
// and (15) makes every variable binary.
//
// That model lets a true proposition vanish, which is harmless only while
// conditions are positive. So where ¬f is needed, it is a proposition of its
// own, added by whatever deletes f.
type stateChange struct {
	*builder
	propositions []literal
	exact        []fact // the facts that conditional effects or derived facts depend on
	// last is add + maintain + preadd of each proposition, for the latest step.
	last map[literal]expr
}

// change holds the state-change variables of one proposition in one step.
type change struct {
	proposition                        literal
	step                               int
	maintain, preadd, predel, add, del expr
}

func newStateChange(b *builder) *stateChange {
	m := &stateChange{builder: b, last: map[literal]expr{}}
	t := b.task
	all := make([]action, len(t.Actions))
	needed, exact := make([]bool, 2*len(t.Facts)), make([]bool, len(t.Facts))
	for i := range t.Actions {
		all[i] = action(i)
		for _, l := range t.Actions[i].Pre {
			needed[l] = true
		}
		for _, e := range t.Actions[i].Conditional {
			for _, l := range append(slices.Clone(e.When), e.Then) {
				exact[l.Fact()] = true
			}
		}
	}
	for _, r := range t.Rules {
		for _, l := range r.Body {
			exact[l.Fact()] = true
		}
	}
	for _, l := range b.query.Goal {
		needed[l] = true
	}
	for f := range fact(len(t.Facts)) {
		switch {
		case t.Facts[f].Derived:
		case exact[f]:
			m.exact = append(m.exact, f)
		case needed[f.False()] || t.Limited(f):
			m.propositions = append(m.propositions, f.True(), f.False())
		default:
			m.propositions = append(m.propositions, f.True())
		}
	}
	for step := range b.request.Horizon {
		if b.query.Candidates != nil {
			all = b.query.Candidates(step)
		}
		b.actions = append(b.actions, all)
	}
	for _, f := range m.propositions {
		m.initialState(f)
	}
	return m
}

func (m *stateChange) step(t int) {
	for _, f := range m.exact {
		m.exactState(t, f)
	}
	for i, f := range m.propositions {
		if i&63 == 0 && !m.ok() {
			return
		}
		y := change{
			f, t + 1, m.Binary("maintain", f, t+1), m.Binary("preadd", f, t+1),
			m.Binary("predel", f, t+1), m.Binary("add", f, t+1), m.Binary("del", f, t+1),
		}
		m.addEffects(y)
		m.deleteEffects(y)
		m.keptPreconditions(y)
		m.deletedPreconditions(y)
		m.exclusion(y)
		m.backwardChaining(y)
		m.record(t+1, f, modeling.Sum(y.add, y.maintain, y.preadd))
		if !f.Positive() {
			m.complement(y)
		}
	}
}

func (m *stateChange) record(time int, f literal, holds expr) {
	m.last[f] = holds
	if f.Positive() {
		m.holds[time][f.Fact()] = holds
	}
}

// initialState:
//
//	add(f,0) = 1                                  for f in I   (2)
//	add(f,0) + maintain(f,0) + preadd(f,0) = 0    otherwise    (3)
func (m *stateChange) initialState(f literal) {
	add := m.Binary("add", f, 0)
	m.last[f] = modeling.Sum(add, m.Binary("maintain", f, 0), m.Binary("preadd", f, 0))
	if m.query.Start.Holds(f) {
		m.Equal(add, modeling.Constant(1), "initial", f)
	} else {
		m.Equal(m.last[f], modeling.Constant(0), "initial", f)
	}
}

// addEffects, over the actions that add f without needing it:
//
//	Σ x(a,t) ≥ add(f,t)   (5)      x(a,t) ≤ add(f,t)   (6)
func (m *stateChange) addEffects(y change) {
	m.link(y, y.add, m.users[y.proposition].writers, "link_add")
}

// deleteEffects, over the actions that delete f without needing it:
//
//	Σ x(a,t) ≥ del(f,t)   (7)      x(a,t) ≤ del(f,t)   (8)
func (m *stateChange) deleteEffects(y change) {
	f := y.proposition
	actions := slices.DeleteFunc(slices.Clone(m.users[f.Not()].writers), func(a action) bool {
		return ground.Has(m.task.Actions[a].Pre, f)
	})
	m.link(y, y.del, actions, "link_del")
}

// keptPreconditions, over the actions that need f and do not delete it:
//
//	Σ x(a,t) ≥ preadd(f,t)   (9)      x(a,t) ≤ preadd(f,t)   (10)
func (m *stateChange) keptPreconditions(y change) {
	m.link(y, y.preadd, m.needers(y.proposition, false), "link_preadd")
}

// deletedPreconditions, over the actions that need f and delete it:
//
//	Σ x(a,t) = predel(f,t)   (11)
func (m *stateChange) deletedPreconditions(y change) {
	m.Equal(m.total(m.needers(y.proposition, true)), y.predel, "link_predel", y.proposition, y.step)
}

// exclusion:
//
//	add(f,t)    + maintain(f,t) + del(f,t) + predel(f,t) ≤ 1   (12)
//	preadd(f,t) + maintain(f,t) + del(f,t) + predel(f,t) ≤ 1   (13)
func (m *stateChange) exclusion(y change) {
	m.AtMost(modeling.Sum(y.add, y.maintain, y.del, y.predel), 1, "exclusion", y.proposition, y.step)
	m.AtMost(modeling.Sum(y.preadd, y.maintain, y.del, y.predel), 1, "exclusion", y.proposition, y.step)
}

// backwardChaining:
//
//	preadd(f,t) + maintain(f,t) + predel(f,t) ≤ preadd(f,t−1) + add(f,t−1) + maintain(f,t−1)   (14)
func (m *stateChange) backwardChaining(y change) {
	m.Implies(modeling.Sum(y.preadd, y.maintain, y.predel), m.last[y.proposition], "chaining", y.proposition, y.step)
}

// complement gives the goal and the side constraints, which read ¬f as
// 1 − holds(f,t), a value of f that cannot be forgotten:
//
//	1 − (add + maintain + preadd)(¬f,t) ≤ holds(f,t) ≤ (add + maintain + preadd)(f,t)
func (m *stateChange) complement(y change) {
	f := y.proposition.Fact()
	holds := m.Binary("holds", f, y.step)
	m.Implies(holds, m.last[f.True()], "complement", f, y.step)
	m.Implies(holds.Not(), m.last[f.False()], "complement", f, y.step)
	m.holds[y.step][f] = holds
}

func (m *stateChange) needers(f literal, deleting bool) []action {
	return slices.DeleteFunc(slices.Clone(m.users[f].needers), func(a action) bool {
		return ground.Has(m.task.Actions[a].Effects, f.Not()) != deleting
	})
}

// link makes a variable 1 exactly where one of the actions runs.
func (m *stateChange) link(y change, v expr, actions []action, family string) {
	m.Implies(v, m.total(actions), family, y.proposition, y.step)
	for _, a := range actions {
		m.Implies(m.runs(a), v, family, y.proposition, a, y.step)
	}
}
