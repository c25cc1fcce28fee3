package pddl

import "slices"

// isComparison reports whether n compares numbers, and is neither an atom nor an equality of objects.
func (c *checker) isComparison(n *node) bool {
	if !slices.Contains(relationWords, n.head()) {
		return false
	}
	_, isPredicate := c.predicates[n.head()]
	return !isPredicate && n.head() != "=" || slices.ContainsFunc(n.tail(), func(operand node) bool {
		return operand.isList() || !c.isObject(&operand) && (isNumber(operand.word) || c.isFunction(operand.word))
	})
}

func (c *checker) isFunction(name string) bool {
	_, declared := c.functions[name]
	return declared || name == totalCost
}

// comparison reads "(< EXPRESSION EXPRESSION)" and its kin.
func (c *checker) comparison(n *node, negated bool) *Formula {
	pos := c.file.position(n.at)
	if n.head() == "=" && c.hasObjectOperand(n) {
		c.unsupportedf(n, "object fluents are not supported: a condition cannot compare the value of a function with an object, "+
			"and a variable never stands for a number")
		return join(And, pos)
	}
	if fits := c.wantOperands(n, "EXPRESSION EXPRESSION"); !fits {
		return join(And, pos)
	}
	c.compares = true
	relation := Relation(slices.Index(relationWords, n.head()))
	if negated {
		relation = relation.opposite()
	}
	return (&Comparison{relation, c.expression(&n.items[1], false), c.expression(&n.items[2], false)}).formula(pos)
}

// update reads "(increase (function term ...) EXPRESSION)" and its kin.
func (c *checker) update(n *node, effect *Effect) {
	if n.head() == "assign" && c.hasObjectOperand(n) {
		c.unsupportedf(n, "object fluents are not supported (assign); use a predicate with the value as one more argument, "+
			"since a variable never stands for a number")
		return
	}
	if fits := c.wantOperands(n, "(FUNCTION ...) EXPRESSION"); !fits {
		return
	}
	c.noteNumbers(n)
	function, args, ok := c.functionTerm(&n.items[1], "the function that changes")
	by := c.expression(&n.items[2], false)
	if ok {
		kind := Change(slices.Index(changeWords, n.head()))
		effect.Updates = append(effect.Updates, Update{kind, function, args, by, c.file.position(n.at)})
	}
}

// expression reads a number, a function term, or arithmetic on those.
// After an error it returns some valid expression, so that checking can go on.
func (c *checker) expression(n *node, inMetric bool) *Expression {
	e := &Expression{Pos: c.file.position(n.at)}
	value, isLiteral := parseDecimal(n.word)
	switch operation := slices.Index(operationWords, n.head()); {
	case isLiteral:
		c.literals[e] = c.addAmount(value, n)
	case inMetric && isNullary(n, totalTime):
		e.Kind = TotalTime
	case operation >= 0:
		e.Kind = Add + Operation(operation)
		if len(n.items) < 2 || e.Kind == Divide && len(n.items) < 3 {
			c.wantArguments(n, 2, "("+n.head()+" EXPRESSION EXPRESSION)")
		}
		for part := range c.each(n.tail()) {
			if refused := c.refuseLooseWord(part); refused {
				break // what follows it is no operand
			}
			e.Parts = append(e.Parts, c.expression(part, inMetric))
		}
	default:
		if refused := c.refuseExpression(n); refused {
			break
		}
		if function, args, ok := c.functionTerm(n, "a number or a function"); ok {
			e.Kind, e.Function, e.Args = Apply, function, args
		}
	}
	return e
}

// functionTerm reads "(function term ...)". Without arguments, the brackets are optional.
func (c *checker) functionTerm(n *node, what string) (int, []Term, bool) {
	if refused := c.refuseLooseWord(n); refused {
		return 0, nil, false
	}
	if c.isFunction(n.word) {
		n = &node{items: []node{*n}, at: n.at}
	}
	switch id, declared := c.functions[n.head()]; {
	case declared:
		args, ok := c.arguments(n, "function", c.task.Functions[id].Params)
		return id, args, ok
	case n.head() == totalCost:
		args, ok := c.arguments(n, "function", nil)
		return c.totalCost(), args, ok
	}
	c.reportNoFunction(n, what)
	return 0, nil, false
}

// totalCost returns the index of that function, which comes after all that are declared.
func (c *checker) totalCost() int { return len(c.task.Functions) }

// noteNumbers remembers the first place where the domain needs a requirement for numbers.
// Which one is not known until all is read.
func (c *checker) noteNumbers(n *node) {
	if c.firstNumbers == nil {
		c.firstNumbers = n
	}
}
