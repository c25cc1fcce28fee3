package pddl

import (
	"github.com/ipplan/ipplan/internal/support/suggest"
)

// functionValue reads "(= (function object ...) number)" in :init.
func (c *checker) functionValue(n *node, facts *facts) {
	point, number := &n.items[1], &n.items[2]
	value, ok := parseDecimal(number.word)
	switch isObject := c.isObject(number); {
	case isObject && point.word == number.word:
		return // (= a a) goes without saying
	case c.isObjectFluent(point) && (isObject || !ok), point.isList() && isObject && !ok:
		c.unsupportedf(number, "object fluents are not supported: the value of a function must be a number")
		return
	case isNumber(point.word) && c.looksNumeric(*number):
		c.errorf(point, `the function comes before its value: "(= (FUNCTION ...) NUMBER)"`)
		return
	case !ok:
		c.reportNoNumber(number)
		return
	case c.isStrayFunction(point):
		if first := c.firstTime("stray " + point.head()); first {
			c.warnf(point, "the domain has no function %s, so this value is ignored", quote(point.head()))
		}
		return
	}
	id, args, ok := c.functionTerm(point, "a function")
	if !ok {
		return
	}
	objects := resolve(make([]Object, 0, len(args)), args, nil)
	facts.key = appendKey(facts.key[:0], id, args)
	if before, again := facts.values[string(facts.key)]; again {
		c.checkRepeat(number, c.amounts[before], id, objects)
		return
	}
	given := c.addAmount(value, number)
	facts.values[string(facts.key)] = given
	if id == c.totalCost() {
		c.initialCost = new(given)
		return
	}
	c.task.Functions[id].Values = append(c.task.Functions[id].Values, FunctionValue{Args: objects, Value: given})
}

const secondValue = ":init gives %s a second value: it is %s on line %d; keep one of them"

// checkRepeat reports a number for a point that has another already.
func (c *checker) checkRepeat(number *node, first amount, function int, args []Object) {
	switch value, _ := parseDecimal(number.word); {
	case value == first.value:
	case function < c.totalCost():
		c.errorf(number, secondValue, c.task.application(c.task.Functions[function].Name, args), first.node.word, first.node.at.line)
	case c.secondCost == nil: // it matters only if the task turns out numeric
		c.secondCost = number
	}
}

// isStrayFunction reports whether n applies a name that the domain has not declared, nor anything like it.
// Published problems have such values, left over from another version of their domain.
func (c *checker) isStrayFunction(n *node) bool {
	if _, isPredicate := c.predicates[n.head()]; isPredicate || n.head() == "" || !n.items[0].isName() || c.isFunction(n.head()) {
		return false
	}
	_, near := suggest.Closest(n.head(), namesIn(c.functions, totalCost)())
	return !near && !isOperator(n.head()) && !isNumber(n.head()) && !c.isObject(&n.items[0])
}
