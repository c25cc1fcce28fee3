package pddl

import "slices"

const totalCost = "total-cost"

// Solvers work in float64, which holds 15 digits exactly. These limits leave
// room for the sum of a long plan.
const (
	maxCostPlaces = 9
	maxCostDigits = 12
)

// amount is a cost as a file gives it.
type amount struct {
	value decimal
	file  *file
	node  *node
}

// declareFunctions reads "(f ?x) (g) - number ...".
func (c *checker) declareFunctions(sections []*node) {
	var untyped []string // the functions that still wait for a type
	for n := range c.contents(sections) {
		c.needs(n, ":action-costs")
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
	default:
		c.expected(n, `a function such as "(total-cost)", or "- number"`)
	}
}

// increase reads "(increase (total-cost) COST)".
func (c *checker) increase(n *node, op *Operator, nested bool) {
	if fits := c.wantArguments(n, 2, "(increase (total-cost) COST)"); !fits {
		return
	}
	target := &n.items[1]
	_, isFunction := c.functions[target.head()]
	switch {
	case isFunction:
		c.unsupportedf(target, "numeric fluents are not supported: %s changes, and only total-cost may", quote(target.head()))
	case isNullary(target, totalCost) && nested:
		c.unsupportedf(n, `conditional costs are not supported: "increase" cannot stand under "when" or "forall"`)
	case isNullary(target, totalCost):
		c.needs(n, ":action-costs")
		c.cost(&n.items[2], op)
	case target.head() == "" || target.head() == totalCost:
		c.expected(target, `"(total-cost)"`)
	default:
		c.unknown(&target.items[0], "function", namesIn(c.functions, totalCost))
	}
}

// cost reads a number, a function term or a sum of those.
func (c *checker) cost(n *node, op *Operator) {
	pos := c.file.position(n.at)
	switch n.head() {
	case "+":
		for part := range c.each(n.tail()) {
			c.cost(part, op)
		}
	case "-", "*", "/", totalCost:
		c.unsupportedf(n, "numeric expressions are not supported (%s): a cost is a number, a static function or a sum of those", n.head())
	default:
		if value, ok := parseDecimal(n.word); ok {
			op.Costs = append(op.Costs, CostTerm{Amount: c.addAmount(value, n), Function: -1, Pos: pos})
		} else if id, args, ok := c.functionTerm(n, "a number or a function"); ok {
			op.Costs = append(op.Costs, CostTerm{Function: id, Args: args, Pos: pos})
		}
	}
}

// functionTerm reads "(function term ...)". Without arguments, the brackets are optional.
func (c *checker) functionTerm(n *node, what string) (int, []Term, bool) {
	if _, ok := c.functions[n.word]; ok {
		n = &node{items: []node{*n}, at: n.at}
	}
	if n.head() == "" {
		c.expected(n, what)
		return 0, nil, false
	}
	id, ok := c.functions[n.head()]
	if !ok {
		c.unknown(&n.items[0], "function", namesIn(c.functions, totalCost))
		return 0, nil, false
	}
	args, ok := c.arguments(n, "function", c.task.Functions[id].Params)
	return id, args, ok
}

// functionValue reads "(= (function object ...) number)" in :init.
func (c *checker) functionValue(n *node, facts *facts) {
	point, number := &n.items[1], &n.items[2]
	value, ok := parseDecimal(number.word)
	_, isObject := c.objects[number.word]
	switch {
	case isObject && point.word == number.word:
		return // (= a a) goes without saying
	case c.isObjectFluent(point) && (isObject || !ok), point.isList() && isObject && !ok:
		c.unsupportedf(number, "object fluents are not supported: the value of a function must be a number")
		return
	case !ok:
		c.expected(number, `a number such as "3" or "0.25"`)
		return
	case isNullary(point, totalCost):
		if value != (decimal{}) {
			c.warnf(number, "the initial value of total-cost is ignored; the cost of a plan is that of its actions")
		}
		return
	}
	id, args, ok := c.functionTerm(point, "a function")
	if !ok {
		return
	}
	facts.key = appendKey(facts.key[:0], id, args)
	if before, again := facts.values[string(facts.key)]; again {
		if before != value {
			c.errorf(n, ":init gives %s a second value for these arguments", quote(c.task.Functions[id].Name))
		}
		return
	}
	facts.values[string(facts.key)] = value
	objects := make([]Object, len(args))
	for i, arg := range args {
		objects[i] = Object(arg)
	}
	f := &c.task.Functions[id]
	f.Values = append(f.Values, FunctionValue{Args: objects, Value: c.addAmount(value, number)})
}

// addAmount returns a stand-in for a cost, which scaleCosts replaces.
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
		case a.value.negative:
			c.errorf(a.node, "the cost %s is negative", quote(a.node.word))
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
