package compare

import (
	"fmt"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/pddl"
)

// taskFiles is a task as ipplan has read it, with the domain as the planners got it.
type taskFiles struct {
	lifted *pddl.Task
	domain []byte
}

// credit gives a judged row the proofs that its planner claims, or says why they do not count.
func (c claim) credit(row *Row, task taskFiles) {
	switch {
	case row.Result == Unsolvable:
		row.Proven = NoSolution
	case row.Result != Solved:
	case c.cheapest:
		row.Proven, row.ProvenCost = LowestCost, true
	case c.cheapestOfShortest:
		row.Proven, row.ProvenSteps = FewestSteps, true
	case c.shortest:
		row.ProvenSteps = true
	}
	if !row.HasProof() {
		return
	}
	if objection := c.objection(row, task); objection != "" {
		row.DropProof(objection)
	}
}

// objection says why a claim may not hold of the task and the plan in a row, or nothing.
func (c claim) objection(row *Row, task taskFiles) string {
	if row.Result == Solved {
		switch {
		case c.cost == nil:
			return "it does not say what its plan costs"
		case *c.cost != *row.Cost:
			return fmt.Sprintf("it takes its plan to cost %s, not %s", cli.Number(*c.cost), cli.Number(*row.Cost))
		case row.ProvenSteps && c.steps != *row.Steps:
			return fmt.Sprintf("it takes its plan to need %s, not %d", cli.Count(c.steps, "step"), *row.Steps)
		}
	}
	if c.misreads == nil {
		return ""
	}
	return c.misreads(task, row.Cost)
}
