package pddl

import "fmt"

// axioms reads the :derived sections. It marks all their predicates first,
// because a body may use one that is defined further down.
func (c *checker) axioms(sections []*node) {
	var wellFormed []*node
	for _, n := range sections {
		c.needs(n, ":derived-predicates")
		if fits := c.wantArguments(n, 2, "(:derived (PREDICATE VARIABLES) CONDITION)"); !fits {
			continue
		}
		if marked := c.markDerived(&n.items[1]); marked {
			wellFormed = append(wellFormed, n)
		}
	}
	c.declared = len(c.task.Predicates)
	for _, n := range wellFormed {
		if c.stopped() {
			return
		}
		c.axiom(n)
	}
}

func (c *checker) markDerived(head *node) bool {
	if len(head.items) == 0 || !head.items[0].isName() || isConnective(head.head()) {
		c.expected(head, `a predicate such as "(name ?x)"`)
		return false
	}
	id, ok := c.predicates[head.head()]
	if !ok {
		c.warnf(&head.items[0], "derived predicate %s is not listed under :predicates", quote(head.head()))
		id = c.addPredicate(head.head(), make([]int, len(c.typedList(head.tail()))))
	}
	c.task.Predicates[id].Derived = true
	return true
}

// axiom reads one rule. An object or a repeated variable in its head becomes a
// parameter of its own, which the body constrains with an equality.
func (c *checker) axiom(n *node) {
	c.scope = scope{}
	head := &n.items[1]
	ax := Axiom{Predicate: c.predicates[head.head()], Pos: c.file.position(n.at)}
	var body []*Formula
	for i, entry := range c.typedList(head.tail()) {
		name := entry.name.word
		if !entry.name.isVariable() || c.scope.lookup(name) >= 0 {
			same, _ := c.term(entry.name)
			body = append(body, &Formula{Kind: Equal, Atom: Atom{Args: []Term{VariableTerm(i), same}}, Pos: ax.Pos})
			name = fmt.Sprintf("??%d", i) // no variable in a file has two question marks
		}
		ax.Params = append(ax.Params, c.scope.add(name, c.typeOf(entry.types)))
	}
	c.limitVariables(head)
	if want := len(c.task.Predicates[ax.Predicate].Params); want != len(ax.Params) {
		c.errorf(head, "predicate %s takes %s, not %d", quote(head.head()), count(want, "argument"), len(ax.Params))
	}
	ax.Body = join(And, ax.Pos, append(body, c.condition(&n.items[2], false))...)
	ax.Slots = len(c.scope.slots)
	c.task.Axioms = append(c.task.Axioms, ax)
}
