package pddl

// maxOverloads limits the actions of one name and arity, since each has to rule
// out all those before it.
const maxOverloads = 100

// signatureKey is what a call in a plan tells of its operator.
type signatureKey struct {
	name  string
	arity int
}

// settleOverloads makes a call mean the first applicable action of its name and
// arity, by adding to each later one that no earlier one is applicable.
func (c *checker) settleOverloads() {
	earlier := map[signatureKey][]Operator{} // as they were written
	for i := range c.task.Operators {
		op := &c.task.Operators[i]
		key := signatureKey{op.Name, len(op.Params)}
		rivals := earlier[key]
		earlier[key] = append(rivals, *op)
		switch {
		case len(rivals) == 0:
			continue
		case len(rivals) >= maxOverloads || c.stopped():
			c.errorf(nodeAt(op.Pos), "more than the limit of %d actions are named %s", maxOverloads, quote(op.Name))
			return
		}
		c.warnf(nodeAt(op.Pos), "action %s is already defined on line %d; in a plan, the name means the first definition that is applicable",
			quote(op.Name), rivals[0].Pos.Line)
		parts := []*Formula{op.Pre}
		for j := range rivals {
			parts = append(parts, c.inapplicable(&rivals[j], op))
		}
		op.Pre = join(And, op.Pos, parts...)
	}
}

// inapplicable returns the condition, on op's parameters, that rival is not
// applicable to them. It takes the slots that it needs from op.
func (c *checker) inapplicable(rival, op *Operator) *Formula {
	params, shift := len(op.Params), op.Slots-len(op.Params)
	op.Slots += rival.Slots - params
	reasons := []*Formula{negation(rival.Pre, func(slot int) int {
		if slot < params {
			return slot
		}
		return slot + shift
	})}
	differ := func(a, b Term) *Formula {
		return &Formula{Kind: Equal, Negated: true, Atom: Atom{Args: []Term{a, b}}, Pos: op.Pos}
	}
	for i, param := range rival.Params {
		if param.Type != 0 && param.Type != op.Params[i].Type { // the argument may have the wrong type
			member := Variable{Name: "?member", Type: param.Type, Slot: op.Slots}
			op.Slots++
			reasons = append(reasons, &Formula{
				Kind: Forall, Vars: []Variable{member}, Pos: op.Pos,
				Parts: []*Formula{differ(VariableTerm(member.Slot), VariableTerm(i))},
			})
		}
	}
	for _, term := range rival.Costs {
		if term.Function < 0 {
			continue
		}
		var undefined []*Formula // the arguments differ from every point that has a value
		for _, value := range c.task.Functions[term.Function].Values {
			if c.cancelled() {
				break
			}
			elsewhere := make([]*Formula, len(term.Args))
			for i, arg := range term.Args {
				elsewhere[i] = differ(arg, ObjectTerm(value.Args[i]))
			}
			undefined = append(undefined, join(Or, op.Pos, elsewhere...))
		}
		reasons = append(reasons, join(And, op.Pos, undefined...))
	}
	return join(Or, op.Pos, reasons...)
}

// negation returns a negated copy of f with its variables moved to other slots.
func negation(f *Formula, move func(slot int) int) *Formula {
	not := &Formula{Kind: f.Kind.under(true), Atom: Atom{Predicate: f.Atom.Predicate}, Pos: f.Pos}
	not.Negated = (f.Kind == Literal || f.Kind == Equal || f.Kind == Compare) && !f.Negated
	not.Atom.Args = movedTerms(f.Atom.Args, move)
	if c := f.Comparison; c != nil {
		not.Comparison = &Comparison{c.Relation, c.Left.moved(move), c.Right.moved(move)}
	}
	for _, v := range f.Vars {
		v.Slot = move(v.Slot)
		not.Vars = append(not.Vars, v)
	}
	for _, part := range f.Parts {
		not.Parts = append(not.Parts, negation(part, move))
	}
	return not
}

func movedTerms(terms []Term, move func(slot int) int) (moved []Term) {
	for _, term := range terms {
		if term.IsVariable() {
			term = VariableTerm(move(term.Slot()))
		}
		moved = append(moved, term)
	}
	return moved
}

// moved returns a copy of e with its variables moved to other slots.
func (e *Expression) moved(move func(slot int) int) *Expression {
	moved := *e
	moved.Args, moved.Parts = movedTerms(e.Args, move), nil
	for _, part := range e.Parts {
		moved.Parts = append(moved.Parts, part.moved(move))
	}
	return &moved
}
