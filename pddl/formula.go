package pddl

// under returns the connective that k becomes under a negation, if there is one.
func (k Connective) under(negation bool) Connective {
	if !negation {
		return k
	}
	switch k {
	case And:
		return Or
	case Or:
		return And
	case Exists:
		return Forall
	case Forall:
		return Exists
	default:
		return k
	}
}

// join returns the And or the Or of parts. It absorbs parts of the same kind,
// and a single part stands for itself.
func join(kind Connective, pos Position, parts ...*Formula) *Formula {
	flat := make([]*Formula, 0, len(parts))
	for _, part := range parts {
		if part.Kind == kind {
			flat = append(flat, part.Parts...)
		} else {
			flat = append(flat, part)
		}
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return &Formula{Kind: kind, Parts: flat, Pos: pos}
}

// walk calls visit for f and every formula inside it.
func (f *Formula) walk(visit func(*Formula)) {
	visit(f)
	for _, part := range f.Parts {
		part.walk(visit)
	}
}

// conjuncts calls visit for each formula that f is the conjunction of.
func (f *Formula) conjuncts(visit func(*Formula)) {
	if f.Kind != And {
		visit(f)
		return
	}
	for _, part := range f.Parts {
		part.conjuncts(visit)
	}
}

// isTrue reports whether f is the empty And.
func (f *Formula) isTrue() bool { return f.Kind == And && len(f.Parts) == 0 }
