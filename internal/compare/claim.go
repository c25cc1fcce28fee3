package compare

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/ipplan/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/process"
	"github.com/ipplan/ipplan/planner"
)

// claim is what a planner's run says, apart from its plan files.
type claim struct {
	result  Result // stands unless there is a plan
	reason  string
	optimal Proof // stands only if there is a valid plan
	// firstAhead is how long before its last plan it found the first, if one file held both.
	firstAhead time.Duration
}

func (p *Planner) claimOf(o *process.Outcome) claim {
	switch o.End {
	case process.OutOfTime:
		return claim{result: OutOfTime}
	case process.OutOfMemory:
		return claim{result: OutOfMemory}
	}
	return p.exited(o)
}

// plainClaim reads the run of a planner whose exit codes mean only success or failure.
func plainClaim(o *process.Outcome) claim {
	if o.Code == 0 {
		return claim{result: NoPlan, reason: "it ended without writing a plan"}
	}
	reason := o.State
	if words := cmp.Or(lastLine(o.Stderr), lastLine(o.Stdout)); words != "" {
		reason += ": " + words
	}
	return claim{result: Failed, reason: reason}
}

// downwardClaim reads Fast Downward's exit codes. Success proves what is given.
func downwardClaim(success Proof) func(*process.Outcome) claim {
	return func(o *process.Outcome) claim {
		c := plainClaim(o)
		switch o.Code {
		case 0:
			c.optimal = success
		case 10, 11:
			c = claim{result: Unsolvable}
		case 12:
			c = claim{result: NoPlan, reason: "its search ended without a plan or a proof"}
			// It gives this code also after a complete search, as all that are run here are.
			if bytes.Contains(o.Stdout, []byte("Completely explored state space")) {
				c = claim{result: Unsolvable}
			}
		case 1, 3, 20, 22, 24:
			c = claim{result: OutOfMemory}
		case 2, 21, 23:
			c = claim{result: OutOfTime}
		case 34, 37:
			c = claim{result: Unsupported, reason: cmp.Or(lineWith(o.Stderr, "support"), lineWith(o.Stdout, "support"))}
		case 30, 31: // the driver's own last words say only that it gives up
			if before, _, found := bytes.Cut(o.Stdout, []byte("translate exit code")); found && len(o.Stderr) == 0 {
				c.reason = o.State + ": " + lastLine(before)
			}
		}
		return c
	}
}

// ipplanClaim reads the JSON of "ipplan solve".
func ipplanClaim(o *process.Outcome) claim {
	var report cli.Report
	if json.Unmarshal(o.Stdout, &report) != nil {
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
	if report.Status == planner.Optimal {
		if c.optimal = FewestSteps; report.Objective == planner.Cost {
			c.optimal = LowestCost
		}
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
