package replan

import (
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// order is a valid sequence of actions, with a partial order under which every other sequence is valid too.
type order struct {
	task    *ground.Task
	actions []int
	after   [][]int32 // for each place, earlier ones that must stay so
}

// deorder orders two actions if one may change what the other needs or changes the other way.
// Under side constraints it keeps the whole order.
func deorder(t *ground.Task, actions []int) *order {
	p := &order{task: t, actions: actions, after: make([][]int32, len(actions))}
	// For each fact, the last to write it, and those that have read it since.
	writer, readers := map[grounding.Fact]int32{}, map[grounding.Fact][]int32{}
	s := t.Start()
	next := slices.Clone(s)
	for i, a := range actions {
		var after []int32
		read := func(l grounding.Literal) {
			if w, written := writer[l.Fact()]; written {
				after = append(after, w)
			}
			readers[l.Fact()] = append(readers[l.Fact()], int32(i))
		}
		for _, l := range t.Needs(a) {
			read(l)
		}
		t.Fire(s, a, func(l grounding.Literal) {
			read(l)
			if !s.Holds(l) {
				after = append(after, readers[l.Fact()]...)
				writer[l.Fact()], readers[l.Fact()] = int32(i), nil
			}
		})
		if len(t.Limits) > 0 && i > 0 {
			after = append(after, int32(i-1))
		}
		slices.Sort(after)
		p.after[i] = slices.DeleteFunc(slices.Compact(after), func(j int32) bool { return int(j) == i })
		t.Apply(s, a, next)
		s, next = next, s
	}
	return p
}

// shuffled returns a random one of the sequences. It tends to follow an action by one that waited for it.
func (p *order) shuffled(random *rand.Rand) []int {
	waiters, missing := make([][]int32, len(p.actions)), make([]int, len(p.actions))
	var ready []int32
	for i, after := range p.after {
		if missing[i] = len(after); len(after) == 0 {
			ready = append(ready, int32(i))
		}
		for _, j := range after {
			waiters[j] = append(waiters[j], int32(i))
		}
	}
	sequence, sticky := make([]int, 0, len(p.actions)), random.IntN(2) == 0
	for fresh := 0; len(ready) > 0; {
		if fresh == len(ready) || !sticky {
			fresh = 0
		}
		at := fresh + random.IntN(len(ready)-fresh)
		i := ready[at]
		ready = slices.Delete(ready, at, at+1)
		sequence, fresh = append(sequence, p.actions[i]), len(ready)
		for _, j := range waiters[i] {
			if missing[j]--; missing[j] == 0 {
				ready = append(ready, j)
			}
		}
	}
	return sequence
}

// gather returns a sequence in which [from, to) is a window of about size actions that name a few objects, and what must come between them.
func (p *order) gather(random *rand.Rand, size int) (sequence []int, from, to int) {
	seed := random.IntN(len(p.actions))
	var focus []pddl.Object
	for range 1 + random.IntN(3) {
		near := min(max(seed+random.IntN(2*size+1)-size, 0), len(p.actions)-1)
		if args := p.task.Actions[p.actions[near]].Args; len(args) > 0 {
			focus = append(focus, args[random.IntN(len(args))])
		}
	}
	chosen := make([]bool, len(p.actions))
	chosen[seed] = true
	later, inside := p.hull(chosen)
	for distance := 1; distance < 2*len(p.actions) && count(inside) < size; distance++ {
		i := seed + (distance+1)/2*(1-distance%2*2)
		if 0 <= i && i < len(p.actions) && slices.ContainsFunc(p.task.Actions[p.actions[i]].Args, func(o pddl.Object) bool { return slices.Contains(focus, o) }) {
			chosen[i] = true
			later, inside = p.hull(chosen)
		}
	}
	var window, rest []int
	for i, a := range p.actions {
		switch {
		case inside[i]:
			window = append(window, a)
		case later[i]:
			rest = append(rest, a)
		default:
			sequence = append(sequence, a)
		}
	}
	return slices.Concat(sequence, window, rest), len(sequence), len(sequence) + len(window)
}

// hull marks the places that are chosen or must come after one that is, and those of them that must not come after all.
func (p *order) hull(chosen []bool) (later, inside []bool) {
	later, inside = slices.Clone(chosen), slices.Clone(chosen)
	for i, after := range p.after {
		later[i] = later[i] || slices.ContainsFunc(after, func(j int32) bool { return later[j] })
	}
	for i, after := range slices.Backward(p.after) {
		for _, j := range after {
			inside[j] = inside[j] || inside[i] && later[j]
		}
	}
	return later, inside
}

func count(marks []bool) (n int) {
	for _, marked := range marks {
		if marked {
			n++
		}
	}
	return n
}
