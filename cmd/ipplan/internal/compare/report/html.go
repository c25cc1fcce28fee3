package report

import (
	"bytes"
	_ "embed" // for the page
	"html/template"
)

//go:embed page.html
var pageText string

var page = template.Must(template.New("page").Parse(pageText))

// HTML returns one page with the tables and plots. It has no scripts and loads nothing.
func (r *Report) HTML() []byte {
	planners := newTable("planner", "what it is")
	for _, p := range r.Planners {
		planners.add(p.Name, p.Description)
	}
	var charts []template.HTML
	for _, chart := range r.charts() {
		charts = append(charts, template.HTML(chart.SVG())) // plot escapes its text
	}
	var out bytes.Buffer
	_ = page.Execute(&out, map[string]any{ // a buffer does not fail
		"Totals": r.totalsTable(), "Notes": r.notes(), "Charts": charts, "Planners": planners, "Runs": r.runsTable(),
	})
	return out.Bytes()
}
