package grounding

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// ErrNumeric reports a task that is not classical after simplification, where [Options.Numeric] is not set.
var ErrNumeric = fmt.Errorf("%w: numeric fluents", pddl.ErrUnsupported)

// Numbers are what is left of a task's numbers after simplification.
//
// No value is undefined here. A fluent that starts so is 0, and has a fact that says whether it has
// been assigned. Each condition that reads it asks for that fact too, and likewise that no divisor is 0.
type Numbers struct {
	Fluents []Variable
	// Comparisons are sorted by their facts.
	Comparisons []Comparison
	// Rest is the part of the metric that no action's cost stands for, such as a product of two fluents.
	// A plan costs what its actions do, and what it adds to this.
	Rest Expression
}

// Fluent is an index into [Numbers.Fluents].
type Fluent int32

// Variable is what a fluent stands for: a function at one point, which some action changes.
type Variable struct {
	// Function indexes the lifted task's numeric functions. It is negative for total-time.
	Function int
	Args     []pddl.Object
	Init     *big.Rat
	// Defined is the fact that it has a value, or negative if it always has.
	Defined Fact
}

// Comparison gives a fact its meaning: it holds where Sum is at least 0 or, if Strict, above 0.
// No effect and no rule sets such a fact. An equation is two of them.
type Comparison struct {
	Fact   Fact
	Sum    Expression
	Strict bool
}

// Holds evaluates the comparison.
func (c *Comparison) Holds(value func(Fluent) *big.Rat) bool {
	sign := c.Sum.Value(value).Sign()
	return sign > 0 || sign == 0 && !c.Strict
}

// NumericPart is what an action does with numbers. All of it is read in the state before the action.
type NumericPart struct {
	// Reads are the fluents in its top-level comparisons and on the right of its updates, as those are written. They are sorted.
	Reads []Fluent
	// Updates are sorted by their fluents. Where a fluent has several, some have a condition, and they take effect in turn.
	Updates []Update
	// Charges are added to the action's Cost.
	Charges []Charge
}

// Change is the kind of an [Update].
type Change uint8

// The kinds of update. Scale occurs only beside other updates of the same fluent.
const (
	Increase Change = iota
	Assign
	Scale
)

// Update changes a fluent if all of When hold.
type Update struct {
	When   []Literal
	Fluent Fluent
	Kind   Change
	By     Expression
}

// Charge is a cost, in the problem's own units, that is due if all of When hold. It may be negative.
type Charge struct {
	When   []Literal
	Amount Expression
}

// eachCondition visits the conditions of the updates and the charges. It may replace them. The part may be nil.
func (p *NumericPart) eachCondition(visit func(when *[]Literal)) {
	if p == nil {
		return
	}
	for i := range p.Updates {
		visit(&p.Updates[i].When)
	}
	for i := range p.Charges {
		visit(&p.Charges[i].When)
	}
}

// eachExpression visits all that the task has. It may replace them.
func (t *Task) eachExpression(visit func(*Expression)) {
	visit(&t.Numbers.Rest)
	for i := range t.Numbers.Comparisons {
		visit(&t.Numbers.Comparisons[i].Sum)
	}
	for _, p := range t.numericParts {
		for i := range p.Updates {
			visit(&p.Updates[i].By)
		}
		for i := range p.Charges {
			visit(&p.Charges[i].Amount)
		}
	}
}

// numericParts yields those that the actions have, with each action's index.
func (t *Task) numericParts(yield func(int, *NumericPart) bool) {
	for i := range t.Actions {
		if p := t.Actions[i].Numeric; p != nil && !yield(i, p) {
			return
		}
	}
}

// Comparison returns what a fact stands for, or nil if it is no comparison. The numbers may be nil.
func (n *Numbers) Comparison(f Fact) *Comparison {
	if n == nil {
		return nil
	}
	i, found := slices.BinarySearchFunc(n.Comparisons, f, func(c Comparison, f Fact) int { return cmp.Compare(c.Fact, f) })
	if !found {
		return nil
	}
	return &n.Comparisons[i]
}

// Initial returns a fluent's value in the initial state.
func (n *Numbers) Initial(f Fluent) *big.Rat { return n.Fluents[f].Init }

// FluentName returns a fluent in PDDL notation.
func (t *Task) FluentName(f Fluent) string {
	v := &t.Numbers.Fluents[f]
	if v.Function < 0 {
		return "(total-time)"
	}
	call := pddl.Call{Name: t.Lifted.Numeric.Functions[v.Function].Name}
	for _, o := range v.Args {
		call.Args = append(call.Args, t.Lifted.Objects[o])
	}
	return call.String()
}

// numericFactName names a fact that is a comparison, or says that a fluent has a value.
func (t *Task) numericFactName(f Fact) string {
	c := t.Numbers.Comparison(f)
	if c == nil {
		defined := slices.IndexFunc(t.Numbers.Fluents, func(v Variable) bool { return v.Defined == f })
		return "(defined " + t.FluentName(Fluent(defined)) + ")"
	}
	left, right, relation := c.Sum.minus(constant(c.Sum.Constant)), rational.Sub(zero, c.Sum.Constant), ">"
	if len(left.Terms) > 0 && left.Terms[0].Factor.Sign() < 0 {
		left, right, relation = left.negated(), c.Sum.Constant, "<"
	}
	if !c.Strict {
		relation += "="
	}
	return fmt.Sprintf("(%s %s %s)", relation, left.text(t.FluentName), rational.Text(right))
}
