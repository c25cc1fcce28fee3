package pddl

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// The first line of our plan files is a comment with planHeader and planVersion.
const (
	planHeader  = "ipplan plan format"
	planVersion = 1
)

// WritePlan writes a plan in the competition's format, with one action a line.
// Comments give the version of the format, the steps and, last, the cost.
func (t *Task) WritePlan(w io.Writer, p *Plan, cost float64) error {
	lines := []string{fmt.Sprintf("; %s %d", planHeader, planVersion)}
	for i, step := range p.Steps {
		lines = append(lines, "; step "+strconv.Itoa(i+1))
		for _, call := range step {
			lines = append(lines, call.String())
		}
	}
	kind := "unit"
	if t.HasMetric {
		kind = "general"
	}
	lines = append(lines, fmt.Sprintf("; cost = %s (%s cost)", t.planCostText(p, cost), kind))
	if _, err := io.WriteString(w, strings.Join(lines, "\n")+"\n"); err != nil {
		return fmt.Errorf("writing the plan: %w", err)
	}
	return nil
}

// planCostText spells out the cost of a plan. Where that has more digits than a
// float64 is sure to hold, the plan is replayed for the exact sum.
func (t *Task) planCostText(p *Plan, cost float64) string {
	if math.Abs(cost)*float64(t.CostScale) >= math.Pow10(maxActionDigits) {
		exact, err := t.ValidateExactly(context.Background(), p)
		if err == nil && rational.Float(exact) == cost {
			return rational.Decimal(exact)
		}
	}
	return strconv.FormatFloat(cost, 'f', -1, 64)
}
