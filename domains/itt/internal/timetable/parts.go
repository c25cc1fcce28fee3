package timetable

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/bound"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/partition"
)

// Part is a share of a problem that has nothing to do with the rest, within a horizon. Any
// plans for all the parts make one for the whole, side by side, and each best plan of the whole is matched by some such.
type Part struct {
	// Problem is on forests, and numbers the brokers from 0.
	rewire.Problem
	// Brokers gives each one's number in the whole problem.
	Brokers []int32
	Shifts  []Shift
	// Slides are those that every plan has.
	Slides []bound.Slide
	// Size is the number of pairs of a shift and a step in which it may run.
	Size int
}

// Parts splits a problem of shifts between two trees, the smallest part first.
// It gives up if more than so many shifts and links fit the horizon.
func Parts(ctx context.Context, p *rewire.Problem, horizon, most int) ([]*Part, error) {
	brokers := make([]int32, p.N)
	for b := range brokers {
		brokers[b] = int32(b)
	}
	if p.MaxDegree == 0 && !p.Exclusive && p.Cost == nil {
		p, brokers = fold(p)
	}
	t, err := newTimetable(ctx, p, horizon, most)
	if err != nil {
		return nil, err
	}
	var parts []*Part
	splitter := newSplitter(t, brokers)
	for _, shifts := range t.groups() {
		parts = append(parts, splitter.part(shifts))
	}
	splitter.addSlides()
	slices.SortStableFunc(parts, func(x, y *Part) int { return x.Size - y.Size })
	return parts, nil
}

// groups puts two shifts together if one may change a link that the other uses or, under a limit, if they share a broker.
func (t *timetable) groups() (groups [][]Shift) {
	p, links := t.problem, len(t.links)
	together := partition.New(int32(links + p.N))
	for _, s := range t.shifts {
		together.Join(s.from, s.to)
		if !t.links[s.over].fixed {
			together.Join(s.from, s.over)
		}
		if p.MaxDegree > 0 || p.Exclusive {
			for _, b := range []int32{s.I, s.J, s.K} {
				together.Join(s.from, int32(links)+b)
			}
		}
	}
	place := map[int32]int{}
	for _, s := range t.shifts {
		root := together.Find(s.from)
		if _, known := place[root]; !known {
			place[root], groups = len(groups), append(groups, nil)
		}
		groups[place[root]] = append(groups[place[root]], s)
	}
	return groups
}

// splitter makes the groups of a timetable into problems of their own.
type splitter struct {
	*timetable
	brokers []int32 // in the whole problem
	degree  []int32 // at the start
	// sliders has, for each slide over a fixed link, a part that can do it, or nil if several can.
	sliders map[bound.Slide]*slider
}

// slider is a part with a slide, in the part's numbers.
type slider struct {
	part  *Part
	slide bound.Slide
}

func newSplitter(t *timetable, brokers []int32) *splitter {
	return &splitter{t, brokers, t.problem.DegreesAfter(nil), map[bound.Slide]*slider{}}
}

func (s *splitter) part(shifts []Shift) *Part {
	whole := s.problem
	p := &Part{Problem: rewire.Problem{Ops: whole.Ops, MaxDegree: whole.MaxDegree, Exclusive: whole.Exclusive}}
	local, seen := map[int32]int32{}, map[int32]bool{}
	number := func(b int32) int32 {
		if _, known := local[b]; !known {
			local[b], p.Brokers = int32(len(p.Brokers)), append(p.Brokers, s.brokers[b])
			p.Reserved = append(p.Reserved, s.degree[b])
		}
		return local[b]
	}
	for _, shift := range shifts {
		over := bound.Slide{From: shift.J, To: shift.K}
		shift.I, shift.J, shift.K = number(shift.I), number(shift.J), number(shift.K)
		p.Shifts, p.Size = append(p.Shifts, shift), p.Size+shift.steps()
		if other, known := s.sliders[over]; !known {
			s.sliders[over] = &slider{p, bound.Slide{From: shift.J, To: shift.K}}
		} else if other != nil && other.part != p {
			s.sliders[over] = nil
		}
		for _, i := range []int32{shift.from, shift.over, shift.to} {
			l := s.links[i]
			if l.first == 0 && !seen[i] {
				p.Start = append(p.Start, rewire.Between(local[l.A], local[l.B]))
			}
			if l.wanted && !seen[i] {
				p.Goal = append(p.Goal, rewire.Between(local[l.A], local[l.B]))
			}
			seen[i] = true
		}
	}
	p.N = len(p.Brokers)
	for b, inside := range p.DegreesAfter(nil) {
		p.Reserved[b] -= inside
	}
	if whole.Cost != nil {
		p.Cost = func(a rewire.Action) int64 { return whole.Cost(p.Global(a)) }
	}
	return p
}

// addSlides gives each slide that must be done to the part that alone can do it.
func (s *splitter) addSlides() {
	for _, slide := range bound.Slides(s.start, s.goal) {
		if only := s.sliders[slide]; only != nil {
			only.part.Slides = append(only.part.Slides, only.slide)
		}
	}
}

// Global returns a shift of the part as the whole problem numbers it.
func (p *Part) Global(a rewire.Action) rewire.Action {
	return rewire.Action{Op: rewire.Shift, I: p.Brokers[a.I], J: p.Brokers[a.J], K: p.Brokers[a.K]}
}

// GlobalMissing returns the goal links that the part is to create, as the whole problem numbers them.
func (p *Part) GlobalMissing() []rewire.Link {
	links := p.Missing()
	for i, l := range links {
		links[i] = rewire.Between(p.Brokers[l.A], p.Brokers[l.B])
	}
	return links
}
