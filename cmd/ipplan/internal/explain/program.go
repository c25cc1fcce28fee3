package explain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
)

const (
	maxNamedNonzeros = 1_000_000
	maxExamples      = 6 // of one family
	maxTerms         = 8 // on one side of a row
)

// program is the integer program of one horizon, by family.
type program struct {
	Encoding                  optiplan.Encoding
	Horizon                   int
	Note                      string // why this is not the program that was asked for
	Variables, Rows, Nonzeros int
	Objective                 string
	VariableFamilies          []family
	RowFamilies               []family
}

type family struct {
	optiplan.Family
	Examples sample[example]
}

// example is a variable or a row. Only a row has a Formula.
type example struct{ Name, Formula string }

// newProgram builds the program of a horizon. If that is too large, or empty
// because the planning graph refutes it, it builds one that has more to show.
func newProgram(ctx context.Context, task *grounding.Task, encoding optiplan.Encoding, steps int) (*program, error) {
	p := &program{Encoding: cmp.Or(encoding, optiplan.Flow), Horizon: steps}
	encode := func(suffix bool) (*optiplan.Model, error) {
		encoder, err := optiplan.NewEncoder(ctx, task, p.Encoding)
		if err != nil {
			return nil, err
		}
		return encoder.Encode(ctx, optiplan.Request{Horizon: p.Horizon, Suffix: suffix, Names: true, MaxNonzeros: maxNamedNonzeros})
	}
	model, err := encode(false)
	if err == nil && model.Refuted && p.Encoding == optiplan.Flow {
		p.Encoding = optiplan.OptiPlan
		p.Note = "The planning graph refutes this horizon, which leaves the flow encoding nothing to say. " +
			"This is the OptiPlan encoding, which prunes nothing. It has no solution."
		model, err = encode(false)
	}
	if errors.Is(err, optiplan.ErrTooLarge) && steps > 1 {
		p.Encoding, p.Horizon = cmp.Or(encoding, optiplan.Flow), 1
		p.Note = fmt.Sprintf("The program of horizon %d is too large for this page. This one has a single step, "+
			"and only counts the actions after it, so its optimum is a lower bound on the cost of any plan.", steps)
		model, err = encode(true)
	}
	if err != nil {
		return nil, err
	}
	return p, p.describe((*mip.Model)(model.Program), float64(task.Lifted.CostScale))
}

// newNumericProgram builds the program of a horizon for a task with numbers, and says what that lacks.
func newNumericProgram(ctx context.Context, task *grounding.Task, encoding optiplan.Encoding, steps int) (*program, error) {
	p := &program{Encoding: cmp.Or(encoding, optiplan.Flow), Horizon: steps}
	encoder, err := optiplan.NewEncoder(ctx, task, p.Encoding)
	if err != nil {
		return nil, err
	}
	model, err := encoder.Encode(ctx, optiplan.Request{Horizon: steps, Names: true, MaxNonzeros: maxNamedNonzeros})
	if err != nil {
		return nil, err
	}
	p.Note = "Each fluent is counted in a unit of its own, of which all its values are multiples."
	if model.Refuted {
		p.Note = "This horizon was ruled out while its program was built, which leaves the program nothing to say."
	}
	if n := len(model.Implications); n > 0 {
		p.Note += " Not shown, for want of a small big M: " + count(n, "row") + " that the solver enforces by branching."
	}
	return p, p.describe((*mip.Model)(model.Program), float64(model.CostScale()))
}

func (p *program) describe(m *mip.Model, costScale float64) error {
	p.Variables, p.Rows, p.Nonzeros = m.NumVars(), m.NumRows(), len(m.Index)
	var objective sample[string]
	for v, cost := range m.Cost {
		if cost != 0 {
			objective.add(maxTerms, func() string { return term(cost/costScale, m.VarNames[v]) })
		}
	}
	p.Objective = sum(objective, 0)
	var noVariable, noRow error
	p.VariableFamilies, noVariable = byFamily(m.VarNames, true, func(int) string { return "" })
	p.RowFamilies, noRow = byFamily(m.RowNames, false, func(r int) string { return formatRow(m, r) })
	return errors.Join(noVariable, noRow)
}

// byFamily sorts variables or rows into the families that have any.
func byFamily(names []string, variables bool, formula func(int) string) ([]family, error) {
	members := map[string][]int{}
	for i, name := range names {
		prefix, _, _ := strings.Cut(name, "[")
		members[prefix] = append(members[prefix], i)
	}
	var families []family
	placed := 0
	for _, f := range optiplan.Families() {
		if all := members[f.Name]; f.Variable == variables && len(all) > 0 {
			examples := sample[example]{Total: len(all)}
			for _, i := range spread(all, maxExamples) {
				examples.Items = append(examples.Items, example{clip(names[i]), formula(i)})
			}
			families, placed = append(families, family{f, examples}), placed+len(all)
		}
	}
	if placed != len(names) {
		return nil, fmt.Errorf("internal error: %d names of the integer program are in no family", len(names)-placed)
	}
	return families, nil
}

// formatRow writes a row without minus signs, as the formulas are written.
func formatRow(m *mip.Model, r int) string {
	var left, right sample[string]
	vars, coefficients := m.Row(r)
	for i, c := range coefficients {
		side := &left
		if c < 0 {
			side = &right
		}
		side.add(maxTerms, func() string { return term(math.Abs(c), m.VarNames[vars[i]]) })
	}
	relate := func(sign string, bound float64) string {
		return sum(left, max(-bound, 0)) + "  " + sign + "  " + sum(right, max(bound, 0))
	}
	switch lower, upper := m.RowLower[r], m.RowUpper[r]; {
	case lower == upper:
		return relate("=", upper)
	case math.IsInf(lower, -1):
		return relate("≤", upper)
	case math.IsInf(upper, 1):
		return relate("≥", lower)
	default:
		return relate("≥", lower) + ", and " + relate("≤", upper)
	}
}

func term(coefficient float64, variable string) string {
	if coefficient == 1 {
		return clip(variable)
	}
	return cli.Number(coefficient) + "·" + clip(variable)
}

func sum(terms sample[string], constant float64) string {
	parts := terms.Items
	if more := terms.More(); more > 0 {
		parts = append(parts, "… "+commas(more)+" more")
	}
	if constant != 0 || len(parts) == 0 {
		parts = append(parts, cli.Number(constant))
	}
	return strings.Join(parts, " + ")
}
