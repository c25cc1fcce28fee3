package report

import (
	"strings"
	"testing"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare"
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
	rows[0].ProvenCost, rows[2].ProvenCost = true, true
	r := New(&compare.Config{Planners: []compare.Planner{{Name: "a"}, {Name: "b"}, {Name: "c"}}}, rows)
	a := r.Totals[0]
	if r.Common != 2 || a.Solved != 4 || a.Proven != 1 || a.ProvenCost != 1 || *a.MeanCost != 4 || *a.MeanSteps != 3 || r.Totals[2].MeanCost != nil {
		t.Errorf("got %s", r.JSON())
	}
	if len(r.Warnings) != 1 || !strings.HasPrefix(r.Warnings[0], "2: the plan of b contradicts") {
		t.Errorf("warnings: %q", r.Warnings)
	}
	if page := string(r.HTML()); strings.Contains(page, "NaN") || !strings.HasSuffix(page, "</html>\n") {
		t.Errorf("page: %s", page)
	}
}

func TestAContradictedProofIsNotCounted(t *testing.T) {
	proving := func(proof compare.Proof, steps, cost bool) compare.Row {
		row := solvedRow("1", "a", 5, 3)
		row.Proven, row.ProvenSteps, row.ProvenCost = proof, steps, cost
		return row
	}
	cheapest, optimal, shortest := proving(compare.LowestCost, false, true), proving(compare.FewestSteps, true, false), proving("", true, false)
	unsolvable := compare.Row{Task: "1", Planner: "a", Result: compare.Unsolvable, Proven: compare.NoSolution}
	for name, test := range map[string]struct {
		claim compare.Row
		cost  float64 // of the other plan
		steps int
		want  [4]int // proofs: optimal or unsolvable, of steps, of cost, of unsolvability
	}{
		"cost, against a cheaper plan":           {cheapest, 4, 9, [4]int{}},
		"cost, against a shorter plan":           {cheapest, 5, 1, [4]int{1, 0, 1, 0}},
		"steps and cost, against a cheaper one":  {optimal, 4, 3, [4]int{}},
		"steps and cost, against a longer one":   {optimal, 4, 4, [4]int{1, 1, 0, 0}},
		"steps alone, against a cheaper plan":    {shortest, 4, 3, [4]int{0, 1, 0, 0}},
		"steps alone, against a shorter plan":    {shortest, 9, 2, [4]int{}},
		"unsolvability, against any plan at all": {unsolvable, 9, 9, [4]int{}},
	} {
		rows := []compare.Row{test.claim, solvedRow("1", "b", test.cost, test.steps)}
		r := New(&compare.Config{Planners: []compare.Planner{{Name: "a"}, {Name: "b"}}}, rows)
		a, refuted := r.Totals[0], test.want == [4]int{}
		if got := [4]int{a.Proven, a.ProvenSteps, a.ProvenCost, a.ProvenUnsolvable}; got != test.want {
			t.Errorf("%s: the totals are %v, want %v", name, got, test.want)
		}
		if r.Rows[0].HasProof() == refuted || strings.Contains(r.Rows[0].Reason, "the plan of b contradicts it") != refuted {
			t.Errorf("%s: the row is %+v", name, r.Rows[0])
		}
		if !rows[0].HasProof() {
			t.Errorf("%s: the caller's row has changed", name)
		}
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
