package compare

import (
	"fmt"
	"regexp"

	"github.com/ipplan/ipplan/internal/support/textfile"
	"github.com/ipplan/ipplan/pddl"
)

// downwardRange bounds the cost of a path in Fast Downward, which keeps it in 30 bits with a sign.
const downwardRange = 1 << 29

// downwardMisreads says why the task that Fast Downward has worked on may be another
// than the one given, or nothing. The plan's cost is nil if it has found that there is
// none. Facts is how many its translator has made, or nil if the log does not say.
func downwardMisreads(t taskFiles, planCost, facts *float64) string {
	if spelling := unreadCost(t.domain); spelling != "" {
		return fmt.Sprintf("Fast Downward drops an action whose cost is written as %q", spelling)
	}
	if !t.lifted.HasMetric {
		return ""
	}
	if facts == nil {
		return "its log does not give the size of the task"
	}
	// Its heuristics add up an action for each fact, after a path that is no dearer than the plan.
	largestSum := *facts * float64(dearestTerm(t.lifted))
	if planCost != nil {
		if cause := miscountedCosts(t.lifted); cause != "" {
			return cause
		}
		largestSum += *planCost
	}
	if largestSum >= downwardRange {
		return "the costs are so large that Fast Downward's sums may overflow"
	}
	return ""
}

// miscountedCosts says why Fast Downward gives some action another cost, or nothing.
func miscountedCosts(task *pddl.Task) string {
	for _, op := range task.Operators {
		if len(op.Costs) > 1 {
			return fmt.Sprintf("action %q has several increases, and Fast Downward counts only the last", op.Name)
		}
	}
	if task.CostScale > 1 {
		return "the task has decimal costs, and Fast Downward has only whole ones"
	}
	return ""
}

// oddCost matches an increase by a sum, or by a number with a sign or an exponent.
var oddCost = regexp.MustCompile(`(?i)\(\s*increase\s*\(\s*total-cost\s*\)\s*(\(\s*\+[^()]*\)?|\+[\d.]+|[\d.]+e[+-]?\d+)`)

// unreadCost returns the first cost of a domain that Fast Downward takes for a
// function without a value, or nothing. The checked task has lost the spelling.
func unreadCost(domain []byte) string {
	text, _ := textfile.Decode(domain) // the task has been loaded from it
	match := oddCost.FindStringSubmatch(comment.ReplaceAllString(text, ""))
	if match == nil {
		return ""
	}
	return match[1]
}

// dearestTerm returns the most that one increase can add.
func dearestTerm(task *pddl.Task) (most pddl.Cost) {
	for _, op := range task.Operators {
		for _, term := range op.Costs {
			most = max(most, term.Amount)
		}
	}
	for _, f := range task.Functions {
		for _, v := range f.Values {
			most = max(most, v.Value)
		}
	}
	return most
}
