package symbolic

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

// length is a reduced cost: the cost of a path in the units of the potential, plus what the path adds to the
// potential. For a whole plan, that of its goal state is taken off. Without potentials, it is the cost.
type length = int64

// relation has the transitions of one length, in the direction of its search.
type relation struct {
	transitions mdd.Node
	length      length
}

// relations returns the transitions of length 0, and the others by rising length.
func (e *encoding) relations(d direction, p *potentials.Function) (free mdd.Node, others []relation) {
	byCost := map[pddl.Cost][]mdd.Node{}
	for i := range e.task.Operators {
		op := &e.task.Operators[i]
		byCost[op.Cost] = append(byCost[op.Cost], e.transitions(op, d))
	}
	byLength, weights := map[length][]mdd.Node{}, permute(p.Weights, e.place)
	for _, cost := range slices.Sorted(maps.Keys(byCost)) {
		for _, part := range e.SplitRelation(e.uniteAll(byCost[cost]), weights) {
			// The potentials are consistent along every plan, so no plan has the other parts.
			if l := p.Scale(cost) + part.Weight; l >= 0 {
				byLength[l] = append(byLength[l], part.Node)
			}
		}
	}
	for _, l := range slices.Sorted(maps.Keys(byLength)) {
		all := e.uniteAll(byLength[l])
		if d == backward {
			all = e.Inverse(all)
		}
		if l == 0 {
			free = all
		} else {
			others = append(others, relation{all, l})
		}
	}
	return free, others
}

// uniteAll goes by halves, which leaves less garbage than one by one.
func (e *encoding) uniteAll(relations []mdd.Node) mdd.Node {
	if len(relations) == 1 {
		return relations[0]
	}
	half := len(relations) / 2
	return e.Unite(e.uniteAll(relations[:half]), e.uniteAll(relations[half:]))
}
