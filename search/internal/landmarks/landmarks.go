// Package landmarks finds what must hold at some time in every plan, and in which order
// (Hoffmann, Porteous and Sebastia, JAIR 2004; Richter, Helmert and Westphal, AAAI 2008).
package landmarks

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// maxChoices is the most literals of one landmark.
const maxChoices = 4

// Landmark says that in every plan, one of some literals holds at some time.
type Landmark struct {
	AnyOf []grounding.Literal
	Goal  bool
	// Before lists the landmarks that cannot hold for the first time unless this one holds just before.
	Before []int32
	// After lists, for a goal, landmarks that cannot be achieved while it stays true.
	After []int32
}

type finder struct {
	task    *ground.Task
	circuit *relaxed.Circuit
	labels  labels

	found  []Landmark
	props  [][]int32 // for each landmark
	single map[int32]int32
	byKey  map[string]int32
	// clashes has, for each landmark, literals that hold just before or just after it is first achieved.
	clashes [][]grounding.Literal
}

// Find returns landmarks of a task.
func Find(t *ground.Task, c *relaxed.Circuit) []Landmark {
	f := &finder{task: t, circuit: c, labels: label(c, c.Holding(nil, t.Start())), single: map[int32]int32{}, byKey: map[string]int32{}}
	for _, goal := range c.Goals {
		if int(goal) < len(c.Literals) {
			f.found[f.add(goal)].Goal = true
		}
	}
	for _, goal := range c.Goals {
		for _, p := range f.labels[goal] {
			f.add(p)
		}
	}
	for i := 0; i < len(f.found); i++ {
		f.lookBehind(int32(i))
	}
	f.orderGoals()
	return f.found
}

// add returns the landmark of some sorted propositions.
func (f *finder) add(props ...int32) int32 {
	key := fmt.Sprint(props)
	if i, known := f.byKey[key]; known {
		return i
	}
	var l Landmark
	for _, p := range props {
		l.AnyOf = append(l.AnyOf, f.circuit.Literals[p])
	}
	f.byKey[key], f.found, f.props, f.clashes = int32(len(f.found)), append(f.found, l), append(f.props, props), append(f.clashes, nil)
	if len(props) == 1 {
		f.single[props[0]] = f.byKey[key]
	}
	return f.byKey[key]
}

func (f *finder) holdsAtStart(p int32) bool { return f.labels[p] != nil && len(f.labels[p]) == 0 }

// firstAchievers returns the operators that may reach one of some propositions before any of them has held.
func (f *finder) firstAchievers(props []int32) (ops []int32) {
	for _, p := range props {
		for _, op := range f.circuit.Achievers(p) {
			pre := f.circuit.Pre.Of(op)
			if f.labels.reached(pre) && !slices.ContainsFunc(props, func(q int32) bool { return f.labels.any(pre, q) }) {
				ops = append(ops, op)
			}
		}
	}
	return ops
}

// lookBehind adds what all first achievers of a landmark need: a proposition, or one of a few of one predicate.
func (f *finder) lookBehind(i int32) {
	if slices.ContainsFunc(f.props[i], f.holdsAtStart) {
		return
	}
	ops := f.firstAchievers(f.props[i])
	if len(ops) == 0 {
		return
	}
	shared := slices.DeleteFunc(slices.Clone(f.circuit.Pre.Of(ops[0])), func(p int32) bool {
		return int(p) >= len(f.circuit.Literals) || slices.ContainsFunc(ops, func(op int32) bool { return !slices.Contains(f.circuit.Pre.Of(op), p) })
	})
	precede := func(props ...int32) {
		earlier := f.add(props...)
		f.found[earlier].Before = append(f.found[earlier].Before, i)
	}
	for _, p := range shared {
		precede(p)
		f.clashes[i] = append(f.clashes[i], f.circuit.Literals[p])
	}
	for _, props := range f.choices(ops, shared) {
		precede(props...)
	}
	f.clashes[i] = append(f.clashes[i], f.sharedEffects(ops)...)
}

// choices returns small sets of propositions of one predicate, of which each operator needs one.
func (f *finder) choices(ops, shared []int32) (sets [][]int32) {
	type candidate struct {
		props []int32
		ops   int // how many in a row need one of them
	}
	byPredicate := map[int]*candidate{}
	for n, op := range ops {
		alive := false
		for _, p := range f.circuit.Pre.Of(op) {
			if _, known := f.single[p]; known || int(p) >= len(f.circuit.Literals) || slices.Contains(shared, p) {
				continue
			}
			predicate := f.task.Facts[f.circuit.Literals[p].Fact()].Predicate
			if n == 0 && byPredicate[predicate] == nil {
				byPredicate[predicate] = &candidate{}
			}
			if c := byPredicate[predicate]; c != nil && c.ops >= n && len(c.props) <= maxChoices {
				if c.ops, alive = n+1, true; !slices.Contains(c.props, p) {
					c.props = append(c.props, p)
				}
			}
		}
		if !alive {
			return nil
		}
	}
	for _, predicate := range slices.Sorted(maps.Keys(byPredicate)) {
		if c := byPredicate[predicate]; c.ops == len(ops) && len(c.props) <= maxChoices && !slices.ContainsFunc(c.props, f.holdsAtStart) {
			sets = append(sets, slices.Sorted(slices.Values(c.props)))
		}
	}
	return sets
}

func (f *finder) sharedEffects(ops []int32) (shared []grounding.Literal) {
	for n, op := range ops {
		a := f.circuit.Actions[op]
		if a < 0 {
			return nil
		}
		effects := f.task.Actions[a].Effects
		if n == 0 {
			shared = slices.Clone(effects)
		}
		shared = slices.DeleteFunc(shared, func(l grounding.Literal) bool { return !ground.Has(effects, l) })
	}
	return shared
}

// orderGoals finds the reasonable orders: a goal is achieved in vain while a landmark that undoes it is still to come.
func (f *finder) orderGoals() {
	undone := map[grounding.Literal][]int32{} // the goals that a literal rules out
	goalOf := map[grounding.Fact]int32{}
	for i, l := range f.found {
		if l.Goal {
			undone[l.AnyOf[0].Not()] = append(undone[l.AnyOf[0].Not()], int32(i))
			if l.AnyOf[0].Positive() {
				goalOf[l.AnyOf[0].Fact()] = int32(i)
			}
		}
	}
	for _, group := range f.task.Groups {
		for _, fact := range group {
			if goal, is := goalOf[fact]; is {
				for _, other := range group {
					if other != fact {
						undone[other.True()] = append(undone[other.True()], goal)
					}
				}
			}
		}
	}
	for i, clashes := range f.clashes {
		for _, l := range clashes {
			for _, goal := range undone[l] {
				if after := &f.found[goal].After; int(goal) != i && !slices.Contains(*after, int32(i)) {
					*after = append(*after, int32(i))
				}
			}
		}
	}
}
