package compare

import (
	"bytes"
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/internal/support/process"
)

// downwardClaim reads a run of Fast Downward, given how to tell that a
// configuration has proven its last plan the cheapest.
func downwardClaim(provesCost func(*process.Outcome) bool) func(*process.Outcome) claim {
	return func(o *process.Outcome) claim {
		c := downwardResult(o)
		c.cheapest = provesCost(o)
		c.cost = lastNumber(downwardCost, o.Stdout)
		facts := lastNumber(downwardFacts, o.Stdout)
		c.misreads = func(t taskFiles, planCost *float64) string { return downwardMisreads(t, planCost, facts) }
		return c
	}
}

// The lines of its log that give a figure.
var (
	downwardCost  = regexp.MustCompile(`Plan cost: (-?\d+)`)
	downwardFacts = regexp.MustCompile(`Translator facts: (\d+)`)
	downwardBound = regexp.MustCompile(`\(real\) bound = (-?\d+)`)
)

const downwardExhausted = "Completely explored state space"

// downwardResult reads its exit codes.
func downwardResult(o *process.Outcome) claim {
	c := plainClaim(o)
	if o.End != process.Exited {
		return c
	}
	switch o.Code {
	case 10, 11:
		c = claim{result: Unsolvable}
	case 12:
		c = claim{result: NoPlan, reason: "its search ended without a plan or a proof"}
		// It gives this code also after a complete search, as all that are run here are.
		if bytes.Contains(o.Stdout, []byte(downwardExhausted)) {
			c = claim{result: Unsolvable}
		}
	case 3, 20, 22, 24: // not 1, which here is a crash of its Python driver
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

// provesNothing is for a configuration that stops at any plan.
func provesNothing(*process.Outcome) bool { return false }

// provesBySuccess is for A* with an admissible heuristic.
func provesBySuccess(o *process.Outcome) bool { return o.End == process.Exited && o.Code == 0 }

// provesByExhaustion is for LAMA, whose searches each discard every path that
// costs as much as the best plan so far. Its weighted A* reopens a state that it
// reaches more cheaply, so one that runs out of states has shown that no plan is
// cheaper. Its greedy searches do not reopen, and prove nothing. LAMA goes on with
// the next weight regardless, so a proof may come from a run that was killed.
func provesByExhaustion(o *process.Outcome) bool {
	cost := lastNumber(downwardCost, o.Stdout)
	if cost == nil {
		return false
	}
	for _, search := range strings.Split(string(o.Stdout), "Starting search: ")[1:] {
		reopens := strings.HasPrefix(search, "lazy_wastar")
		bound := lastNumber(downwardBound, []byte(search))
		if reopens && bound != nil && *bound == *cost && strings.Contains(search, downwardExhausted) {
			return true
		}
	}
	return false
}

// lastNumber returns the number in the last match of a pattern, or nil.
func lastNumber(pattern *regexp.Regexp, log []byte) *float64 {
	matches := pattern.FindAllSubmatch(log, -1)
	if matches == nil {
		return nil
	}
	number, err := strconv.ParseFloat(string(matches[len(matches)-1][1]), 64)
	if err != nil {
		return nil
	}
	return &number
}
