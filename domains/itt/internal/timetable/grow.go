package timetable

import (
	"context"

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
}

func newGrower(t *timetable) *grower {
	p := t.problem
	g := &grower{
		timetable: t, pieces: p.Pieces(), number: map[rewire.Link]int32{},
		due: make([][]int32, t.horizon+1), around: make([][]int32, p.N),
	}
	g.start, g.goal = bound.NewTrees(p.N, p.Start, p.Goal)
	for _, l := range p.Start {
		g.due[0] = append(g.due[0], g.find(l))
	}
	for _, l := range p.Goal {
		g.find(l)
	}
	t.given = len(t.links)
	return g
}

// find returns the number of a link, and gives a new one the times that its two paths allow.
func (g *grower) find(l rewire.Link) int32 {
	i, known := g.number[l]
	if !known {
		wanted := g.goal.Linked(l.A, l.B)
		i = int32(len(g.links))
		g.number[l], g.links = i, append(g.links, link{
			Link: l, first: int32(g.start.Shifts(l)), last: g.horizon - int32(g.goal.Shifts(l)),
			wanted: wanted, fixed: wanted && g.start.Linked(l.A, l.B),
		})
	}
	return i
}

func (g *grower) grow(ctx context.Context, most int) error {
	looked := 0
	for time := range g.horizon {
		for _, i := range g.due[time] {
			if g.links[i].reached {
				continue
			}
			known := len(g.links)
			looks := g.reach(i, time)
			work.Of(ctx).Spend(shiftWork*work.Units(looks) + linkWork*work.Units(len(g.links)-known))
			looked += looks
			if len(g.shifts)+len(g.links)+looked/looksPerShift > most {
				return ErrTooLarge
			}
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
	}
	return nil
}

// reach adds a link, and the shifts between it and each that it meets. It returns how many it has looked at.
func (g *grower) reach(i, time int32) (looks int) {
	g.links[i].reached, g.links[i].first = true, time
	for _, j := range []int32{g.links[i].A, g.links[i].B} {
		for _, other := range g.around[j] {
			g.try(i, other, j)
			g.try(other, i, j)
		}
		g.around[j], looks = append(g.around[j], i), looks+2*len(g.around[j])
	}
	return looks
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
