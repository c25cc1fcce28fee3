package pddl

// condition reads a condition, or its negation, into negation normal form.
// After an error it returns some valid formula, so that checking can go on.
func (c *checker) condition(n *node, negated bool) *Formula {
	pos := c.file.position(n.at)
	args := n.tail()
	if c.isComparison(n) {
		return c.comparison(n, negated)
	}
	switch n.head() {
	case "and", "or":
		kind := And
		if n.head() == "or" {
			c.needs(n, ":disjunctive-preconditions")
			kind = Or
		}
		parts := make([]*Formula, 0, len(args))
		for part := range c.each(args) {
			parts = append(parts, c.condition(part, negated))
		}
		return join(kind.under(negated), pos, parts...)
	case "not":
		if fits := c.wantArguments(n, 1, "(not CONDITION)"); fits {
			if args[0].head() != "=" && !c.isComparison(&args[0]) {
				c.needs(n, ":negative-preconditions")
			}
			f := c.condition(&args[0], !negated)
			f.Pos = pos
			return f
		}
	case "imply":
		if fits := c.wantArguments(n, 2, "(imply CONDITION CONDITION)"); fits {
			c.needs(n, ":disjunctive-preconditions")
			return join(Or.under(negated), pos, c.condition(&args[0], !negated), c.condition(&args[1], negated))
		}
	case "exists":
		return c.quantified(n, Exists, ":existential-preconditions", negated)
	case "forall":
		return c.quantified(n, Forall, ":universal-preconditions", negated)
	case "=":
		return c.equality(n, negated)
	case "when":
		c.errorf(n, `"when" belongs in an effect; in a condition, write "imply"`)
	default:
		if n.isList() && len(n.items) == 0 {
			return join(And.under(negated), pos)
		}
		if refused := c.refuseCondition(n); refused {
			break
		}
		c.declareTypeTest(n)
		if refused := c.refuseForeignLogic(n, false); refused {
			break
		}
		if atom, ok := c.atom(n); ok {
			return &Formula{Kind: Literal, Negated: negated, Atom: atom, Pos: pos}
		}
	}
	return join(And, pos)
}

func (c *checker) quantified(n *node, kind Connective, requirement string, negated bool) *Formula {
	pos := c.file.position(n.at)
	if fits := c.wantArguments(n, 2, "("+n.head()+" (VARIABLES) CONDITION)"); !fits {
		return join(And, pos)
	}
	c.needs(n, requirement)
	vars := c.declareVariables(&n.items[1])
	body := c.condition(&n.items[2], negated)
	c.scope.leave(vars)
	if len(vars) == 0 {
		return body
	}
	return &Formula{Kind: kind.under(negated), Vars: vars, Parts: []*Formula{body}, Pos: pos}
}

func (c *checker) equality(n *node, negated bool) *Formula {
	pos := c.file.position(n.at)
	c.needs(n, ":equality")
	args, ok := c.arguments(n, "equality", []int{0, 0})
	if !ok {
		return join(And, pos)
	}
	return &Formula{Kind: Equal, Negated: negated, Atom: Atom{Args: args}, Pos: pos}
}

// refuseCondition reports n if it is a condition that is not supported, or arithmetic out of its place.
func (c *checker) refuseCondition(n *node) bool {
	if _, ok := c.predicates[n.head()]; ok {
		return false
	}
	switch n.head() {
	case "increase", "decrease", "assign", "scale-up", "scale-down":
		c.errorf(n, "%s belongs in an effect; a condition compares numbers with <, <=, =, >= or >", quote(n.head()))
	case "preference":
		c.unsupportedf(n, "preferences are not supported")
	case "always", "sometime", "within", "at-most-once", "sometime-after", "sometime-before",
		"always-within", "hold-during", "hold-after":
		c.unsupportedf(n, "trajectory constraints are not supported (%s)", n.head())
	default:
		if isOperator(n.word) {
			return c.refuseLooseWord(n)
		}
		return c.refuseInfix(n)
	}
	return true
}
