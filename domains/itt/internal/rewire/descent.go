package rewire

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// patience is how many steps the total length may fail to fall before one path gets its way.
	patience = 2
	// greatestBoost keeps the weights finite in a long descent.
	greatestBoost = 1e100
	// About what a step takes, for each broker in view and for each open demand.
	brokerWork, demandWork work.Units = 40, 250
)

// Descender runs the greedy descent, again and again without new memory.
//
// Each missing goal link has a path in the current tree. shift(i,j,k) shortens
// every path through i-j-k by one, and lengthens every other path through i-j.
// Each step takes the actions with a net gain, best first, as far as they can
// share the step. When the total length stops falling, the shortest path gets
// an overriding weight until its link exists.
//
// It lists no path but that of an exchange, so a step takes time and memory
// about in proportion to the brokers in its view.
type Descender struct {
	*Problem
	missing []Link
	goal    *tree
	fixed   []bool // for each link of the start
	// Finished is, for each missing link, the number of steps after which it last existed.
	Finished []int

	taste  Taste
	source rand.PCG
	random *rand.Rand
	plan   Plan
	// bytes is the size of the plan, and room the most that it may be.
	bytes, room int64
	open        []demand
	focus       int32 // the missing link with the overriding weight, or none
	// least is the lowest total length so far. The others count the steps since that fell, and since a demand was met.
	least, stalled, idle int

	view
	weights
	options []option
	ranking []rank
	step    stepper
}

// demand is a missing link with its path in the view.
type demand struct {
	route
	index, length int32
	// outer are the children of the path's first and last removable links.
	outer  [2]int32
	weight float64
	// boost grows whenever a step fails to shorten the path.
	boost float64
}

// NewDescender prepares descents on a problem.
func NewDescender(p *Problem) *Descender {
	d := &Descender{
		Problem: p, missing: p.Missing(), goal: treeOf(p.N, p.Goal), fixed: make([]bool, len(p.Start)),
		view: newView(p.N), weights: newWeights(p.N), room: math.MaxInt64,
	}
	d.Finished, d.open = make([]int, len(d.missing)), make([]demand, 0, len(d.missing))
	for i, l := range p.Start {
		d.fixed[i] = d.goal.has(l)
	}
	d.step, d.random = newStepper(d), rand.New(&d.source)
	return d
}

// Descend returns a plan of at most limit steps, or false. Without a degree
// limit or pruning, and with shifts or exchanges, only limit and ctx can make it fail.
func (d *Descender) Descend(ctx context.Context, taste Taste, limit int) (Plan, bool) {
	d.begin(taste)
	for i := range d.Finished {
		d.Finished[i] = limit + 1
	}
	return d.resume(ctx, limit)
}

// resume goes on with a descent that has stopped at its limit.
func (d *Descender) resume(ctx context.Context, limit int) (Plan, bool) {
	meter := work.Of(ctx)
	for len(d.open) > 0 {
		if ctx.Err() != nil || len(d.plan) >= limit {
			return nil, false
		}
		if advanced := d.advance(meter); !advanced {
			return nil, false
		}
	}
	return d.plan, true
}

// begin goes back to the first tree.
func (d *Descender) begin(taste Taste) {
	d.taste = taste
	d.source.Seed(taste.Seed, 7)
	d.showAll(d.N, d.Start, d.fixed)
	d.plan, d.open, d.focus, d.least = make(Plan, 0, len(d.plan)+1), d.open[:0], none, math.MaxInt
	d.stalled, d.idle, d.bytes = 0, 0, 0
	for i, l := range d.missing {
		d.open = append(d.open, demand{
			route: route{ends: [2]int32{l.A, l.B}}, index: int32(i), length: math.MaxInt32, boost: 1 + taste.Noise*d.random.Float64(),
		})
	}
	d.trace()
}

// advance adds a step to the plan, unless the descent is stuck or out of room.
func (d *Descender) advance(meter work.Meter) bool {
	meter.Spend(brokerWork*work.Units(len(d.links)) + demandWork*work.Units(len(d.open)))
	if d.idle > 4*d.N+50 || d.bytes > d.room {
		return false
	}
	step := d.choose(d.stalled >= patience)
	if len(step) == 0 {
		step = d.choose(true)
	}
	d.bytes += bytesOf(step)
	if len(step) == 0 || d.bytes > d.room {
		return false
	}
	d.plan = append(d.plan, step)
	if slices.Contains(d.stays, false) {
		d.trace()
		return true
	}
	for i := range d.open { // no link is left to remove, so none is missing
		d.Finished[d.open[i].index] = len(d.plan)
	}
	d.open = d.open[:0]
	return true
}

// trace finds the paths, closes the demands that are met, and takes note of progress.
func (d *Descender) trace() {
	if d.N >= zoomFrom && d.stepsLeft == 0 {
		d.zoom(d.open, !d.restricted(), !d.Allows(Exchange))
	}
	d.stepsLeft--
	d.survey()
	d.idle++
	d.stalled++
	total, open := 0, d.open[:0]
	for i := range d.open {
		dem := &d.open[i]
		dem.route = d.tree.route(dem.ends[0], dem.ends[1])
		length := dem.sum(d.distance)
		if length >= dem.length {
			dem.boost = min(dem.boost*(1+d.taste.Impatience*(0.5+d.random.Float64())), greatestBoost)
		}
		dem.length = length
		if length > 1 {
			open, total = append(open, *dem), total+int(length)-1
			continue
		}
		d.Finished[dem.index], d.idle = len(d.plan), 0
		if dem.index == d.focus {
			d.focus = none
		}
	}
	d.open = open
	if total < d.least {
		d.least, d.stalled = total, 0
	}
}

// choose takes one step.
func (d *Descender) choose(stuck bool) []Action {
	if stuck && (d.focus == none || d.restricted() && d.random.IntN(4*len(d.open)+8) == 0) {
		d.focus = slices.MinFunc(d.open, func(x, y demand) int { return int(x.length - y.length) }).index
		if d.restricted() {
			d.focus = d.open[d.random.IntN(len(d.open))].index
		}
	}
	d.weigh()
	d.rankOptions()
	s := &d.step
	s.begin()
	for i, r := range d.ranking {
		a, possible := d.actionOf(&d.options[r.place()])
		if !possible {
			continue
		}
		if taken := s.take(a); !taken && i == 0 && d.focus != none {
			s.makeRoom(a)
		}
	}
	if len(s.actions) == 0 && d.focus != none {
		s.wander()
	}
	return s.commit()
}

// restricted reports whether a path with an overriding weight may still be stuck.
func (d *Descender) restricted() bool {
	return d.MaxDegree > 0 || d.Allowed != nil || !d.Allows(Shift|Exchange)
}

// permits reports whether the pruning keeps an action of the view.
func (d *Descender) permits(a Action) bool {
	if d.Allowed == nil {
		return true
	}
	a.Path = nil
	return d.Allowed(d.inProblem(a).Brokers())
}
