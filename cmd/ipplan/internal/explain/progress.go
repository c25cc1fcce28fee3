package explain

import (
	"html/template"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/ipplan/ipplan/internal/support/plot"
	"github.com/ipplan/ipplan/planner"
)

const (
	maxMoments = 400 // points of a chart
	maxRecords = 60  // rows of a table
)

// History keeps the best plan and the bounds over time. It is safe for concurrent use.
type History struct {
	start time.Time

	mu      sync.Mutex
	moments []moment
}

// moment is what was known at one time.
type moment struct {
	elapsed time.Duration
	known
}

type known struct {
	planned           bool
	steps, stepsBound int
	cost, costBound   float64
}

// NewHistory starts the clock of a history.
func NewHistory() *History { return &History{start: time.Now()} }

// Record takes note of an event of the planner.
func (h *History) Record(p planner.Progress) {
	k := known{planned: p.Plan != nil, stepsBound: p.StepsBound, cost: p.Cost, costBound: p.CostBound}
	if k.planned {
		k.steps = len(p.Plan.Steps)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if n := len(h.moments); n == 0 || h.moments[n-1].known != k {
		h.moments = append(h.moments, moment{time.Since(h.start), k})
	}
}

// ending returns the history, closed with the result.
func (h *History) ending(r *planner.Result) []moment {
	h.Record(planner.Progress{Plan: r.Plan, Cost: r.Cost, StepsBound: r.StepsBound, CostBound: r.CostBound})
	h.mu.Lock()
	defer h.mu.Unlock()
	moments := spread(h.moments, maxMoments)
	return append(moments, moment{time.Since(h.start), moments[len(moments)-1].known})
}

// spread returns a copy of at most n items, evenly spaced, with the first and the last.
func spread[T any](items []T, n int) []T {
	if len(items) <= n {
		return slices.Clone(items)
	}
	some := make([]T, n)
	for i := range some {
		some[i] = items[i*(len(items)-1)/(n-1)]
	}
	return some
}

// progress is what the run did over time.
type progress struct {
	Horizons     sample[planner.Attempt]
	Improvements sample[planner.Improvement]
	Bounds       sample[planner.Bound]
	Charts       []template.HTML
}

func newProgress(run Run) progress {
	r := run.Result
	p := progress{
		Horizons:     sample[planner.Attempt]{spread(r.Horizons, maxRecords), len(r.Horizons)},
		Improvements: sample[planner.Improvement]{spread(r.Improvements, maxRecords), len(r.Improvements)},
		Bounds:       sample[planner.Bound]{spread(r.Bounds, maxRecords), len(r.Bounds)},
	}
	if r.Status == planner.Unsolvable {
		return p
	}
	moments := run.History.ending(r)
	p.Charts = []template.HTML{
		chart("Steps", moments, func(k known) (float64, float64) { return float64(k.steps), float64(k.stepsBound) }),
		chart("Cost", moments, func(k known) (float64, float64) { return k.cost, k.costBound }),
	}
	return p
}

func chart(measure string, moments []moment, values func(known) (plan, bound float64)) template.HTML {
	unit, label := time.Second, "seconds"
	if moments[len(moments)-1].elapsed < time.Second {
		unit, label = time.Millisecond, "milliseconds"
	}
	plans, bounds := plot.Series{Name: "best plan", Kind: plot.Step}, plot.Series{Name: "lower bound", Kind: plot.Step}
	for i, m := range moments {
		plan, bound := values(m.known)
		if !m.planned {
			plan = math.NaN()
		}
		extend := func(s *plot.Series, y float64) {
			if n := len(s.Points); n == 0 || s.Points[n-1].Y != y || i == len(moments)-1 {
				s.Points = append(s.Points, plot.Point{X: float64(m.elapsed) / float64(unit), Y: y})
			}
		}
		extend(&plans, plan)
		extend(&bounds, bound)
	}
	c := plot.Chart{
		Title: measure + " of the best plan, and the bound", Series: []plot.Series{plans, bounds},
		X: plot.Axis{Label: label, Zero: true}, Y: plot.Axis{Label: measure, Zero: true, Whole: measure == "Steps"},
	}
	return template.HTML(c.SVG()) // the chart escapes its text, and none of that is the user's
}
