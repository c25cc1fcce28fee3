package stepwise

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

const (
	mostTables = 16
	// A table may have a state for each stateWork that all may take together, up to mostStates.
	stateWork  = 4 * work.Microsecond
	mostStates = 200_000
	// buildingBytes is about the most that a table takes while it is made.
	buildingBytes = 16*mostArcs + 4*mostDeadlines*mostStates
	// mostDraws is how often a pattern is drawn before all count as known.
	mostDraws = 10
	// mostUnits is the greatest cost of an operator in a table.
	mostUnits = 1 << 20
)

// estimator bounds the steps and the cost from a state to the goal, by the highest of some tables.
// Those that prune move to the front, and the last makes way for a new one.
type estimator struct {
	task   *finite.Task // nil if there are to be no tables
	unit   pddl.Cost
	tables []*table
	values []int32
	spent  work.Units

	patterns *patterns
	known    [][]int32
	most     int // states of a table
	invested work.Units
}

func newEstimator(task *finite.Task) *estimator {
	e := &estimator{task: task, unit: 1, most: mostStates}
	if task != nil {
		e.values, e.patterns = make([]int32, len(task.Variables)), newPatterns(task)
		for i := range task.Operators {
			e.unit = max(e.unit, 1+task.Operators[i].Cost/mostUnits)
		}
	}
	return e
}

// improve makes tables until they have taken that much work in all. The caller holds some memory already.
func (e *estimator) improve(ctx context.Context, total work.Units, held int64) {
	for e.task != nil && e.invested < total && ctx.Err() == nil {
		pattern := e.newPattern(min(e.most, int(total/stateWork)))
		if pattern == nil || !work.Of(ctx).Hold(held+e.bytes()+buildingBytes) {
			return
		}
		counting, spent := work.Count(ctx)
		e.addTable(counting, pattern)
		e.invested += *spent
	}
}

func (e *estimator) newPattern(states int) []int32 {
	for range mostDraws {
		pattern := e.patterns.draw(states)
		if !slices.ContainsFunc(e.known, func(known []int32) bool { return slices.Equal(known, pattern) }) {
			e.known = append(e.known, pattern)
			return pattern
		}
	}
	return nil
}

func (e *estimator) addTable(ctx context.Context, pattern []int32) {
	p := project(e.task, pattern, e.unit)
	work.Of(ctx).Spend(work.Units(200 * len(e.task.Operators)))
	if !p.explore(ctx) {
		e.most = int(p.states / 2)
	} else if t := p.solve(ctx); t != nil {
		e.tables = slices.Insert(e.tables[:min(len(e.tables), mostTables-1)], 0, t)
	}
}

func (e *estimator) bytes() (sum int64) {
	for _, t := range e.tables {
		sum += t.bytes()
	}
	return sum
}

// promising reports whether a plan that has come so far, to a state that is no goal,
// may yet beat the best. If so, it also returns a bound on that plan's steps.
func (e *estimator) promising(state ground.State, reached, best Measure) (steps int, may bool) {
	bound := Measure{reached.Steps + 1, reached.Cost}
	if len(e.tables) == 0 || !bound.less(best) {
		return bound.Steps, bound.less(best)
	}
	e.task.Read(state, e.values)
	e.spent += work.Units(3 * len(e.values))
	for i, t := range e.tables {
		e.spent += work.Units(10 + len(t.pattern))
		rank := t.rank(e.values)
		if t.steps[rank] != never {
			// Cost counts only against a plan of as many steps, so the rest has just so many.
			cost := t.costs[min(best.Steps-reached.Steps, len(t.costs)-1)][rank]
			bound.Steps = max(bound.Steps, reached.Steps+int(t.steps[rank]))
			bound.Cost = max(bound.Cost, reached.Cost+min(pddl.Cost(cost), ground.Uncountable/e.unit)*e.unit)
		}
		if t.steps[rank] == never || !bound.less(best) {
			e.tables[i], e.tables[i/2] = e.tables[i/2], t
			return 0, false
		}
	}
	return bound.Steps, true
}
