package cdcl

// totalizer counts true literals in unary, as far as it is asked to (Martins et al., CP 2014).
type totalizer struct {
	left, right *totalizer
	size        int
	// outputs[k] is true if more than k of the literals are.
	outputs []Lit
}

func newTotalizer(literals []Lit) *totalizer {
	n := len(literals)
	if n == 1 {
		return &totalizer{size: 1, outputs: []Lit{literals[0]}}
	}
	return &totalizer{left: newTotalizer(literals[:n/2]), right: newTotalizer(literals[n/2:]), size: n}
}

// moreThan returns a literal that is true if more than k are, for a k below the size.
func (t *totalizer) moreThan(s *Solver, k int) Lit {
	for len(t.outputs) <= k {
		count, output := len(t.outputs)+1, s.newVariable()
		for left := max(0, count-t.right.size); left <= min(count, t.left.size); left++ {
			clause := []Lit{output}
			if left > 0 {
				clause = append(clause, t.left.moreThan(s, left-1).Not())
			}
			if right := count - left; right > 0 {
				clause = append(clause, t.right.moreThan(s, right-1).Not())
			}
			s.require(clause...)
		}
		t.outputs = append(t.outputs, output)
	}
	return t.outputs[k]
}
