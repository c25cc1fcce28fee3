package subgoals

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// maxRepeats keeps estimates finite.
const maxRepeats = 1e9

// condition says that sign × sum is at least 0 or, if strict, above 0.
type condition struct {
	sum    *numeric.Sum
	sign   float64
	strict bool
}

// conditionOf returns an empty one unless the literal is of a comparison.
func conditionOf(t *numeric.Task, l grounding.Literal) condition {
	switch c := t.Comparison(l.Fact()); {
	case c == nil:
		return condition{}
	case l.Positive():
		return condition{&c.Sum, 1, c.Strict}
	default:
		return condition{&c.Sum, -1, !c.Strict}
	}
}

func (c *condition) value(values []float64) float64 { return c.sign * c.sum.Value(values) }

// repeats returns how often a gain must be added to a value at which the condition fails.
func (c *condition) repeats(value, gain float64) float64 {
	n := math.Ceil(-value / gain)
	if c.strict {
		n = math.Floor(-value/gain) + 1
	}
	switch {
	case n > maxRepeats:
		return maxRepeats
	case n > 1:
		return n
	}
	return 1 // for NaN too
}

// constantGain returns what some updates add to the condition's value, or NaN unless that is the same in all states, with a sure sign.
func (c *condition) constantGain(updates []numeric.Update) float64 {
	gain, size, whole := 0.0, 0.0, c.sum.Whole
	if len(c.sum.Products) > 0 {
		return math.NaN()
	}
	for i := range updates {
		u := &updates[i]
		if factor := c.sign * c.sum.Factor(u.Fluent); factor != 0 {
			if !isConstant(u) {
				return math.NaN()
			}
			gain, size, whole = gain+factor*u.By.Constant, size+math.Abs(factor*u.By.Constant), whole && u.By.Whole
		}
	}
	if sure := whole && size < numeric.MaxWhole || math.Abs(gain) > numeric.Slack*size; !sure {
		return math.NaN()
	}
	return gain
}

func isConstant(u *numeric.Update) bool { return u.Kind == grounding.Increase && u.By.IsConstant() }

// update writes into after about what some updates make of the values before. The two must agree at first.
func update(updates []numeric.Update, before, after []float64) {
	for i := range updates {
		switch u := &updates[i]; u.Kind {
		case grounding.Increase:
			after[u.Fluent] += u.By.Value(before)
		case grounding.Assign:
			after[u.Fluent] = u.By.Value(before)
		case grounding.Scale:
			after[u.Fluent] *= u.By.Value(before)
		}
	}
}

// restore undoes update.
func restore(updates []numeric.Update, before, after []float64) {
	for i := range updates {
		after[updates[i].Fluent] = before[updates[i].Fluent]
	}
}
