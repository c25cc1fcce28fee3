package compare

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/support/process"
	"github.com/ipplan/ipplan/pddl"
)

// search returns the lines of LAMA's log that matter, for one search with an ending.
func search(name string, bound int, ending string) string {
	return fmt.Sprintf("Starting search: %s\nConducting lazy best first search, (real) bound = %d\n%s\n", name, bound, ending)
}

func solvedAt(cost float64, steps int) *Row { return &Row{Result: Solved, Cost: &cost, Steps: &steps} }

func TestLAMAProvesOnlyByAnExhaustedSearchThatReopens(t *testing.T) {
	first := "Translator facts: 9\n" + search("lazy_greedy", 1<<31-1, "Plan cost: 8")
	for name, test := range map[string]struct {
		log  string
		end  process.End
		cost float64 // of the plan that was replayed
		want bool
	}{
		"weighted A* runs out":          {search("lazy_wastar", 8, downwardExhausted), process.Exited, 8, true},
		"and is killed in the next":     {search("lazy_wastar", 8, downwardExhausted) + search("lazy_wastar", 8, ""), process.OutOfTime, 8, true},
		"greedy search runs out":        {search("lazy_greedy", 8, downwardExhausted) + search("lazy_wastar", 8, ""), process.OutOfTime, 8, false},
		"it is killed first":            {search("lazy_wastar", 8, ""), process.OutOfMemory, 8, false},
		"a later search finds a plan":   {search("lazy_wastar", 8, downwardExhausted) + search("lazy_wastar", 8, "Plan cost: 7"), process.Exited, 7, false},
		"the plan read is not the last": {search("lazy_wastar", 8, "Plan cost: 7") + search("lazy_wastar", 7, downwardExhausted), process.Exited, 8, false},
	} {
		row := solvedAt(test.cost, 1)
		outcome := &process.Outcome{End: test.end, Stdout: []byte(first + test.log)}
		downwardClaim(provesByExhaustion)(outcome).credit(row, taskFiles{lifted: &pddl.Task{}})
		if row.ProvenCost != test.want || row.HasProof() != test.want {
			t.Errorf("%s: got %+v", name, row)
		}
	}
}

func TestTasksThatFastDownwardMayMisread(t *testing.T) {
	costing := func(scale int64, value pddl.Cost) *pddl.Task {
		return &pddl.Task{HasMetric: true, CostScale: scale, Functions: []pddl.Function{{Values: []pddl.FunctionValue{{Value: value}}}}}
	}
	for _, test := range []struct {
		task     taskFiles
		planCost float64
		want     string
	}{
		{taskFiles{lifted: costing(1, 1_000_000)}, 10_000_000, ""},
		{taskFiles{lifted: costing(1, 1_000_000)}, 500_000_000, "overflow"},
		{taskFiles{lifted: costing(1, 6_000_000)}, 1, "overflow"},
		{taskFiles{lifted: costing(10, 15)}, 3, "decimal"},
		{taskFiles{&pddl.Task{}, []byte("(INCREASE (total-cost) ; why not\r\n +2)")}, 3, `"+2"`},
		{taskFiles{&pddl.Task{}, []byte("(increase (total-cost) (e1 ?x)) (increase (total-cost) 2.0)")}, 3, ""},
	} {
		got := downwardMisreads(test.task, &test.planCost, new(100.0))
		if !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestIpplanIsHeldToItsOwnFigures(t *testing.T) {
	const plan = `"steps": [["(a)"], ["(b)"]], "cost": 7`
	for _, test := range []struct {
		report string
		row    *Row
		want   string // Proven, ProvenSteps, ProvenCost and Reason
	}{
		{`"objective": "steps", "status": "optimal", "steps_bound": 2`, solvedAt(7, 2), "steps true false "},
		{`"objective": "steps", "status": "feasible", "steps_bound": 2`, solvedAt(7, 2), " true false "},
		{`"objective": "steps", "status": "feasible", "steps_bound": 1`, solvedAt(7, 2), " false false "},
		{`"objective": "cost", "status": "optimal"`, solvedAt(7, 1), "cost false true "},
		{`"objective": "cost", "status": "optimal"`, solvedAt(8, 2), " false false its proof does not count: it takes its plan to cost 7, not 8"},
		{`"objective": "steps", "status": "optimal"`, solvedAt(7, 1), " false false its proof does not count: it takes its plan to need 2 steps, not 1"},
	} {
		row := test.row
		ipplanClaim(&process.Outcome{Stdout: []byte("{" + test.report + ", " + plan + "}")}).credit(row, taskFiles{})
		if got := fmt.Sprintf("%s %t %t %s", row.Proven, row.ProvenSteps, row.ProvenCost, row.Reason); got != test.want {
			t.Errorf("%s: got %q, want %q", test.report, got, test.want)
		}
	}
}
