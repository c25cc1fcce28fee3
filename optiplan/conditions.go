package optiplan

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// This file encodes what goes beyond STRIPS: conditional effects and derived
// facts. Both depend on the exact state, so nothing here lets a fact be forgotten.

// startConditions records what else an action needs, and when its conditional effects fire:
//
//	fires(e,t) = x(a,t) ∧ the conditions of e at time t-1
func (b *builder) startConditions(t int, a action) {
	act := &b.task.Actions[a]
	needs := b.task.Needs(int(a))
	if b.numbers != nil {
		needs = b.numbers.Actions[a].Needs
	}
	for _, l := range needs {
		if !ground.Has(act.Pre, l) {
			u := b.use(l)
			u.guards = append(u.guards, a)
		}
	}
	var conditions [][]literal
	var fires []expr
	for rest := act.Conditional; len(rest) > 0; {
		l := rest[0].Then
		var ways []expr
		for ; len(rest) > 0 && rest[0].Then == l; rest = rest[1:] {
			when := rest[0].When
			i := slices.IndexFunc(conditions, func(other []literal) bool { return slices.Equal(other, when) })
			if i < 0 {
				i = len(fires)
				conditions = append(conditions, when)
				fires = append(fires, b.All(append(b.values(t, when), b.runs(a)), "fires", a, i+1, t+1))
			}
			ways = append(ways, fires[i])
		}
		if writes := b.Any(ways, "writes", a, l, t+1); !writes.Is(0) {
			u := b.use(l)
			u.conditional = append(u.conditional, firing{a, writes})
		}
	}
}

func (b *builder) values(time int, literals []literal) []expr {
	values := make([]expr, len(literals))
	for i, l := range literals {
		values[i] = b.value(time, l)
	}
	return values
}

// intricate reports whether a fact, in the step at hand, is written
// conditionally or needed by more than plain preconditions.
func (b *builder) intricate(f fact) bool {
	yes, no := &b.users[f.True()], &b.users[f.False()]
	return len(yes.guards)+len(no.guards)+len(yes.conditional)+len(no.conditional) > 0
}

// exactState follows a fact through a step, whoever writes it:
//
//	made(f,t) ≤ holds(f,t) ≤ 1 − made(¬f,t)
//	holds(f,t−1) − made(¬f,t) ≤ holds(f,t) ≤ holds(f,t−1) + made(f,t)
func (b *builder) exactState(t int, f fact) {
	added, deleted := b.written(t, f.True()), b.written(t, f.False())
	before := b.holds[t][f]
	if added.Is(0) && (deleted.Is(0) || before.Is(0)) || deleted.Is(0) && before.Is(1) {
		return
	}
	after := b.Fraction("holds", f, t+1)
	b.Implies(added, after, "state", f, t+1)
	b.Implies(deleted, after.Not(), "state", f, t+1)
	b.Implies(after, before.Plus(added), "state", f, t+1)
	b.Implies(before, after.Plus(deleted), "state", f, t+1)
	b.holds[t+1][f] = after
}

// written returns made(l,t), which is 1 where some action makes l true, and
// keeps those that need the opposite out of such a step:
//
//	x(a,t) ≤ holds(¬l,t−1)           if ¬l is a precondition of a
//	x(a,t) + made(l,t) ≤ 1           if a needs ¬l and does not write l
//	Σ other writers ≤ n (1 − x(a,t)) if a needs ¬l and writes l itself
func (b *builder) written(t int, l literal) expr {
	writers := slices.Clone(b.users[l].conditional)
	for _, a := range b.users[l].writers {
		writers = append(writers, firing{a, b.runs(a)})
	}
	own := map[action]expr{}
	var ways []expr
	for _, w := range writers {
		own[w.action] = w.fires
		ways = append(ways, w.fires)
	}
	count := modeling.Sum(ways...)
	made := b.Any(ways, "made", l, t+1)
	opposed := &b.users[l.Not()]
	for _, a := range opposed.needers {
		b.Implies(b.runs(a), b.value(t, l.Not()), "needs", a, l.Not(), t+1)
	}
	for _, a := range slices.Concat(opposed.needers, opposed.guards) {
		self, writes := own[a]
		if !writes {
			b.Implies(made, b.runs(a).Not(), "protects", a, l.Not(), t+1)
			continue
		}
		if len(count.Terms) > 8 {
			named := modeling.Variable(b.AddVar(0, float64(len(writers)), 0, false, "writers", l, t+1))
			b.Equal(named, count, "count_writers", l, t+1)
			count = named
		}
		if others := float64(len(writers) - 1); others > 0 {
			b.AtMost(count.Minus(self).Plus(b.runs(a).Times(others)), others, "protects", a, l.Not(), t+1)
		}
	}
	return made
}

// derive defines a derived fact at a time, as the disjunction of its rules' bodies.
func (b *builder) derive(time int, f fact) {
	if b.numbers.comparison(f) != nil {
		b.decide(time, f)
		return
	}
	component := b.task.ComponentOf(f)
	if component >= 0 && b.task.Components[component].Recursive {
		b.deriveRecursive(time, b.task.Components[component].Rules)
		return
	}
	var bodies []expr
	for i, r := range b.task.RulesFor(f) {
		bodies = append(bodies, b.All(b.values(time, b.task.Rules[r].Body), "body", f, i+1, time))
	}
	b.holds[time][f], b.derived[time][f] = b.Any(bodies, "holds", f, time), true
}

// deriveRecursive defines n facts that depend on each other. Ranks keep them
// from being true merely because of each other:
//
//	holds(d) ≥ Σ body − (|body| − 1)               for each rule of d
//	holds(d) ≤ Σ because(r),  because(r) ≤ each literal of r's body
//	rank(d) ≥ rank(e) + 1 − n (1 − because(r))     for each e of the n in r's body
func (b *builder) deriveRecursive(time int, rules []grounding.Rule) {
	var heads []fact
	for _, r := range rules {
		heads = append(heads, r.Head)
	}
	heads = slices.Compact(heads)
	n := float64(len(heads))
	rank, reasons := map[fact]expr{}, map[fact]expr{}
	for _, f := range heads {
		b.holds[time][f], b.derived[time][f] = b.Binary("holds", f, time), true
		rank[f] = modeling.Variable(b.AddVar(0, n-1, 0, false, "rank", f, time))
	}
	for i, r := range rules {
		body := b.values(time, r.Body)
		if slices.ContainsFunc(body, func(e expr) bool { return e.Is(0) }) {
			continue
		}
		b.AtMost(modeling.Sum(body...).Minus(b.holds[time][r.Head]), float64(len(body)-1), "derives", r.Head, i+1, time)
		because := b.Binary("because", r.Head, i+1, time)
		reasons[r.Head] = reasons[r.Head].Plus(because)
		for j, l := range r.Body {
			b.Implies(because, body[j], "founded", r.Head, i+1, time)
			if lower, within := rank[l.Fact()]; within {
				b.AtLeast(rank[r.Head].Minus(lower).Minus(because.Times(n)), 1-n, "ranked", r.Head, i+1, time)
			}
		}
	}
	for _, f := range heads {
		b.Implies(b.holds[time][f], reasons[f], "founded", f, time)
	}
}
