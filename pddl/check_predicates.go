package pddl

// signature reads "(name ?x - t ...)" and returns the types of the parameters.
func (c *checker) signature(n *node, kind string) ([]int, bool) {
	if len(n.items) == 0 || !n.items[0].isName() {
		c.expected(n, "a "+kind+` such as "(name ?x)"`)
		return nil, false
	}
	var params []int
	for _, entry := range c.typedList(n.tail()) {
		c.wantVariable(entry.name)
		params = append(params, c.typeOf(entry.types))
	}
	return params, true
}

func (c *checker) declarePredicates(sections []*node) {
	for n := range c.contents(sections) {
		params, ok := c.signature(n, "predicate")
		if !ok {
			continue
		}
		name := &n.items[0]
		id, again := c.predicates[name.word]
		switch {
		case name.word == "=":
			c.warnf(name, "equality is built in; this declaration is ignored")
		case isConnective(name.word):
			c.errorf(name, "%s is a word of PDDL and cannot name a predicate", quote(name.word))
		case again:
			c.warnf(name, "predicate %s is declared twice; the last declaration counts", quote(name.word))
			c.task.Predicates[id].Params = params
		default:
			c.addPredicate(name.word, params)
		}
	}
}

func isConnective(word string) bool {
	switch word {
	case "and", "or", "not", "imply", "exists", "forall", "when", "=":
		return true
	}
	return false
}

func (c *checker) addPredicate(name string, params []int) int {
	c.predicates[name] = len(c.task.Predicates)
	c.task.Predicates = append(c.task.Predicates, Predicate{Name: name, Params: params})
	return len(c.task.Predicates) - 1
}

// atom reads "(predicate term ...)".
func (c *checker) atom(n *node) (Atom, bool) {
	if len(n.items) == 0 || !n.items[0].isName() && n.head() != "-" || isConnective(n.head()) {
		c.expected(n, `an atom such as "(predicate ...)"`)
		return Atom{}, false
	}
	id, ok := c.predicates[n.head()]
	if !ok {
		if refused := c.refuseNumericAtom(n); !refused {
			c.unknown(&n.items[0], "predicate", namesIn(c.predicates, append([]string{"and", "not", "imply", "exists", "forall", "when"}, changeWords...)...))
		}
		return Atom{}, false
	}
	args, ok := c.arguments(n, "predicate", c.task.Predicates[id].Params)
	return Atom{Predicate: id, Args: args}, ok
}

// declareTypeTest lets a condition use a type as a predicate, as in (truck ?x).
func (c *checker) declareTypeTest(n *node) {
	if _, declared := c.predicates[n.head()]; declared || len(n.items) != 2 {
		return
	}
	if typ, ok := c.types[n.head()]; ok {
		id := c.addPredicate(n.head(), []int{0})
		for _, o := range c.task.Types[typ].Objects {
			c.typeTests = append(c.typeTests, Atom{Predicate: id, Args: []Term{ObjectTerm(o)}})
		}
	}
}

// isTypeTest reports whether a predicate was made by declareTypeTest.
func (c *checker) isTypeTest(predicate int) bool {
	return predicate >= c.declared
}

// arguments reads the terms that a predicate or function is applied to.
func (c *checker) arguments(n *node, kind string, params []int) ([]Term, bool) {
	items := n.tail()
	args := make([]Term, len(items))
	valid := true
	for i := range items {
		var ok bool
		if args[i], ok = c.term(&items[i]); !ok {
			valid = false
			if items[i].isList() || !items[i].isName() && !items[i].isVariable() {
				return nil, false // the number of arguments means little now
			}
		}
	}
	if len(args) != len(params) {
		c.errorf(n, "%s %s takes %s, not %d", kind, quote(n.head()), count(len(params), "argument"), len(args))
		return nil, false
	}
	for i, arg := range args {
		if valid && !c.mayHaveType(arg, params[i]) {
			c.warnf(&items[i], "%s is not of type %s, which %s expects here; %s",
				quote(items[i].word), quote(c.task.Types[params[i]].Name), quote(n.head()), c.describeType(arg))
		}
	}
	return args, valid
}

func (c *checker) mayHaveType(t Term, typ int) bool {
	switch {
	case typ == 0:
		return true
	case t.IsVariable():
		return c.overlap(c.scope.slots[t.Slot()].Type, typ)
	}
	return c.task.Types[typ].has(Object(t))
}

// term reads a variable or an object.
func (c *checker) term(n *node) (Term, bool) {
	switch {
	case n.isVariable():
		return c.variable(n)
	case n.word == "-":
		c.errorf(n, "a type belongs where a variable is declared, not where it is used")
		return 0, false
	case !n.isName():
		if refused := c.refuseFunctionArgument(n); !refused {
			c.expected(n, "an object or a variable")
		}
		return 0, false
	}
	o, ok := c.objects[n.word]
	switch {
	case !ok && c.isObjectFluent(n):
		c.refuseFunctionArgument(n)
	case !ok:
		c.unknown(n, "object", namesIn(c.objects, c.scope.names()...))
	case c.inDomain && int(o) >= c.constants:
		if first := c.firstTime("constant " + n.word); first {
			c.warnf(n, "%s is an object of the problem; the domain should list it under :constants", quote(n.word))
		}
	}
	return ObjectTerm(o), ok
}
