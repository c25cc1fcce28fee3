package pddl

import (
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
)

const (
	// maxNumberDigits limits a number's digits on either side of its point.
	maxNumberDigits = 100
	// quotientPlaces stands in for the decimal places of a quotient, which may have no end of them.
	quotientPlaces = 6
)

// settleNumbers gives the task its form, once all is read: classical if its only numbers are action costs, and numeric otherwise.
func (c *checker) settleNumbers() {
	requirement := ":numeric-fluents"
	if c.hasOnlyCosts() {
		requirement = ":action-costs"
	}
	if c.firstNumbers != nil {
		c.needs(c.firstNumbers, requirement)
	}
	switch {
	case len(c.errors) > 0 || c.stopped():
	case requirement == ":action-costs":
		c.makeCosts()
	default:
		c.makeNumeric()
	}
}

// eachUpdate visits the updates of all operators.
func (t *Task) eachUpdate(visit func(op *Operator, e *Effect, u *Update)) {
	for i := range t.Operators {
		op := &t.Operators[i]
		for j := range op.Effects {
			for k := range op.Effects[j].Updates {
				visit(op, &op.Effects[j], &op.Effects[j].Updates[k])
			}
		}
	}
}

// hasOnlyCosts reports whether all that numbers do is to raise total-cost, by sums of numbers and of functions that are not negative.
func (c *checker) hasOnlyCosts() bool {
	only := !c.compares && (c.minimised == nil || c.minimised.Kind == TotalTime || c.minimised.Kind == Apply && c.minimised.Function == c.totalCost())
	paid := make([]bool, len(c.task.Functions))
	c.task.eachUpdate(func(_ *Operator, e *Effect, u *Update) {
		only = only && u.Kind == Increase && u.Function == c.totalCost() && len(e.Vars) == 0 && e.When.isTrue()
		u.By.Walk(func(part *Expression) {
			switch {
			case part.Kind == Apply && part.Function < c.totalCost():
				paid[part.Function] = true
			case part.Kind == Number:
				literal, valid := c.literals[part]
				only = only && !(valid && c.amounts[literal].value.negative)
			case part.Kind != Add:
				only = false
			}
		})
	})
	for id, f := range c.task.Functions {
		only = only && !(paid[id] && slices.ContainsFunc(f.Values, func(v FunctionValue) bool { return c.amounts[v.Value].value.negative }))
	}
	return only
}

// makeCosts turns the updates of total-cost into the operators' costs.
func (c *checker) makeCosts() {
	c.task.eachUpdate(func(op *Operator, _ *Effect, u *Update) {
		u.By.Walk(func(e *Expression) {
			switch e.Kind {
			case Number:
				op.Costs = append(op.Costs, CostTerm{Amount: c.literals[e], Function: -1, Pos: e.Pos})
			case Apply:
				op.Costs = append(op.Costs, CostTerm{Function: e.Function, Args: e.Args, Pos: e.Pos})
			default:
			}
		})
	})
	for i := range c.task.Operators {
		op := &c.task.Operators[i]
		for j := range op.Effects {
			op.Effects[j].Updates = nil
		}
		op.Effects = slices.DeleteFunc(op.Effects, Effect.isEmpty)
	}
	c.task.HasMetric = c.minimised != nil && c.minimised.Kind != TotalTime
}

func (e Effect) isEmpty() bool { return len(e.Add)+len(e.Del)+len(e.Updates) == 0 }

// makeNumeric replaces the stand-ins of numbers by their values.
func (c *checker) makeNumeric() {
	numbers := make([]*big.Rat, len(c.amounts))
	for i, a := range c.amounts {
		if c.stopped() {
			return
		}
		numbers[i] = c.exactly(a)
	}
	for e, literal := range c.literals {
		e.Value = numbers[literal]
	}
	n := &Numeric{}
	for _, f := range c.task.Functions {
		function := NumericFunction{Name: f.Name, Params: f.Params}
		for _, v := range f.Values {
			function.Values = append(function.Values, NumericValue{v.Args, numbers[v.Value]})
		}
		n.Functions = append(n.Functions, function)
	}
	start := NumericValue{Value: rational.Int(0)}
	if c.initialCost != nil {
		start.Value = numbers[*c.initialCost]
	}
	n.Functions = append(n.Functions, NumericFunction{Name: totalCost, Values: []NumericValue{start}})
	c.task.eachUpdate(func(_ *Operator, _ *Effect, u *Update) { n.Functions[u.Function].Changes = true })
	if c.minimised != nil && c.minimised.Kind != TotalTime {
		n.Metric = c.minimised
	}
	c.task.Numeric, c.task.Functions, c.task.HasMetric = n, nil, n.Metric != nil
	for range c.task.metricPlaces() {
		c.task.CostScale *= 10
	}
}

func (c *checker) exactly(a amount) *big.Rat {
	if a.value.places() > maxNumberDigits || len(a.value.digits)+a.value.exponent > maxNumberDigits {
		c.file = a.file
		c.errorf(a.node, "the number %s is too long: the limit is %d digits before the point, and as many after it", quote(a.node.word), maxNumberDigits)
		return rational.Int(1)
	}
	return a.value.exact()
}

// metricPlaces returns how many decimal places the metric can come to have, up to the limit for costs.
func (t *Task) metricPlaces() int {
	if !t.HasMetric {
		return 0
	}
	places := make([]int, len(t.Numeric.Functions))
	for id, f := range t.Numeric.Functions {
		for _, v := range f.Values {
			places[id] = max(places[id], placesOf(&Expression{Value: v.Value}, nil))
		}
	}
	for grown := true; grown; {
		grown = false
		t.eachUpdate(func(_ *Operator, _ *Effect, u *Update) {
			if after := placesOf(u.result(), places); after > places[u.Function] {
				places[u.Function], grown = after, true
			}
		})
	}
	return placesOf(t.Numeric.Metric, places)
}

// result returns the expression for the value that an update gives.
func (u *Update) result() *Expression {
	if u.Kind == Assign {
		return u.By
	}
	before := &Expression{Kind: Apply, Function: u.Function, Args: u.Args, Pos: u.Pos}
	return &Expression{Kind: Add + Operation(u.Kind-Increase), Parts: []*Expression{before, u.By}, Pos: u.Pos}
}

func placesOf(e *Expression, ofFunction []int) (places int) {
	switch e.Kind {
	case Number:
		places, _ = e.Value.FloatPrec()
	case Apply:
		places = ofFunction[e.Function]
	case Divide:
		places = quotientPlaces
	default:
		for _, part := range e.Parts {
			if e.Kind == Multiply {
				places += placesOf(part, ofFunction)
			} else {
				places = max(places, placesOf(part, ofFunction))
			}
		}
	}
	return min(places, maxCostPlaces)
}
