package pddl

import (
	"hash/maphash"
	"math/big"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// fluentID numbers the points of functions that a replay has met.
type fluentID int32

// fluent is a function at one point.
type fluent struct {
	function int
	args     []Object
	value    *big.Rat // nil if it is undefined
}

// numbers holds the values of a numeric task's functions in one state.
type numbers struct {
	source  *Task
	points  map[string]fluentID // by the keys of appendKey
	fluents []fluent
	actions int64 // the value of total-time
}

func newNumbers(t *Task) *numbers {
	n := &numbers{source: t, points: map[string]fluentID{}}
	if t.Numeric != nil {
		for id, f := range t.Numeric.Functions {
			for _, v := range f.Values {
				at := n.at(id, v.Args)
				n.fluents[at].value = v.Value
			}
		}
	}
	return n
}

func (n *numbers) at(function int, args []Object) fluentID {
	key := appendKey(nil, function, args)
	id, known := n.points[string(key)]
	if !known {
		id = fluentID(len(n.fluents))
		n.points[string(key)], n.fluents = id, append(n.fluents, fluent{function: function, args: args})
	}
	return id
}

func (n *numbers) fluentText(id fluentID) string {
	f := &n.fluents[id]
	return n.source.application(n.source.Numeric.Functions[f.function].Name, f.args)
}

// evaluate returns the value of an expression, or says why it has none.
func (n *numbers) evaluate(e *Expression, slots []Object) (_ *big.Rat, why string) {
	switch e.Kind {
	case Number:
		return e.Value, ""
	case TotalTime:
		return rational.Int(n.actions), ""
	case Apply:
		id := n.at(e.Function, resolve(nil, e.Args, slots))
		if n.fluents[id].value == nil {
			return nil, n.fluentText(id) + " has no value"
		}
		return n.fluents[id].value, ""
	default:
	}
	var result *big.Rat
	if e.Kind == Subtract && len(e.Parts) == 1 {
		result = rational.Int(0)
	}
	for _, part := range e.Parts {
		value, why := n.evaluate(part, slots)
		switch {
		case why != "":
			return nil, why
		case result == nil:
			result = value
		case e.Kind == Divide && value.Sign() == 0:
			return nil, "it divides by " + n.source.expressionText(part, slots) + ", which is 0"
		default:
			result = calculate(e.Kind, result, value)
		}
	}
	return result, ""
}

func calculate(operation Operation, a, b *big.Rat) *big.Rat {
	return [...]func(a, b *big.Rat) *big.Rat{rational.Add, rational.Sub, rational.Mul, rational.Quo}[operation-Add](a, b)
}

func (n *numbers) compare(c *Comparison, slots []Object) bool {
	left, _ := n.evaluate(c.Left, slots)
	right, _ := n.evaluate(c.Right, slots)
	return left != nil && right != nil && c.Relation.Admits(left.Cmp(right))
}

// sides says what a comparison's two sides come to.
func (n *numbers) sides(c *Comparison, slots []Object) string {
	left, why := n.evaluate(c.Left, slots)
	if why != "" {
		return why
	}
	right, why := n.evaluate(c.Right, slots)
	if why != "" {
		return why
	}
	return "the left side is " + valueText(left) + " and the right side is " + valueText(right)
}

// valueText returns a value for a message: exact, unless that would fill the screen.
func valueText(value *big.Rat) string {
	const longest = 1000 // bits
	switch {
	case value == nil:
		return "undefined"
	case rational.Bits(value) > longest:
		return "about " + new(big.Float).SetRat(value).Text('g', 15)
	}
	return rational.Text(value)
}

// read appends the fluents in an expression.
func (n *numbers) read(into []fluentID, e *Expression, slots []Object) []fluentID {
	e.Walk(func(part *Expression) {
		if part.Kind == Apply {
			into = append(into, n.at(part.Function, resolve(nil, part.Args, slots)))
		}
	})
	return into
}

// revision is a change of a fluent. Swapping other with its value makes the change, or undoes it.
type revision struct {
	fluent fluentID
	other  *big.Rat
}

var valueSeed = maphash.MakeSeed()

// swap makes or undoes a revision, and returns what that does to a fingerprint of the state.
func (n *numbers) swap(r *revision) (flipped uint64) {
	f := &n.fluents[r.fluent]
	f.value, r.other = r.other, f.value
	for _, value := range []*big.Rat{f.value, r.other} {
		if value != nil {
			flipped ^= maphash.Comparable(valueSeed, struct {
				fluentID
				string
			}{r.fluent, value.String()})
		}
	}
	return flipped
}
