package report

import (
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/compare"
)

func solvedRow(task, planner string, cost float64, steps int) compare.Row {
	return compare.Row{
		Task: task, Planner: planner, Result: compare.Solved, Cost: &cost, Actions: &steps, Steps: &steps, FirstSeconds: new(0.5), Seconds: new(1.0),
	}
}

func TestTotals(t *testing.T) {
	rows := []compare.Row{
		solvedRow("1", "a", 2, 1), solvedRow("1", "b", 3, 3),
		solvedRow("2", "a", 8, 9), solvedRow("2", "b", 3, 3),
		solvedRow("only a", "a", 100, 100),
		solvedRow("free", "a", 0, 0), solvedRow("free", "b", 0, 0),
		{Task: "1", Planner: "c", Result: compare.Missing},
	}
	rows[0].Proven, rows[2].Proven = compare.LowestCost, compare.LowestCost
	r := New(&compare.Config{Planners: []compare.Planner{{Name: "a"}, {Name: "b"}, {Name: "c"}}}, rows)
	a := r.Totals[0]
	if r.Common != 2 || a.Solved != 4 || a.Proven != 2 || *a.MeanCost != 4 || *a.MeanSteps != 3 || r.Totals[2].MeanCost != nil {
		t.Errorf("got %s", r.JSON())
	}
	if len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "2: the plan of b contradicts") {
		t.Errorf("warnings: %q", r.Warnings)
	}
	if page := string(r.HTML()); strings.Contains(page, "NaN") || !strings.HasSuffix(page, "</html>\n") {
		t.Errorf("page: %s", page)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "=1+1|<script>\x1b[2J\n"
	row := solvedRow(name, name, 1, 1)
	row.Reason = name
	r := New(&compare.Config{Tasks: []compare.Task{{Name: name}}, Planners: []compare.Planner{{Name: name, Description: name}}}, []compare.Row{row})
	for _, test := range []struct {
		output    []byte
		want, not string
	}{
		{r.Text(), "<script>", "\x1b"},
		{r.CSV(), "\n'=1+1", ",="},
		{r.Markdown(), `=1+1\|\<script\>`, "1|"},
		{r.HTML(), "&lt;script&gt;", "<script"},
	} {
		if text := string(test.output); !strings.Contains(text, test.want) || strings.Contains(text, test.not) {
			t.Errorf("want %q and no %q in:\n%s", test.want, test.not, text)
		}
	}
}
