package bench

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strconv"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/plot"
)

// File is a result, to be saved under its name.
type File struct {
	Name string
	Data []byte
}

// Files returns runs.csv, table1.csv and the six charts of Figure 5 for the rows so far.
func (c *Config) Files(rows []Row) []File {
	files := []File{{"runs.csv", runsCSV(rows)}, {"table1.csv", c.tableCSV(rows)}}
	measures := []struct {
		name, title string
		axis        plot.Axis
		value       func(Row) float64
	}{
		{"time", "Planning time", plot.Axis{Label: "seconds", Log: true}, Row.planningTime},
		{"actions", "Actions", plot.Axis{Label: "actions", Zero: true, Whole: true}, func(r Row) float64 { return float64(r.Actions) }},
		{"steps", "Steps", plot.Axis{Label: "steps", Zero: true, Whole: true}, func(r Row) float64 { return float64(r.Steps) }},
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
				var series plot.Series
				for _, p := range c.points() {
					if x, ok := e.x(p); ok && slices.Contains(c.Planners, planner) {
						series.Name = planner
						series.Points = append(series.Points, plot.Point{X: x, Y: c.meanIfSolved(rowsOf(rows, planner, p), m.value)})
					}
				}
				chart.Series = append(chart.Series, series)
			}
			files = append(files, File{"figure5" + string(panel) + "-" + m.name + "-by-" + e.name + ".svg", []byte(chart.SVG())})
			panel++
		}
	}
	return files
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

func runsCSV(rows []Row) []byte {
	records := [][]string{{
		"planner", "brokers", "change_percent", "max_degree", "balanced", "seed", "status", "stop", "seconds", "best_seconds",
		"steps", "actions", "memory_mib", "ground_actions", "horizon", "variables", "constraints", "reason",
	}}
	for _, r := range rows {
		steps, actions := "", ""
		if r.Solved {
			steps, actions = strconv.Itoa(r.Steps), strconv.Itoa(r.Actions)
		}
		records = append(records, []string{
			r.Planner, strconv.Itoa(r.Size), percent(r.ChangeRatio), strconv.Itoa(r.MaxDegree), strconv.FormatBool(r.Balanced),
			strconv.FormatInt(r.Seed, 10), r.Status, r.Stop, measured(r.Seconds, 4), measured(r.BestSeconds, 4), steps, actions,
			measured(r.mebibytes(), 1), measured(r.Model.GroundActions, 0), measured(r.Model.Horizon, 0),
			measured(r.Model.Variables, 0), measured(r.Model.Constraints, 0), r.Reason,
		})
	}
	return encodeCSV(records)
}

// tableCSV gives each planner's mean memory, and the mean size of its last model over the runs that built one.
func (c *Config) tableCSV(rows []Row) []byte {
	records := [][]string{{"planner", "runs", "solved", "memory_mib", "ground_actions", "variables", "constraints"}}
	for _, planner := range c.Planners {
		runs := rowsOf(rows, planner, point{c.Size, c.Ratio})
		meanOf := func(value func(Row) float64) string {
			return measured(mean(slices.DeleteFunc(slices.Clone(runs), func(r Row) bool { return value(r) == 0 }), value), 0)
		}
		solved := slices.DeleteFunc(slices.Clone(runs), func(r Row) bool { return !r.Solved })
		records = append(records, []string{
			planner, strconv.Itoa(len(runs)), strconv.Itoa(len(solved)), meanOf(Row.mebibytes),
			meanOf(func(r Row) float64 { return float64(r.Model.GroundActions) }),
			meanOf(func(r Row) float64 { return float64(r.Model.Variables) }),
			meanOf(func(r Row) float64 { return float64(r.Model.Constraints) }),
		})
	}
	return encodeCSV(records)
}

func (r Row) mebibytes() float64 { return float64(r.Memory) / (1 << 20) }

// measured formats a measurement, or nothing where there is none.
func measured[T int | float64](value T, decimals int) string {
	if !(value > 0) {
		return ""
	}
	return strconv.FormatFloat(float64(value), 'f', decimals, 64)
}

func percent(ratio float64) string { return strconv.FormatFloat(100*ratio, 'g', 6, 64) }

func encodeCSV(records [][]string) []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(records) // a buffer does not fail
	return out.Bytes()
}
