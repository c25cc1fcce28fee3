package relaxed

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
)

// ordering arranges the preconditions of an operator as a join would meet them, starting from
// the objects of one effect. What does not depend on that effect comes last, where other effects
// can share it. Any order is right; a good one makes a [Circuit] small.
type ordering struct {
	relaxed *Task
	task    *grounding.Task
	ranks   map[boundParams][]int32
	// The last look-up, which the next nearly always repeats.
	last      boundParams
	lastRanks []int32

	rankOf []int32 // for each object; 0 between calls
	keys   []int64
}

// boundParams is a schema, with a bit for each of its first 64 parameters that an effect names.
type boundParams struct {
	schema int
	bound  uint64
}

func newOrdering(r *Task, task *grounding.Task) *ordering {
	return &ordering{
		relaxed: r, task: task, ranks: map[boundParams][]int32{}, last: boundParams{schema: -1},
		rankOf: make([]int32, len(task.Lifted.Objects)),
	}
}

func (o *ordering) objects(prop int32) []pddl.Object {
	if int(prop) >= len(o.relaxed.Literals) {
		return nil
	}
	return o.task.Facts[o.relaxed.Literals[prop].Fact()].Args
}

// arrange appends the preconditions of an operator, each once.
func (o *ordering) arrange(into []int32, op, effect int32) []int32 {
	var args []pddl.Object
	if a := o.relaxed.Actions[op]; a >= 0 {
		args = o.task.Actions[a].Args
		for i, rank := range o.ranksFor(&o.task.Actions[a], o.objects(effect)) {
			o.rankOf[args[i]] = rank
		}
	}
	o.keys = o.keys[:0]
	for _, p := range o.relaxed.Pre.Of(op) {
		var rank int32
		for _, object := range o.objects(p) {
			rank = max(rank, o.rankOf[object])
		}
		o.keys = append(o.keys, int64(rank)<<32|int64(p))
	}
	for _, object := range args {
		o.rankOf[object] = 0
	}
	slices.Sort(o.keys)
	for _, key := range slices.Compact(o.keys) {
		into = append(into, int32(key))
	}
	return into
}

func (o *ordering) ranksFor(a *grounding.Action, named []pddl.Object) []int32 {
	key := boundParams{schema: a.Operator}
	for i, object := range a.Args {
		if slices.Contains(named, object) {
			key.bound |= 1 << i
		}
	}
	if key != o.last {
		if _, known := o.ranks[key]; !known {
			o.ranks[key] = rankParams(&o.task.Lifted.Operators[a.Operator], key.bound)
		}
		o.last, o.lastRanks = key, o.ranks[key]
	}
	return o.lastRanks
}

// rankParams gives the bound parameters 0, and counts up through the others. It goes on beside
// the ranked parameter that has the fewest neighbours left, so that the rest soon does not depend on that one.
func rankParams(schema *pddl.Operator, bound uint64) []int32 {
	ranks := slices.Repeat([]int32{-1}, len(schema.Params))
	neighbours := make([][]int, len(ranks))
	for _, params := range paramsOfAtoms(nil, schema.Pre, len(ranks)) {
		for _, p := range params {
			neighbours[p] = append(neighbours[p], params...)
		}
	}
	for p := range ranks {
		if neighbours[p] = slices.Compact(slices.Sorted(slices.Values(neighbours[p]))); bound>>p&1 != 0 {
			ranks[p] = 0
		}
	}
	for rank := int32(1); slices.Contains(ranks, -1); rank++ {
		next, fewest := slices.Index(ranks, -1), len(ranks)
		for p := range ranks {
			neighbours[p] = slices.DeleteFunc(neighbours[p], func(q int) bool { return ranks[q] >= 0 })
			if left := len(neighbours[p]); ranks[p] >= 0 && 0 < left && left < fewest {
				next, fewest = neighbours[p][0], left
			}
		}
		ranks[next] = rank
	}
	return ranks
}

// paramsOfAtoms appends the parameters of each positive atom of a condition.
func paramsOfAtoms(into [][]int, f *pddl.Formula, params int) [][]int {
	if f.Kind == pddl.Literal && !f.Negated {
		var named []int
		for _, term := range f.Atom.Args {
			if term.IsVariable() && term.Slot() < params {
				named = append(named, term.Slot())
			}
		}
		return append(into, named)
	}
	for _, part := range f.Parts {
		into = paramsOfAtoms(into, part, params)
	}
	return into
}
