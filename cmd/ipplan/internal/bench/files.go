package bench

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/plot"
)

// File is a result, to be saved under its name.
type File struct {
	Name string
	Data []byte
}

// Files returns runs.csv, table1.csv, proofs.csv and the six charts of Figure 5 for the rows so far.
func (c *Config) Files(rows []Row) []File {
	files := []File{{"runs.csv", runsCSV(rows)}, {"table1.csv", c.tableCSV(rows)}, {"proofs.csv", c.proofsCSV(rows)}}
	measures := []struct {
		name, title  string
		axis         plot.Axis
		value, bound func(Row) float64
	}{
		{"time", "Planning time", plot.Axis{Label: "seconds", Log: true}, Row.planningTime, nil},
		{"actions", "Actions", plot.Axis{Label: "actions", Zero: true, Whole: true}, func(r Row) float64 { return float64(r.Actions) }, nil},
		{"steps", "Steps", plot.Axis{Label: "steps", Zero: true, Whole: true}, func(r Row) float64 { return float64(r.Steps) },
			func(r Row) float64 { return float64(r.StepsBound) }},
	}
	experiments := []struct {
		name, title, label string
		x                  func(point) (float64, bool)
	}{
		{"size", " with " + percent(c.Ratio) + "% of the links changed", "brokers", func(p point) (float64, bool) {
			return float64(p.size), p.ratio == c.Ratio && slices.Contains(c.Sizes, p.size)
		}},
		{"ratio", " with " + cli.Count(c.Size, "broker"), "links changed (%)", func(p point) (float64, bool) {
			return 100 * p.ratio, p.size == c.Size && slices.Contains(c.Ratios, p.ratio)
		}},
	}
	panel := 'a'
	for _, e := range experiments {
		for _, m := range measures {
			chart := plot.Chart{Title: m.title + e.title, X: plot.Axis{Label: e.label, Whole: true}, Y: m.axis}
			for _, planner := range Planners {
				chart.Series = append(chart.Series, c.series(planner, planner, rows, e.x, m.value))
			}
			if m.bound != nil {
				chart.Series = append(chart.Series, c.series("proven bound", "default", rows, e.x, m.bound))
			}
			files = append(files, File{"figure5" + string(panel) + "-" + m.name + "-by-" + e.name + ".svg", []byte(chart.SVG())})
			panel++
		}
	}
	return files
}

// series has a planner's means at the points that have an x. It is empty if the planner does not run.
func (c *Config) series(name, planner string, rows []Row, x func(point) (float64, bool), value func(Row) float64) (series plot.Series) {
	for _, p := range c.points() {
		if at, ok := x(p); ok && slices.Contains(c.Planners, planner) {
			series.Name = name
			series.Points = append(series.Points, plot.Point{X: at, Y: c.meanIfSolved(rowsOf(rows, planner, p), value)})
		}
	}
	return series
}

// planningTime is, as in the paper, the time to the best plan for a planner that
// uses all the time it is given, and otherwise the whole run.
func (r Row) planningTime() float64 {
	if r.Planner == "bfs" || r.Planner == "default" {
		return r.BestSeconds
	}
	return r.Seconds
}

func rowsOf(rows []Row, planner string, p point) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Planner != planner || p != point{r.Size, r.ChangeRatio} })
}

// meanIfSolved is NaN unless every instance has a plan: a mean of the easier ones would flatter.
func (c *Config) meanIfSolved(rows []Row, value func(Row) float64) float64 {
	if len(rows) < c.Seeds || slices.ContainsFunc(rows, func(r Row) bool { return !r.Solved }) {
		return math.NaN()
	}
	return mean(rows, value)
}

func mean(rows []Row, value func(Row) float64) float64 {
	sum := 0.0
	for _, r := range rows {
		sum += value(r)
	}
	return sum / float64(len(rows))
}
