package demo

import (
	"bytes"
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/ipplan/ipplan/internal/support/plot"
)

// table returns a row for each measure, with a column for each run.
func (r *Report) table() [][]string {
	var rows [][]string
	add := func(name, format string, value func(*Measures) any) {
		row := []string{name}
		for _, m := range r.Runs {
			row = append(row, fmt.Sprintf(format, value(m)))
		}
		rows = append(rows, row)
	}
	add("", "%s", func(m *Measures) any { return m.Planner })
	add("steps", "%d", func(m *Measures) any { return m.Steps })
	add("actions", "%d", func(m *Measures) any { return m.Actions })
	add("planning time (s)", "%.2f", func(m *Measures) any { return m.PlanningSeconds })
	add("execution time (s)", "%.2f", func(m *Measures) any { return m.ExecutionSeconds })
	add("p99 latency before the plan (ms)", "%.0f", func(m *Measures) any { return m.BeforeP99 })
	add("p99 latency during it (ms)", "%.0f", func(m *Measures) any { return m.AffectedP99 })
	add("p99 latency after it (ms)", "%.0f", func(m *Measures) any { return m.AfterP99 })
	add("p99 added: during - before (ms)", "%.0f", func(m *Measures) any { return m.AddedP99 })
	add("p99 queue growth (publications)", "%d", func(m *Measures) any { return m.QueueP99 })
	add("deliveries during the plan", "%d", func(m *Measures) any { return m.Affected })
	add("deliveries owed", "%d", func(m *Measures) any { return m.Expected })
	add("lost", "%d", func(m *Measures) any { return m.Lost })
	add("duplicated", "%d", func(m *Measures) any { return m.Duplicated })
	add("out of order", "%d", func(m *Measures) any { return m.Reordered })
	add("unwanted", "%d", func(m *Measures) any { return m.Unwanted })
	return rows
}

func (r *Report) setting() string {
	o := r.Options
	text := fmt.Sprintf("%d brokers, %.3g%% of links changed, %d subscribers, %d publishers at %g a second, links of %s to %s",
		o.Brokers, 100*o.ChangeRatio, o.Subscribers, o.Publishers, o.Rate, o.MinDelay, o.MaxDelay)
	if o.Churn > 0 {
		text += fmt.Sprintf(", %g subscriptions a second that come and go", o.Churn)
	}
	return text
}

func (r *Report) verdict() string {
	text := "Every subscriber got what it should, once and in order."
	if !r.Sound() {
		text = "Some subscribers did NOT get what they should."
	}
	if r.TimeRatio != nil {
		text += fmt.Sprintf(" The plan ran in %.0f%% of the time of the baseline's.", 100**r.TimeRatio)
	}
	return text
}

// WriteText writes the measures as a table.
func (r *Report) WriteText(w io.Writer) error {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s\n\n", r.setting())
	table := tabwriter.NewWriter(&out, 9, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range r.table() {
		fmt.Fprintf(table, "%-33s\t%s\t\n", row[0], strings.Join(row[1:], "\t"))
	}
	_ = table.Flush() // a buffer does not fail
	fmt.Fprintf(&out, "\n%s\n", r.verdict())
	_, err := out.WriteTo(w)
	return err
}

//go:embed page.html
var pageText string

var page = template.Must(template.New("page").Parse(pageText))

// HTML returns one page with the table and plots. It has no scripts and loads nothing.
func (r *Report) HTML() []byte {
	var charts []template.HTML
	add := func(title, label string, kind plot.Kind, samples func(*Measures) []sample) {
		chart := plot.Chart{Title: title, X: plot.Axis{Label: "seconds since the plan began"}, Y: plot.Axis{Label: label, Zero: true}}
		for _, m := range r.Runs {
			series := plot.Series{Name: m.Planner, Kind: kind}
			for _, s := range samples(m) {
				series.Points = append(series.Points, plot.Point{X: s.at, Y: s.took})
			}
			chart.Series = append(chart.Series, series)
		}
		charts = append(charts, template.HTML(chart.SVG())) // plot escapes its text
	}
	add("Highest delivery latency in each tenth of a second", "latency (ms)", plot.Line, func(m *Measures) []sample { return m.latencies })
	add("Each shift, when it ended", "duration (ms)", plot.Scatter, func(m *Measures) []sample { return m.shifts })
	var out bytes.Buffer
	_ = page.Execute(&out, map[string]any{ // a buffer does not fail
		"Setting": r.setting(), "Verdict": r.verdict(), "Warnings": r.Warnings, "Table": r.table(), "Charts": charts,
	})
	return out.Bytes()
}
