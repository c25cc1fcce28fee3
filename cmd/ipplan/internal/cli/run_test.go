package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

var onePlan = &pddl.Plan{Steps: [][]pddl.Call{{{Name: "wait"}}}}

func writeCost(w io.Writer, _ *pddl.Plan, cost float64) error {
	_, err := fmt.Fprint(w, "cost ", cost)
	return err
}

func TestStuckPlannerStillGivesItsBestPlan(t *testing.T) {
	var stdout, stderr strings.Builder
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	cmd := new(cobra.Command)
	cmd.SetContext(ctx)
	cmd.SetOut(&stdout)
	cmd.SetErr(&stderr)
	flags := SolveFlags{PlanFile: filepath.Join(t.TempDir(), "plan")}
	ctx, run, err := flags.Start(cmd)
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()

	result, err := run.Solve(ctx, writeCost, func(_ context.Context, o planner.Options) (*planner.Result, error) {
		for _, cost := range []float64{9, 7} {
			o.OnProgress(planner.Progress{Plan: onePlan, Improved: true, Cost: cost})
			if got, _ := os.ReadFile(flags.PlanFile); string(got) != fmt.Sprint("cost ", cost) {
				t.Errorf("at cost %g, the plan file has %q", cost, got)
			}
		}
		interrupt()
		<-t.Context().Done()
		return nil, t.Context().Err()
	})
	if err != nil {
		t.Fatal(err)
	}
	err = run.Print(result, writeCost, nil)
	if err != nil || stdout.String() != "cost 7" || result.Status != planner.Feasible || result.Stop != planner.Interrupted {
		t.Errorf("got %+v, %v, with the output %q and %q", result, err, &stdout, &stderr)
	}
}

func TestPanicIsAnInternalError(t *testing.T) {
	_, err := Within(t.Context(), new(Limits), "working", func(context.Context) (int, error) { panic("boom") })
	var stdout, stderr strings.Builder
	code := Fail(&stdout, &stderr, true, err)
	if code != ExitInternal || !strings.Contains(stderr.String(), "boom") || !strings.Contains(stdout.String(), `"exit_code":32`) {
		t.Errorf("exit code %d, with the output %q and %q", code, &stdout, &stderr)
	}
}

func TestLiveLine(t *testing.T) {
	var screen strings.Builder
	d := NewDisplay(&screen, planner.Steps, false)
	d.width = func() int { return 70 }
	d.Update(planner.Progress{Message: strings.Repeat("long ", 50), Horizon: 3, Plan: onePlan, Cost: 4, StepsBound: 1, CostBound: 2})
	d.redraw()
	if line := screen.String(); len(line) > 70 || !strings.Contains(line, "horizon 3 | best 1 step, cost 4 | bound 1 step, cost 2") {
		t.Errorf("the live line is %q", line)
	}
	d.Warn("once", "once")
	d.Close()
	if got := screen.String(); !strings.HasSuffix(got, " \rwarning: once\n") || d.redraw() {
		t.Errorf("the screen has %q", got)
	}
}
