package pddl

// symbol numbers a function after the predicates, for the tables of what reads and changes what.
func (t *Task) symbol(function int) int { return len(t.Predicates) + function }

func (t *Task) symbols() int {
	if t.Numeric == nil {
		return len(t.Predicates)
	}
	return t.symbol(len(t.Numeric.Functions))
}

// eachSymbol visits the predicates and the functions in a formula.
func (t *Task) eachSymbol(formula *Formula, visit func(symbol int)) {
	formula.walk(func(f *Formula) {
		switch f.Kind {
		case Literal:
			visit(f.Atom.Predicate)
		case Compare:
			t.eachFunction(f.Comparison.Left, visit)
			t.eachFunction(f.Comparison.Right, visit)
		default:
		}
	})
}

func (t *Task) eachFunction(expression *Expression, visit func(symbol int)) {
	expression.Walk(func(e *Expression) {
		if e.Kind == Apply {
			visit(t.symbol(e.Function))
		}
	})
}
