package anneal

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// schedule is the pressure of conflicts: an action shares its step with one that it
// depends on, or a broker has too many links or actions in a step.
//
// A conflict belongs to a link or a broker, whose weight grows while it lasts, as in the breakout
// method (Morris 1993). That drives it along the chain of actions, to where a rewrite can end it.
type schedule struct {
	*graph
	steps     int
	conflicts int
	// suspects has the actions that have come into conflict since the last blame, or were in one then.
	suspects []int32
	// A conflict costs least plus its weight, which is kept by the slots of the hash table.
	least   float64
	weights []float64
	// For each broker and step, if there is a limit to them: its links, with all that it gains, and its actions.
	degree, busy []int32
}

func newSchedule(g *graph, steps int) *schedule {
	t := &schedule{graph: g, steps: steps, weights: make([]float64, len(g.table))}
	if g.Exclusive {
		t.busy = make([]int32, g.N*steps)
	}
	if g.MaxDegree > 0 {
		t.degree = make([]int32, g.N*steps)
		for _, l := range g.Start {
			t.book(t.degree, g.MaxDegree, l.A, 0, steps, 1)
			t.book(t.degree, g.MaxDegree, l.B, 0, steps, 1)
		}
	}
	clashes := 0
	for id := range int32(len(g.actions)) {
		if a := &g.actions[id]; a.alive {
			t.enter(id)
			n, _ := t.clashes(a)
			clashes += n
		}
	}
	t.conflicts -= clashes / 2 // each was counted from both sides
	return t
}

func (t *schedule) enter(id int32) float64 {
	a, before := &t.actions[id], t.conflicts
	rise := t.count(a, 1)
	if (t.conflicts > before || t.degree != nil) && !a.suspect {
		a.suspect, t.suspects = true, append(t.suspects, id)
	}
	return rise
}

func (t *schedule) leave(id int32) float64 { return t.count(&t.actions[id], -1) }

func (t *schedule) count(a *action, sign int) float64 {
	n, penalty := t.clashes(a)
	t.conflicts += sign * n
	return float64(sign)*penalty + t.occupy(a, int32(sign))
}

func (t *schedule) retime(id int32, at instant, slack float64) {
	a := &t.actions[id]
	moveTo := func(at instant) float64 {
		rise := t.leave(id)
		a.at = at
		return rise + t.enter(id)
	}
	was := a.at
	if at.step() == was.step() {
		a.at = at
	} else if rise := moveTo(at); rise > slack {
		moveTo(was)
	}
}

// clashesOn counts the actions that must come before or after one on account of a link, but are in its step.
func (t *schedule) clashesOn(a *action, l int32) (n int) {
	e, step := &t.links[l], a.at.step()
	if l != a.to && t.actions[e.born].at.step() == step {
		n++
	}
	if l != a.from && t.actions[e.died].at.step() == step {
		n++
	}
	if l == a.from || l == a.to {
		for _, rider := range e.riders {
			if t.actions[rider].at.step() == step {
				n++
			}
		}
		t.visits += len(e.riders)
	}
	return n
}

func (t *schedule) clashes(a *action) (all int, penalty float64) {
	for _, l := range [...]int32{a.from, a.to, a.over[0], a.over[1]} {
		if l == noLink {
			break
		}
		if n := t.clashesOn(a, l); n > 0 {
			all, penalty = all+n, penalty+float64(n)*(t.least+t.weights[t.links[l].slot])
		}
	}
	t.visits += 4
	return all, penalty
}

func (t *schedule) weightOf(broker int32) *float64 {
	return &t.weights[t.slot(rewire.Link{A: broker, B: broker})]
}

// occupy books an action with its brokers, or cancels that. It returns the rise of the penalty.
func (t *schedule) occupy(a *action, sign int32) (rise float64) {
	if t.degree == nil && t.busy == nil {
		return 0
	}
	from, to, step := t.links[a.from].Link, t.links[a.to].Link, a.at.step()
	for i, b := range [...]int32{from.A, from.B, to.A, to.B} {
		loses, gains := !to.Has(b), !from.Has(b)
		if t.busy != nil && (i < 2 || gains) {
			rise += t.book(t.busy, 1, b, step, step+1, sign)
		}
		if t.degree != nil && loses {
			rise += t.book(t.degree, t.MaxDegree, b, step+1, t.steps, -sign)
		}
		if t.degree != nil && gains {
			rise += t.book(t.degree, t.MaxDegree, b, step, t.steps, sign)
		}
	}
	return rise
}

// book changes a broker's load in a range of steps. Each unit above the limit is a conflict.
func (t *schedule) book(loads []int32, limit int, broker int32, from, to int, by int32) (rise float64) {
	row, more := loads[int(broker)*t.steps:][from:to], 0
	for i, load := range row {
		row[i] += by
		more += max(int(load+by), limit) - max(int(load), limit)
	}
	t.conflicts, t.visits = t.conflicts+more, t.visits+2+len(row)/3
	return float64(more) * (t.least + *t.weightOf(broker))
}

// blame raises the weights of the conflicts, and leaves as suspects the actions that have any.
func (t *schedule) blame(by float64) {
	t.visits += 8 * len(t.suspects)
	t.suspects = slices.DeleteFunc(t.suspects, func(id int32) bool {
		a := &t.actions[id]
		a.suspect = false
		if !a.alive {
			return true
		}
		for _, l := range [...]int32{a.from, a.to, a.over[0], a.over[1]} {
			if e := &t.links[l]; l != noLink && t.clashesOn(a, l) > 0 {
				t.weights[e.slot], a.suspect = t.weights[e.slot]+by, true
			}
		}
		from, to := &t.links[a.from], &t.links[a.to]
		for _, b := range [...]int32{from.A, from.B, to.A, to.B} {
			if at := int(b)*t.steps + a.at.step(); t.busy != nil && t.busy[at] > 1 || t.degree != nil && int(t.degree[at]) > t.MaxDegree {
				*t.weightOf(b), a.suspect = *t.weightOf(b)+by, true
			}
		}
		return !a.suspect
	})
}

// forgive scales all weights down.
func (t *schedule) forgive(factor float64) {
	for i := range t.weights {
		t.weights[i] *= factor
	}
	t.visits += len(t.weights) / 8
}
