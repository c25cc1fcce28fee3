package symbolic

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

// relation has transitions of one cost, which all change the potential by one amount. It runs in the direction of its search.
type relation struct {
	transitions mdd.Node
	cost        pddl.Cost
	change      int64
	// reduced is the cost in the units of the potential, plus the change.
	reduced int64
	// cheapest is the least cost of this relation and those after it.
	cheapest pddl.Cost
}

// relations returns all transitions, sorted by what they add to g+h.
func (e *encoding) relations(d direction, p *potentials.Function) (relations []relation) {
	byCost := map[pddl.Cost][]mdd.Node{}
	for i := range e.task.Operators {
		op := &e.task.Operators[i]
		byCost[op.Cost] = append(byCost[op.Cost], e.transitions(op, d))
	}
	weights := permute(p.Weights, e.place)
	for _, cost := range slices.Sorted(maps.Keys(byCost)) {
		all := e.uniteAll(byCost[cost])
		if d == backward {
			all = e.Inverse(all)
		}
		for _, part := range e.Split(all, weights) {
			// The potentials are consistent along every plan, so no plan has the other parts.
			if reduced := p.Scale(cost) + part.Change; reduced >= 0 {
				relations = append(relations, relation{part.Relation, cost, part.Change, reduced, cost})
			}
		}
	}
	slices.SortStableFunc(relations, func(a, b relation) int { return cmp.Compare(a.reduced, b.reduced) })
	for i := len(relations) - 2; i >= 0; i-- {
		relations[i].cheapest = min(relations[i].cost, relations[i+1].cheapest)
	}
	return relations
}

// uniteAll goes by halves, which leaves less garbage than one by one.
func (e *encoding) uniteAll(relations []mdd.Node) mdd.Node {
	if len(relations) == 1 {
		return relations[0]
	}
	half := len(relations) / 2
	return e.Unite(e.uniteAll(relations[:half]), e.uniteAll(relations[half:]))
}
