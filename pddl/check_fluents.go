package pddl

import "slices"

// isObjectFluent reports whether n applies a function whose values are objects.
func (c *checker) isObjectFluent(n *node) bool {
	return c.objectFluents[n.head()] || c.objectFluents[n.word]
}

func (c *checker) isObject(n *node) bool {
	_, declared := c.objects[n.word]
	return declared
}

// hasObjectOperand reports whether a comparison or an assignment is about objects, not numbers.
func (c *checker) hasObjectOperand(n *node) bool {
	if len(n.items) != 3 || slices.ContainsFunc(n.tail(), func(operand node) bool { return isNumber(operand.word) }) {
		return false
	}
	return slices.ContainsFunc(n.tail(), func(operand node) bool {
		return c.isObjectFluent(&operand) || operand.isVariable() || c.isObject(&operand) && !c.isFunction(operand.word)
	})
}

// refuseFunctionArgument reports n if it is a function where an object belongs.
func (c *checker) refuseFunctionArgument(n *node) bool {
	_, isFunction := c.functions[n.head()]
	switch {
	case c.isObjectFluent(n):
		c.unsupportedf(n, "object fluents are not supported: a function cannot be an argument")
	case isFunction:
		c.errorf(n, "function %s has a number for its value, and an argument must be an object", quote(n.head()))
	default:
		return false
	}
	return true
}
