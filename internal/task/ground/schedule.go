package ground

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Schedule packs a valid sequence of actions into steps, each as early as the
// actions before it allow.
func (t *Task) Schedule(sequence []int) [][]int {
	// For each literal, the first step after: its first writer since it last
	// was false, all of its writers, and all of its readers.
	literals := 2 * len(t.Facts)
	ready, written, read := make([]int, literals), make([]int, literals), make([]int, literals)
	s := t.Start()
	next := slices.Clone(s)
	rooms := newRooms(t, s)
	var steps [][]int
	var fired []grounding.Literal
	for _, a := range sequence {
		fired = fired[:0]
		t.Fire(s, a, func(l grounding.Literal) { fired = append(fired, l) })
		fired = slices.Compact(fired)
		needs, at := t.Needs(a), 0
		for _, l := range needs {
			at = max(at, ready[l], written[l.Not()])
		}
		for _, l := range fired {
			at = max(at, read[l.Not()], written[l.Not()])
			if t.Limited(l.Fact()) {
				at = max(at, written[l])
			}
		}
		at = rooms.book(s, a, fired, at, len(steps))
		if at == len(steps) {
			steps = append(steps, nil)
		}
		steps[at] = append(steps[at], a)
		for _, l := range needs {
			read[l] = max(read[l], at+1)
		}
		for _, l := range fired {
			if !s.Holds(l) || at+1 < ready[l] {
				ready[l] = at + 1
			}
			written[l] = max(written[l], at+1)
		}
		t.Apply(s, a, next)
		s, next = next, s
	}
	return steps
}

// rooms holds what is left of each limit in each step so far, and after the last.
type rooms struct {
	task *Task
	left [][]int
}

func newRooms(t *Task, s State) *rooms {
	first := make([]int, len(t.Limits))
	for limit := range first {
		first[limit] = t.Room(s, limit)
	}
	return &rooms{t, [][]int{first}}
}

// book places an action in the first step from at that has room, and returns
// that step. A new step at the end always has room.
func (r *rooms) book(s State, action int, fired []grounding.Literal, at, steps int) int {
	t := r.task
	if len(t.Limits) == 0 {
		return at
	}
	net := map[int]int{}
	for _, l := range fired {
		for _, load := range t.factLoads[l.Fact()] {
			switch {
			case s.Holds(l):
			case l.Positive():
				net[load.Limit] += load.Amount
			default:
				net[load.Limit] -= load.Amount
			}
		}
	}
	for limit, change := range net {
		for step := at + 1; step < steps; step++ {
			if r.left[step][limit] < change {
				at = step
			}
		}
	}
	lacking := func(load grounding.Load) bool { return r.left[at][load.Limit] < load.Amount }
	for at < steps && slices.ContainsFunc(t.Loads(action), lacking) {
		at++
	}
	if at == steps {
		r.left = append(r.left, slices.Clone(r.left[steps]))
	}
	for _, load := range t.Loads(action) {
		r.left[at][load.Limit] -= load.Amount
	}
	for _, left := range r.left[at+1:] {
		for limit, change := range net {
			left[limit] -= change
		}
	}
	return at
}

// Shorten drops needless actions from a valid sequence: it tries the plan
// without each action, and without those that then no longer apply. It
// returns what it has if ctx ends.
func (t *Task) Shorten(ctx context.Context, sequence []int) []int {
	before, meter := t.Start(), work.Of(ctx)
	s, next := slices.Clone(before), slices.Clone(before)
	var rest []int
	for i := 0; i < len(sequence) && ctx.Err() == nil; {
		meter.Spend(work.Units((len(sequence) - i) * (15 + len(s) + 2*len(t.Rules))))
		copy(s, before)
		rest = rest[:0]
		for _, a := range sequence[i+1:] {
			if s.HoldsAll(t.Actions[a].Pre) && t.Fits(s, a) {
				t.Apply(s, a, next)
				s, next = next, s
				rest = append(rest, a)
			}
		}
		if s.HoldsAll(t.Goal) {
			sequence = slices.Concat(sequence[:i], rest)
			continue
		}
		t.Apply(before, sequence[i], next)
		before, next = next, before
		i++
	}
	return sequence
}
