package leaps

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

type lit = cdcl.Lit

// encoding is the formula of one leap. Its variables are the facts, the bodies of the rules, the
// actions in the order in which they run, and their effects' conditions. So a literal of the task is its own literal here.
type encoding struct {
	task    *ground.Task
	pattern *cdcl.Pattern
	order   []int32 // the actions

	// The literals of the facts end at facts, those of a state at state, and all at period.
	facts, state, period lit

	// reasons says for each literal what it takes to make it true.
	reasons []reason
}

// reason is a list of literals, and how they bear on another.
type reason struct {
	kind  kind
	parts []lit
}

type kind uint8

const (
	achieved kind = iota // by any part at an earlier time, or by the initial state
	allOf                // the parts, at the same time
	anyOf
)

// literalWork is about what it takes to put one literal in the pattern.
const literalWork = 60

// encode returns nil if the task is too large, or ctx ends.
func encode(ctx context.Context, t *ground.Task) *encoding {
	needs := needsOf(ctx, t)
	if needs == nil {
		return nil
	}
	mutexes := findMutexes(ctx, t)
	e := &encoding{task: t, order: runningOrder(t, mutexes.Possible, needs), facts: lit(2 * len(t.Facts))}
	e.reasons = make([]reason, e.facts, 2*(len(t.Facts)+len(t.Rules)+len(e.order)))
	e.defineDerived()
	e.state = lit(len(e.reasons))
	writers := e.defineActions()
	e.period = lit(len(e.reasons))
	e.pattern = cdcl.NewPattern(int(e.period / 2))

	meter := work.Of(ctx)
	for l := range e.period {
		meter.Spend(literalWork * work.Units(2+3*len(e.reasons[l].parts)))
		if ctx.Err() != nil {
			return nil
		}
		e.explain(l)
	}
	e.keepOrder(needs, writers)
	e.separate(ctx, mutexes)
	e.pattern.Seal()
	return e
}

func literals(list []grounding.Literal) []lit {
	converted := make([]lit, len(list))
	for i, l := range list {
		converted[i] = lit(l)
	}
	return converted
}

func opposites(list []lit) []lit {
	negated := make([]lit, len(list))
	for i, l := range list {
		negated[i] = l.Not()
	}
	return negated
}

// conjunction returns a literal that is true exactly where all of some others are.
func (e *encoding) conjunction(parts []lit) lit {
	if len(parts) == 1 {
		return parts[0]
	}
	e.reasons = append(e.reasons, reason{allOf, parts}, reason{anyOf, opposites(parts)})
	return lit(len(e.reasons) - 2)
}

// defineDerived makes each derived fact the disjunction of its rules, which is exact without recursion.
func (e *encoding) defineDerived() {
	for f, atom := range e.task.Facts {
		if !atom.Derived {
			continue
		}
		var bodies []lit
		for _, r := range e.task.RulesFor(grounding.Fact(f)) {
			bodies = append(bodies, e.conjunction(literals(e.task.Rules[r].Body)))
		}
		e.reasons[2*f], e.reasons[2*f+1] = reason{anyOf, bodies}, reason{allOf, opposites(bodies)}
	}
}

// action returns the literal that says that the action of a rank runs.
func (e *encoding) action(rank int) lit { return e.state + lit(2*rank) }

// defineActions returns, for each literal of a fact, what makes it true.
func (e *encoding) defineActions() (writers [][]cdcl.Ranked) {
	for _, a := range e.order {
		e.reasons = append(e.reasons, reason{allOf, literals(e.task.Actions[a].Pre)}, reason{kind: allOf})
	}
	writers = make([][]cdcl.Ranked, e.facts)
	for rank, a := range e.order {
		write := func(by lit, l grounding.Literal) {
			writers[l] = append(writers[l], cdcl.Ranked{Lit: by, Rank: int32(rank)})
			e.reasons[l].parts = append(e.reasons[l].parts, by)
		}
		for _, l := range e.task.Actions[a].Effects {
			write(e.action(rank), l)
		}
		effects := slices.Clone(e.task.Actions[a].Conditional)
		slices.SortStableFunc(effects, func(x, y grounding.Effect) int { return slices.Compare(x.When, y.When) })
		var fires lit
		for i, effect := range effects {
			if i == 0 || !slices.Equal(effect.When, effects[i-1].When) {
				fires = e.conjunction(append(literals(effect.When), e.action(rank)))
			}
			write(fires, effect.Then)
		}
	}
	return writers
}

// explain adds the clauses that tie a literal to its reason.
func (e *encoding) explain(l lit) {
	switch r := e.reasons[l]; r.kind {
	case achieved:
		after := l + e.period
		for _, writer := range r.parts {
			e.pattern.Clause(writer.Not(), after)
		}
		e.pattern.Clause(append([]lit{l, after.Not()}, r.parts...)...)
	case allOf:
		for _, part := range r.parts {
			e.pattern.Clause(l.Not(), part)
		}
	case anyOf:
		e.pattern.Clause(append([]lit{l.Not()}, r.parts...)...)
	}
}

// keepOrder forbids an action to spoil what a later one of the same leap needs.
func (e *encoding) keepOrder(needs [][]grounding.Literal, writers [][]cdcl.Ranked) {
	readers := make([][]cdcl.Ranked, e.facts)
	for rank, a := range e.order {
		for _, l := range needs[a] {
			readers[l] = append(readers[l], cdcl.Ranked{Lit: e.action(rank), Rank: int32(rank)})
		}
	}
	for l := range e.facts {
		e.pattern.ExcludeLater(writers[l.Not()], readers[l])
	}
}

// variables counts those of a horizon, whose last time has a state and no actions.
func (e *encoding) variables(leaps int) int { return (leaps*int(e.period) + int(e.state)) / 2 }

// unroll returns the solver of a horizon, or nil if ctx ends.
func (e *encoding) unroll(ctx context.Context, leaps int) *cdcl.Unrolled {
	given := e.goal(leaps)
	for f, value := range e.task.Init {
		if !e.task.Facts[f].Derived {
			given = append(given, lit(grounding.Fact(f).Is(value)))
		}
	}
	return e.pattern.Unroll(ctx, e.variables(leaps), given)
}

func (e *encoding) goal(leaps int) []lit {
	goal := literals(e.task.Goal)
	for i := range goal {
		goal[i] += lit(leaps) * e.period
	}
	return goal
}

// sequence reads the plan from a solution.
func (e *encoding) sequence(solution *cdcl.Unrolled, leaps int) []int {
	var sequence []int
	for time := range lit(leaps) {
		for rank, a := range e.order {
			if solution.True(time*e.period + e.action(rank)) {
				sequence = append(sequence, int(a))
			}
		}
	}
	return sequence
}
