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
	fluent  map[int]bool // the predicates of the facts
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
	fluent := map[int]bool{}
	for _, atom := range task.Facts {
		fluent[atom.Predicate] = true
	}
	return &ordering{
		fluent: fluent, relaxed: r, task: task, ranks: map[boundParams][]int32{}, last: boundParams{schema: -1},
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
			o.ranks[key] = o.rankParams(&o.task.Lifted.Operators[a.Operator], key.bound)
		}
		o.last, o.lastRanks = key, o.ranks[key]
	}
	return o.lastRanks
}

// rankParams gives the bound parameters 0, and counts up through the others. First come those that a static
// atom ties to ranked ones, as they mostly have one value, and then those that share any atom with a ranked one.
func (o *ordering) rankParams(schema *pddl.Operator, bound uint64) []int32 {
	ranks := slices.Repeat([]int32{-1}, len(schema.Params))
	for p := range ranks {
		if bound>>p&1 != 0 {
			ranks[p] = 0
		}
	}
	atoms := positiveAtoms(nil, schema.Pre)
	for rank := int32(1); slices.Contains(ranks, -1); rank++ {
		next, best := slices.Index(ranks, -1), 0
		for _, atom := range atoms {
			var ranked, open []int
			for _, term := range atom.Args {
				switch {
				case !term.IsVariable() || term.Slot() >= len(ranks):
				case ranks[term.Slot()] < 0:
					open = append(open, term.Slot())
				default:
					ranked = append(ranked, term.Slot())
				}
			}
			score := min(len(ranked), len(open), 1)
			if len(open) == 1 && !o.fluent[atom.Predicate] {
				score *= 2
			}
			if score > best {
				next, best = open[0], score
			}
		}
		ranks[next] = rank
	}
	return ranks
}

func positiveAtoms(into []pddl.Atom, f *pddl.Formula) []pddl.Atom {
	if f.Kind == pddl.Literal && !f.Negated {
		return append(into, f.Atom)
	}
	for _, part := range f.Parts {
		into = positiveAtoms(into, part)
	}
	return into
}
