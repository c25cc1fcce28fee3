package timetable

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/bound"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/work"
)

// grower adds the links in the order in which they can first appear.
type grower struct {
	*timetable
	pieces []int32
	number map[rewire.Link]int32
	due    [][]int32 // for each time, the links that a shift can create then
	around [][]int32 // for each broker, its links that are reached
	spent  work.Units
}

// workPerShift limits the work, for each shift that a timetable may have.
const workPerShift = 5 * work.Microsecond

func newGrower(t *timetable) *grower {
	p := t.problem
	g := &grower{
		timetable: t, pieces: p.Pieces(), number: map[rewire.Link]int32{},
		due: make([][]int32, t.horizon+1), around: make([][]int32, p.N),
	}
	t.start, t.goal = bound.NewTrees(p.N, p.Start, p.Goal)
	return g
}

// find returns the number of a link, and gives a new one the times that its two paths allow.
func (g *grower) find(l rewire.Link) int32 {
	i, known := g.number[l]
	if known {
		return i
	}
	first, firstWork := g.start.Steps(l, int(g.horizon))
	back, backWork := g.goal.Steps(l, int(g.horizon)-first)
	wanted := g.goal.Linked(l.A, l.B)
	g.number[l], g.spent = int32(len(g.links)), g.spent+linkWork+firstWork+backWork
	g.links = append(g.links, link{
		Link: l, first: int32(first), last: g.horizon - int32(back), wanted: wanted, fixed: wanted && g.start.Linked(l.A, l.B),
	})
	return g.number[l]
}

// grow adds links and shifts until there are no more, or more than so many.
func (g *grower) grow(ctx context.Context, most int) error {
	meter, paid := work.Of(ctx), work.Units(0)
	check := func() error {
		meter.Spend(g.spent - paid)
		paid = g.spent
		if len(g.shifts)+len(g.links) > most || g.spent > workPerShift*work.Units(most) {
			return ErrTooLarge
		}
		return context.Cause(ctx)
	}
	for _, l := range slices.Concat(g.problem.Start, g.problem.Goal) {
		if i := g.find(l); g.links[i].first == 0 {
			g.due[0] = append(g.due[0], i)
		}
		if err := check(); err != nil {
			return err
		}
	}
	g.given = len(g.links)
	for time := range g.horizon {
		for _, i := range g.due[time] {
			if err := g.reach(i, time, check); err != nil {
				return err
			}
		}
	}
	return nil
}

// reach adds a link if it is new, and the shifts between it and each that it meets.
func (g *grower) reach(i, time int32, check func() error) error {
	if g.links[i].reached {
		return nil
	}
	g.links[i].reached, g.links[i].first = true, time
	for _, j := range []int32{g.links[i].A, g.links[i].B} {
		for others := range slices.Chunk(g.around[j], 32) {
			for _, other := range others {
				g.try(i, other, j)
				g.try(other, i, j)
			}
			g.spent += 2 * shiftWork * work.Units(len(others))
			if err := check(); err != nil {
				return err
			}
		}
		g.around[j] = append(g.around[j], i)
	}
	return nil
}

// try adds the shift of one link over another that it meets at j, if that fits.
func (g *grower) try(from, over, j int32) {
	a, b := g.links[from], g.links[over]
	s := Shift{I: a.A + a.B - j, J: j, K: b.A + b.B - j, from: from, over: over}
	// Two links between the same two pieces would close a cycle.
	if a.wanted || max(a.first, b.first) > min(a.last, b.last-1) || g.pieces[s.I] == g.pieces[s.K] {
		return
	}
	s.to = g.find(rewire.Between(s.I, s.K))
	if fits := g.schedule(&s); fits {
		g.shifts, g.due[s.First+1] = append(g.shifts, s), append(g.due[s.First+1], s.to)
	}
}
