package pddl

import (
	"math/big"
	"strings"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// AtomString returns a ground atom as PDDL: "(predicate object ...)".
func (t *Task) AtomString(predicate int, args []Object) string {
	return t.application(t.Predicates[predicate].Name, args)
}

func (t *Task) application(name string, args []Object) string {
	var b strings.Builder
	b.WriteString("(" + name)
	for _, o := range args {
		b.WriteString(" " + t.Objects[o])
	}
	return b.String() + ")"
}

// CostValue returns the float64 nearest to a cost in the problem's own units.
func (t *Task) CostValue(c Cost) float64 {
	value, _ := t.exactCost(c).Float64()
	return value
}

func (t *Task) exactCost(c Cost) *big.Rat { return big.NewRat(int64(c), max(t.CostScale, 1)) }

// CostText returns a cost in the problem's own units, as an exact decimal if it has one.
func (t *Task) CostText(c Cost) string { return rational.Decimal(t.exactCost(c)) }
