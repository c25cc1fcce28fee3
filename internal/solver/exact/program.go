package exact

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// program is a relaxation of the caller's model whose rows have small
// coefficients. Its first variables are the caller's.
type program struct {
	model mip.Model // Cost is not used
	costs []term
	// large are the rows of the caller's that model holds only roughly.
	large []inequality
}

func newProgram(m *mip.Model) (*program, error) {
	p := &program{model: unshared(*m)}
	for v, cost := range m.Cost {
		if cost == 0 {
			continue
		}
		if !isWhole(cost) || cost < 0 || m.Lower[v] < 0 {
			return nil, fmt.Errorf("variable %d has the cost %g, which cannot be minimised exactly", v, cost)
		}
		p.costs = append(p.costs, term{mip.Var(v), int64(cost)})
	}
	var err error
	p.large, err = loosenLargeRows(&p.model)
	return p, err
}

// unshared returns a model to which variables and rows can be added without touching m.
func unshared(m mip.Model) mip.Model {
	return mip.Model{
		Cost: slices.Clip(m.Cost), Lower: slices.Clip(m.Lower), Upper: slices.Clip(m.Upper), Integer: slices.Clip(m.Integer),
		RowLower: slices.Clip(m.RowLower), RowUpper: slices.Clip(m.RowUpper),
		RowStart: slices.Clip(m.RowStart), Index: slices.Clip(m.Index), Value: slices.Clip(m.Value),
	}
}

// admits reports whether a solution of the relaxation is one of the caller's model.
func (p *program) admits(values []float64) bool {
	return !slices.ContainsFunc(p.large, func(row inequality) bool { return !row.holds(values) })
}

// rounded returns the model of one pass, and the unit of its costs. They are
// rounded down, so its bounds hold for every solution that costs less than below.
func (p *program) rounded(below int64) (_ *mip.Model, unit int64) {
	m, costs := unshared(p.model), p.costs
	if below != mip.NoLimit {
		// One prohibitive cost must not set the scale for all the others.
		m.Upper, costs = slices.Clone(m.Upper), nil
		for _, t := range p.costs {
			if t.coefficient >= below && m.Lower[t.variable] == 0 {
				m.Upper[t.variable] = 0
			} else {
				costs = append(costs, t)
			}
		}
		inequality{costs, below - 1}.addRoughly(&m)
	}
	unit = unitFor(costs, maxCost)
	if below != mip.NoLimit && below/unit >= maxObjective {
		unit *= below/unit/maxObjective + 1
	}
	m.Cost = make([]float64, m.NumVars())
	for _, t := range costs {
		m.Cost[t.variable] = float64(t.coefficient / unit)
	}
	return &m, unit
}

// cutOff excludes a solution that costs at least below, and with it all that
// pay each price as often. A cheaper one pays some price less often:
//
//	Σ x + (most − paid + 1)·fewer(price) ≤ most   over the x of each price that was paid
//	Σ fewer(price) ≥ 1
//
// It reports whether it could, which takes small coefficients too.
func (p *program) cutOff(values []float64, below int64) bool {
	if cheaper := (inequality{p.costs, below - 1}); below == mip.NoLimit || cheaper.holds(values) {
		return false // it breaks a large row, or its cost overflows
	}
	cut, paid := unshared(p.model), map[int64]float64{}
	ofPrice, room := map[int64][]mip.Term{}, map[int64]float64{}
	for _, t := range p.costs {
		ofPrice[t.coefficient] = append(ofPrice[t.coefficient], mip.Term{Var: t.variable, Coef: 1})
		room[t.coefficient] += cut.Upper[t.variable]
		if times := math.Round(values[t.variable]); times > 0 {
			paid[t.coefficient] += times
		}
	}
	var some []mip.Term
	for _, price := range slices.Sorted(maps.Keys(paid)) {
		most := max(min(room[price], float64(below/price)), paid[price])
		if most-paid[price] >= maxCoefficient {
			return false
		}
		fewer := cut.AddVar(0, 1, 0, true)
		cut.AddRow(-mip.Inf, most, append(ofPrice[price], mip.Term{Var: fewer, Coef: most - paid[price] + 1}))
		some = append(some, mip.Term{Var: fewer, Coef: 1})
	}
	cut.AddRow(1, mip.Inf, some)
	p.model = cut
	return true
}
