package compare

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/process"
	"github.com/ipplan/ipplan/planner"
)

// claim is what a planner's run says, apart from its plan files.
type claim struct {
	result Result // stands unless there is a plan
	reason string

	// What it has proven of its last plan, which stands only if that is valid.
	cheapest           bool // of any length
	shortest           bool // in steps
	cheapestOfShortest bool
	// The plan as it has measured it. The cost is nil if it does not say.
	cost  *float64
	steps int
	// misreads, if set, says why its proof may be for another task, or nothing. The cost is nil without a plan.
	misreads func(task taskFiles, planCost *float64) string

	// firstAhead is how long before its last plan it found the first, if one file held both.
	firstAhead time.Duration
}

// plainClaim reads the run of a planner whose exit codes mean only success or failure.
func plainClaim(o *process.Outcome) claim {
	switch o.End {
	case process.OutOfTime:
		return claim{result: OutOfTime}
	case process.OutOfMemory:
		return claim{result: OutOfMemory}
	}
	if o.Code == 0 {
		return claim{result: NoPlan, reason: "it ended without writing a plan"}
	}
	reason := o.State
	if words := cmp.Or(lastLine(o.Stderr), lastLine(o.Stdout)); words != "" {
		reason += ": " + words
	}
	return claim{result: Failed, reason: reason}
}

// ipplanClaim reads the JSON of "ipplan solve".
func ipplanClaim(o *process.Outcome) claim {
	if o.End != process.Exited {
		return plainClaim(o)
	}
	var report cli.Report
	if err := json.Unmarshal(o.Stdout, &report); err != nil {
		return plainClaim(o)
	}
	c := claim{result: Failed, reason: report.Reason}
	switch report.ExitCode {
	case cli.ExitOK, cli.ExitExhausted:
		c.result = NoPlan
	case cli.ExitUnsolvable:
		c = claim{result: Unsolvable}
	case cli.ExitOutOfTime:
		c = claim{result: OutOfTime}
	case cli.ExitOutOfMemory:
		c.result = OutOfMemory
	case cli.ExitUnsupported:
		c.result = Unsupported
	}
	c.cost, c.steps = report.Cost, len(report.Steps)
	if report.Objective == planner.Cost {
		c.cheapest = report.Status == planner.Optimal
	} else {
		c.cheapestOfShortest = report.Status == planner.Optimal
		c.shortest = report.Steps != nil && report.StepsBound == c.steps
	}
	if plans := report.Improvements; len(plans) > 0 {
		c.firstAhead = time.Duration((plans[len(plans)-1].Seconds - plans[0].Seconds) * float64(time.Second))
	}
	return c
}

func lastLine(output []byte) string {
	output = bytes.TrimSpace(output)
	return string(bytes.TrimSpace(output[bytes.LastIndexByte(output, '\n')+1:]))
}

// lineWith returns the first line that has a word, or nothing.
func lineWith(output []byte, word string) string {
	lines := strings.Split(string(output), "\n")
	if i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, word) }); i >= 0 {
		return lines[i]
	}
	return ""
}
