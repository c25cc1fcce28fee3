package pddl

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

const totalCost = "total-cost"

// Solvers work in float64, which holds 15 digits exactly. These limits leave
// room for the sum of a long plan.
const (
	maxCostPlaces = 9
	maxCostDigits = 12
)

// amount is a number as a file gives it.
type amount struct {
	value decimal
	file  *file
	node  *node
}

// declareFunctions reads "(f ?x) (g) - number ...".
func (c *checker) declareFunctions(sections []*node) {
	var untyped []string // the functions that still wait for a type
	for n := range c.contents(sections) {
		c.noteNumbers(n)
		if !n.isList() || n.head() == "either" {
			if typ, _ := cutDash(n.word); n.isList() || typ != "" {
				c.functionType(n, untyped)
				untyped = nil
			}
			continue
		}
		untyped = append(untyped, n.head())
		params, ok := c.signature(n, "function")
		if !ok || n.head() == totalCost {
			continue
		}
		if isOperator(n.head()) {
			c.errorf(&n.items[0], "%s is a word of PDDL and cannot name a function", quote(n.head()))
			continue
		}
		if id, again := c.functions[n.head()]; again {
			c.warnf(n, "function %s is declared twice; the last declaration counts", quote(n.head()))
			c.task.Functions[id].Params = params
			continue
		}
		c.functions[n.head()] = len(c.task.Functions)
		c.task.Functions = append(c.task.Functions, Function{Name: n.head(), Params: params})
	}
}

// functionType reads the type of some functions.
func (c *checker) functionType(n *node, functions []string) {
	name, _ := cutDash(n.word)
	_, isType := c.types[name]
	switch {
	case name == "number":
	case isType || n.isList():
		c.unsupportedf(n, "object fluents are not supported: the type of a function must be number")
		for _, function := range functions {
			c.objectFluents[function] = function != ""
		}
	case slices.Contains([]string{"int", "integer", "float", "double", "real", "numeric", "num", "decimal"}, name):
		c.errorf(n, "PDDL has one type for whole numbers and decimals, and it is not %s%s", quote(name), suggest.Offer("number"))
	case name == "bool" || name == "boolean":
		c.errorf(n, "a function has a number; what is true or false belongs under :predicates")
	case suggest.Hint(name, []string{"number"}) != "":
		c.unknown(n, "type", func() []string { return []string{"number"} })
	default:
		c.expected(n, `a function such as "(total-cost)", or "- number"`)
	}
}

// addAmount returns a stand-in for a number, which scaleCosts or makeNumeric replaces.
func (c *checker) addAmount(value decimal, n *node) Cost {
	c.amounts = append(c.amounts, amount{value: value, file: c.file, node: n})
	return Cost(len(c.amounts) - 1)
}

// scaleCosts finds the scale that makes all costs whole, which is not known
// until all are read, and replaces their stand-ins. Without a metric, it leaves
// only what decides applicability: where each function is defined.
func (c *checker) scaleCosts() {
	costs := c.costsInUse()
	places := 0
	for _, cost := range costs {
		a := c.amounts[*cost]
		c.file = a.file
		switch {
		case !c.task.HasMetric:
		case a.value.places() > maxCostPlaces:
			c.errorf(a.node, "the cost %s is too fine to be exact: the limit is %d decimal places", quote(a.node.word), maxCostPlaces)
		default:
			places = max(places, a.value.places())
		}
		if c.stopped() {
			return
		}
	}
	if len(c.errors) > 0 {
		return
	}
	for range places {
		c.task.CostScale *= 10
	}
	for _, cost := range costs {
		a := c.amounts[*cost]
		*cost = 0
		if !c.task.HasMetric {
			continue
		}
		units, ok := a.value.scaled(places, maxCostDigits)
		c.file = a.file
		if !ok && !c.stopped() {
			c.errorf(a.node, "the cost %s is too large to be exact: the limit is %d digits, of which this task uses %s",
				quote(a.node.word), maxCostDigits, count(places, "decimal place"))
		}
		*cost = Cost(units)
	}
	if !c.task.HasMetric {
		for i := range c.task.Operators {
			op := &c.task.Operators[i]
			op.Costs = slices.DeleteFunc(op.Costs, func(t CostTerm) bool { return t.Function < 0 })
		}
	}
}

// costsInUse returns the stand-ins that some action may pay. It drops the values
// of the other functions, which mean nothing and may be any numbers.
func (c *checker) costsInUse() []*Cost {
	var costs []*Cost
	used := make([]bool, len(c.task.Functions))
	for _, op := range c.task.Operators {
		for i, term := range op.Costs {
			if term.Function < 0 {
				costs = append(costs, &op.Costs[i].Amount)
				continue
			}
			used[term.Function] = true
			if f := &c.task.Functions[term.Function]; len(f.Values) == 0 {
				c.warnf(nodeAt(term.Pos), "the problem gives %s no values, so action %s is never applicable", quote(f.Name), quote(op.Name))
			}
		}
	}
	for id := range c.task.Functions {
		f := &c.task.Functions[id]
		if !used[id] {
			f.Values = nil
		}
		for i := range f.Values {
			costs = append(costs, &f.Values[i].Value)
		}
	}
	return costs
}
