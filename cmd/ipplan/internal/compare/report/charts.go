package report

import (
	"slices"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare"
	"github.com/ipplan/ipplan/internal/support/plot"
)

// charts returns the plots. A planner has the same colour in all of them.
func (r *Report) charts() []plot.Chart {
	return []plot.Chart{
		r.overTime("Coverage over time", "tasks with a plan", func(row compare.Row) *float64 { return row.FirstSeconds }),
		r.proofsOverTime("Proofs that there is no plan", func(row compare.Row) bool { return row.Proven == compare.NoSolution }),
		r.proofsOverTime("Proofs of the lowest cost", func(row compare.Row) bool { return row.ProvenCost }),
		r.proofsOverTime("Proofs of the fewest steps", func(row compare.Row) bool { return row.ProvenSteps }),
		r.againstBest("Cost", "cost", cost),
		r.againstBest("Steps", "steps", steps),
	}
}

// proofsOverTime counts the proofs of one kind, each from the end of its run.
func (r *Report) proofsOverTime(title string, proven func(compare.Row) bool) plot.Chart {
	return r.overTime(title, "tasks proven", func(row compare.Row) *float64 {
		if !proven(row) {
			return nil
		}
		return row.Seconds
	})
}

// overTime counts the tasks for which something has happened by each moment.
func (r *Report) overTime(title, label string, when func(compare.Row) *float64) plot.Chart {
	chart := plot.Chart{Title: title, X: plot.Axis{Label: "seconds", Log: true}, Y: plot.Axis{Label: label, Zero: true, Whole: true}}
	end := r.TimeLimit
	for _, row := range r.Rows {
		if row.Seconds != nil && r.TimeLimit == 0 {
			end = max(end, *row.Seconds)
		}
	}
	for _, p := range r.Planners {
		var times []float64
		for _, row := range r.rowsOf(p.Name) {
			if t := when(row); t != nil {
				times = append(times, *t)
			}
		}
		slices.Sort(times)
		series := plot.Series{Kind: plot.Step}
		for i, t := range times {
			series.Points = append(series.Points, plot.Point{X: t, Y: float64(i + 1)})
		}
		if n := len(times); n > 0 {
			series.Name = Printable(p.Name)
			series.Points = append(series.Points, plot.Point{X: max(end, times[n-1]), Y: float64(n)})
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// againstBest plots each plan's measure as a multiple of the best for its task.
func (r *Report) againstBest(title, noun string, measure func(compare.Row) float64) plot.Chart {
	chart := plot.Chart{
		Title: title + " against the best plan found",
		X:     plot.Axis{Label: "best " + noun + " for the task", Log: true},
		Y:     plot.Axis{Label: noun + " / best " + noun},
	}
	solved := r.solvedByTask()
	for _, p := range r.Planners {
		series := plot.Series{Kind: plot.Scatter}
		for _, row := range r.rowsOf(p.Name) {
			if row.Result == compare.Solved {
				best := lowest(solved[row.Task], measure)
				series.Name = Printable(p.Name)
				series.Points = append(series.Points, plot.Point{X: best, Y: measure(row) / best})
			}
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}
