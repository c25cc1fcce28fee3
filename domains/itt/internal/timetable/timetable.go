// Package timetable finds the shifts that a plan of so many steps could have, and when, without looking at all the others.
//
// A link cannot appear before its path in the first tree has had time to shrink, nor stay for longer than lets
// its path in the goal grow. Shifts are made on demand, from the links that exist to those that fit.
package timetable

import (
	"context"
	"errors"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/bound"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/work"
)

// The reasons for which there is no timetable.
var (
	ErrNoPlan   = errors.New("some link cannot appear, or go, in time")
	ErrTooLarge = errors.New("there are too many shifts to try")
)

// Shift replaces I-J with I-K. It may run in the steps from First to Last, counted from 0.
type Shift struct {
	I, J, K     int32
	First, Last int32
	// The links that it removes, slides over and creates.
	from, over, to int32
}

func (s Shift) steps() int { return int(s.Last - s.First + 1) }

// link may exist at the times from first to last. Step t leads from time t to t+1.
type link struct {
	rewire.Link
	first, last int32
	reached     bool
	wanted      bool // the goal has it
	fixed       bool // so has the start
}

// timetable has every shift of every plan of a problem within a horizon, and some more.
type timetable struct {
	shifts      []Shift
	problem     *rewire.Problem
	start, goal *bound.Tree
	horizon     int32
	links       []link
	given       int // how many of the first links are those of the two trees
}

// About what it takes to look at a shift, and to add a link.
const shiftWork, linkWork = 40, 300

// newTimetable makes the timetable of a problem of shifts between two trees, unless that has more than so many of them.
func newTimetable(ctx context.Context, p *rewire.Problem, horizon, most int) (*timetable, error) {
	t := &timetable{problem: p, horizon: int32(horizon)}
	if err := newGrower(t).grow(ctx, most); err != nil {
		return nil, err
	}
	for before := -1; before != t.size(); {
		before = t.size()
		t.tighten()
		work.Of(ctx).Spend(shiftWork * work.Units(len(t.shifts)))
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	if slices.ContainsFunc(t.links[:t.given], func(l link) bool { return l.first > l.last }) {
		return nil, ErrNoPlan
	}
	return t, nil
}

// size is the number of pairs of a shift and a step in which it may run.
func (t *timetable) size() (size int) {
	for _, s := range t.shifts {
		size += s.steps()
	}
	return size
}

// schedule sets the steps of a shift by the times of its links, and reports whether there are any.
func (t *timetable) schedule(s *Shift) bool {
	from, over, to := &t.links[s.from], &t.links[s.over], &t.links[s.to]
	s.First, s.Last = max(from.first, over.first, to.first-1), min(from.last, over.last-1, to.last-1)
	return s.First <= s.Last
}

// tighten drops the times before any shift can create a link, and those after any can remove it.
func (t *timetable) tighten() {
	created, removed := slices.Repeat([]int32{t.horizon + 1}, len(t.links)), slices.Repeat([]int32{-1}, len(t.links))
	for _, s := range t.shifts {
		created[s.to], removed[s.from] = min(created[s.to], s.First+1), max(removed[s.from], s.Last)
	}
	for i := range t.links {
		l := &t.links[i]
		if l.first > 0 {
			l.first = max(l.first, created[i])
		}
		if !l.wanted {
			l.last = min(l.last, removed[i])
		}
	}
	kept := t.shifts[:0]
	for _, s := range t.shifts {
		if fits := t.schedule(&s); fits {
			kept = append(kept, s)
		}
	}
	t.shifts = kept
}
