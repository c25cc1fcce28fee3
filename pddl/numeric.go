package pddl

import (
	"cmp"
	"math/big"
	"slices"
)

// Numeric is what a task has beyond classical planning with action costs. Numbers are exact.
type Numeric struct {
	// Functions are all that the domain declares, and last total-cost, which starts at 0 unless the problem says otherwise.
	Functions []NumericFunction
	// Metric is what the problem minimises. It is nil if that is the number of actions.
	Metric *Expression
}

// NumericFunction is a function from objects to numbers.
type NumericFunction struct {
	Name   string
	Params []int // indexes into Task.Types
	// Changes says that some effect updates it.
	Changes bool
	// Values are those of the initial state. It is undefined at every other point.
	Values []NumericValue
}

// NumericValue is the value that the problem gives a function at one point.
type NumericValue struct {
	Args  []Object
	Value *big.Rat
}

// Operation is the kind of an [Expression].
type Operation uint8

// The kinds of expression. The last four apply to Parts from left to right, and a Subtract of one part negates it.
const (
	Number    Operation = iota // Value
	Apply                      // Function at Args
	TotalTime                  // the number of actions; only in the metric
	Add
	Subtract
	Multiply
	Divide
)

// Expression is a number in each state, or undefined: if it reads a function that has no value, or divides by zero.
type Expression struct {
	Kind     Operation
	Value    *big.Rat
	Function int // an index into Numeric.Functions
	Args     []Term
	Parts    []*Expression
	Pos      Position
}

// Walk calls visit for e and every expression inside it.
func (e *Expression) Walk(visit func(*Expression)) {
	visit(e)
	for _, part := range e.Parts {
		part.Walk(visit)
	}
}

// Relation is how the left side of a [Comparison] must stand to the right.
type Relation uint8

// The relations. Each one's opposite is three places on.
const (
	Less Relation = iota
	AtMost
	Same
	AtLeast
	Greater
	Different // written as (not (= A B))
)

// Admits reports whether the relation holds between two numbers, given the sign of left minus right.
func (r Relation) Admits(sign int) bool {
	return [...]bool{sign < 0, sign <= 0, sign == 0, sign >= 0, sign > 0, sign != 0}[r]
}

func (r Relation) opposite() Relation { return (r + 3) % 6 }

// Comparison is false if either side is undefined. A written "not" around one
// becomes the opposite relation, so that is false then too.
type Comparison struct {
	Relation    Relation
	Left, Right *Expression
}

// Walk calls visit for every expression on both sides.
func (c *Comparison) Walk(visit func(*Expression)) {
	c.Left.Walk(visit)
	c.Right.Walk(visit)
}

// formula returns the condition that c holds.
func (c *Comparison) formula(pos Position) *Formula {
	var terms []Term
	c.Walk(func(e *Expression) { terms = append(terms, e.Args...) })
	slices.Sort(terms)
	return &Formula{Kind: Compare, Comparison: c, Atom: Atom{Args: slices.Compact(terms)}, Pos: pos}
}

// Change is the kind of an [Update].
type Change uint8

// The kinds of update.
const (
	Assign Change = iota
	Increase
	Decrease
	ScaleUp
	ScaleDown
)

// The words for operations from Add on, for relations but the last, and for changes.
var (
	operationWords = []string{"+", "-", "*", "/"}
	relationWords  = []string{"<", "<=", "=", ">=", ">"}
	changeWords    = []string{"assign", "increase", "decrease", "scale-up", "scale-down"}
)

// Update changes the value of a function at one point. By is read in the state before the action.
// An action does not apply if an update of it reads or would leave an undefined value.
// Its updates of one point take effect in the order of their Pos.
type Update struct {
	Kind     Change
	Function int // an index into Numeric.Functions
	Args     []Term
	By       *Expression
	Pos      Position
}

// compare orders two updates of an action as they take effect.
func (u *Update) compare(other *Update) int {
	return cmp.Or(u.Pos.Line-other.Pos.Line, u.Pos.Col-other.Pos.Col)
}
