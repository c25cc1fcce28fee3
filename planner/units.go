package planner

import (
	"math"
	"math/big"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// signedZero is the board's cost for 0, where costs can be negative. The board's own 0 then stands for no bound at all.
const signedZero = pddl.Cost(1 << 60)

// costUnits says what a cost on the board stands for. For a numeric task that is known only after grounding.
type costUnits struct {
	scale  int64
	signed bool
}

func (u costUnits) onBoard(cost pddl.Cost) pddl.Cost {
	if u.signed {
		return cost + signedZero
	}
	return cost
}

func (u costUnits) offBoard(cost pddl.Cost) pddl.Cost { return cost - u.onBoard(0) }

// value returns a cost on the board in the problem's own units.
func (u costUnits) value(cost pddl.Cost) float64 {
	if u.signed && cost == 0 {
		return math.Inf(-1)
	}
	return rational.Float(big.NewRat(int64(u.offBoard(cost)), max(u.scale, 1)))
}

func (r *run) costValue(cost pddl.Cost) float64 { return r.units.Load().value(cost) }
