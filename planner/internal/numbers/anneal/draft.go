package anneal

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
)

const (
	// A draft is given up when it is heavier by so many mean legs beyond the tolerance, or has lost more than so many runs.
	hopeless    = 2
	maxFailures = 2
	// maxResumes is in how many parts a run may be made, and maxRepairs how many legs may be added for the goal.
	maxResumes, maxRepairs = 8, 24
	// foresight is for how many further runs supplies are fetched.
	foresight = 8
)

// leg is a run that a plan is built around, with the way to it.
type leg struct {
	walk.Run
	way    []walk.Run // ends with the run, or its last part
	weight float64    // of the way
	length int        // in actions
	after  numeric.State
}

// change puts some runs in the place of legs[from:to].
type change struct {
	from, to int
	runs     []walk.Run
}

// drafter has a plan as legs, and works out what a change would make of it.
type drafter struct {
	subgoals.Router
	weights Weights
	start   numeric.State
	legs    []*leg
	weight  float64
	length  int

	// The draft would take the place of legs[from:to], and add rise to the weight and growth to the length.
	draft            []*leg
	from, to         int
	rise             float64
	growth, failures int

	spare []*leg
	ahead []walk.Run
}

func (d *drafter) meanWeight() float64 { return math.Abs(d.weight) / float64(max(len(d.legs), 1)) }

// before returns the state before a leg.
func (d *drafter) before(leg int) numeric.State {
	if leg == 0 {
		return d.start
	}
	return d.legs[leg-1].after
}

func (d *drafter) clear() { d.legs, d.draft, d.spare, d.weight, d.length = nil, nil, nil, 0, 0 }

func (d *drafter) accept() {
	d.spare = append(d.spare, d.legs[d.from:d.to]...)
	d.legs, d.draft = slices.Replace(d.legs, d.from, d.to, d.draft...), d.draft[:0]
	d.weight, d.length = d.weight+d.rise, d.length+d.growth
}

// redo drafts the legs of a change, and those after it until the state is as it was.
// It reports whether that gives a plan which is heavier by at most some tolerance.
func (d *drafter) redo(c change, tolerance float64) bool {
	d.spare, d.draft = append(d.spare, d.draft...), d.draft[:0]
	d.from, d.to, d.rise, d.growth, d.failures = c.from, c.from, 0, 0, 0
	for d.to < c.to {
		d.replaceNext()
	}
	d.Place(d.before(c.from), 0)
	for limit := tolerance + hopeless*d.meanWeight(); d.rise <= limit && d.failures <= maxFailures; {
		switch {
		case len(c.runs) > 0:
			d.route(c.runs[0], c.runs[1:])
			c.runs = c.runs[1:]
		case d.to == len(d.legs):
			return d.finish(tolerance)
		case d.isAt(d.before(d.to)):
			return d.rise <= tolerance+1e-9
		default:
			d.route(d.replaceNext(), nil)
		}
	}
	return false
}

// replaceNext lets the draft stand for one more leg, and returns its run.
func (d *drafter) replaceNext() walk.Run {
	l := d.legs[d.to]
	d.to, d.rise, d.growth = d.to+1, d.rise-l.weight, d.growth-l.length
	return l.Run
}

func (d *drafter) isAt(s numeric.State) bool {
	d.Spent += work.Units(10 + len(s.Values)/8)
	return slices.Equal(d.State.State, s.State) && slices.Equal(d.State.Values, s.Values)
}

// route drafts the leg of a run, and finds the way to it whenever it does not apply. If there is none, another action may serve its goal.
func (d *drafter) route(run walk.Run, next []walk.Run) {
	d.ahead = append(append(d.ahead[:0], run), next[:min(len(next), foresight)]...)
	for i := d.to; i < len(d.legs) && len(d.ahead) <= foresight; i++ {
		d.ahead = append(d.ahead, d.legs[i].Run)
	}
	for tries, more := 0, true; more && tries < maxResumes; tries++ {
		times := d.Carry(d.ahead)
		d.ahead[0].Times -= times
		more = times > 0 && d.ahead[0].Times > 0
	}
	done := run.Times - d.ahead[0].Times
	if done > 0 {
		d.endLeg(walk.Run{Action: run.Action, Times: done})
		return
	}
	if served := d.Substitute(run.Action); served {
		d.endLeg(d.Way[len(d.Way)-1])
		return
	}
	if d.failures++; len(d.draft) > 0 {
		d.Place(d.draft[len(d.draft)-1].after, 0)
	} else {
		d.Place(d.before(d.from), 0)
	}
}

// finish drafts legs for the goals that do not hold, and reports whether all do then, within a tolerance.
func (d *drafter) finish(tolerance float64) bool {
	for tries := 0; tries < maxRepairs && d.rise <= tolerance && d.Approach(d.Task.Logic.Goal); tries++ {
		d.endLeg(d.Way[len(d.Way)-1])
	}
	return d.rise <= tolerance+1e-9 && len(d.Way) == 0 && d.Task.IsGoal(d.State)
}

// endLeg drafts the walker's way as that to a run.
func (d *drafter) endLeg(run walk.Run) {
	if len(d.spare) == 0 {
		d.spare = append(d.spare, &leg{after: d.start.Clone()})
	}
	l := d.spare[len(d.spare)-1]
	d.spare, d.draft = d.spare[:len(d.spare)-1], append(d.draft, l)
	l.Run, l.way, l.length = run, append(l.way[:0], d.Way...), 0
	for _, r := range d.Way {
		l.length += int(r.Times)
	}
	l.weight = d.weights.Cost*float64(d.Cost) + d.weights.Action*float64(l.length)
	l.after.Copy(d.State)
	d.rise, d.growth, d.Way, d.Cost = d.rise+l.weight, d.growth+l.length, d.Way[:0], 0
	d.Spent += work.Units(50 + len(d.State.Values)/4)
}
