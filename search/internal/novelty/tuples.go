package novelty

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Tuples records every set of atoms, up to some width, that a state has had.
// The atoms of a state are its true facts, and those false ones that some condition asks for.
type Tuples struct {
	negated []grounding.Literal
	seen    *tuple.Set[int32] // sorted, and padded with -1

	atoms, chosen, key []int32
}

// NewTuples returns a record of no states.
func NewTuples(t *ground.Task, width int) *Tuples {
	var negated []grounding.Literal
	note := func(condition []grounding.Literal) {
		for _, l := range condition {
			if !l.Positive() {
				negated = append(negated, l)
			}
		}
	}
	note(t.Goal)
	for i := range t.Actions {
		note(t.Actions[i].Pre)
		for _, e := range t.Actions[i].Conditional {
			note(e.When)
		}
	}
	slices.Sort(negated)
	return &Tuples{negated: slices.Compact(negated), seen: tuple.NewSet[int32](width), key: make([]int32, width)}
}

// Bytes returns the memory of the record.
func (n *Tuples) Bytes() int64 { return n.seen.Bytes() }

// Atoms returns how many atoms the last state had.
func (n *Tuples) Atoms() int { return len(n.atoms) }

// Visit records a state, and reports whether it had a new set. Its parent, which
// is nil for the first state, must have been visited. There may be very many
// sets, so it asks before each whether to go on.
func (n *Tuples) Visit(state, parent ground.State, goOn func() bool) (novel bool) {
	before := n.seen.Len()
	// A set that the parent had too is known, so each begins with an atom that the parent lacks.
	for first := range n.collect(state, parent) {
		n.extend(first, goOn)
	}
	return n.seen.Len() > before
}

// collect lists the atoms of a state, first those that its parent lacks, and returns how many of those there are.
func (n *Tuples) collect(state, parent ground.State) (gained int) {
	n.atoms = n.atoms[:0]
	add := func(l grounding.Literal) {
		n.atoms = append(n.atoms, int32(l))
		if parent == nil || !parent.Holds(l) {
			n.atoms[len(n.atoms)-1], n.atoms[gained] = n.atoms[gained], int32(l)
			gained++
		}
	}
	for f := range bitset.Set(state).All() {
		add(grounding.Fact(f).True())
	}
	for _, l := range n.negated {
		if state.Holds(l) {
			add(l)
		}
	}
	return gained
}

// extend records the chosen atoms with atom i, and with each choice of later ones.
func (n *Tuples) extend(i int, goOn func() bool) {
	if !goOn() {
		return
	}
	n.chosen = append(n.chosen, n.atoms[i])
	for j := copy(n.key, n.chosen); j < len(n.key); j++ {
		n.key[j] = -1
	}
	slices.Sort(n.key)
	n.seen.Add(n.key)
	if len(n.chosen) < len(n.key) {
		for j := i + 1; j < len(n.atoms); j++ {
			n.extend(j, goOn)
		}
	}
	n.chosen = n.chosen[:len(n.chosen)-1]
}
