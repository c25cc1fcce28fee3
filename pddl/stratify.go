package pddl

import "github.com/ipplan/ipplan/internal/support/scc"

// stratify gives each derived predicate the lowest stratum that lies at or above
// those it uses, and strictly above those it negates.
func (c *checker) stratify() {
	predicates := c.task.Predicates
	uses := make([][]int, len(predicates))
	literals := make([][]*Formula, len(predicates))
	for _, ax := range c.task.Axioms {
		ax.Body.walk(func(f *Formula) {
			if f.Kind == Literal && predicates[f.Atom.Predicate].Derived {
				uses[ax.Predicate] = append(uses[ax.Predicate], f.Atom.Predicate)
				literals[ax.Predicate] = append(literals[ax.Predicate], f)
			}
		})
	}
	settled := make([]bool, len(predicates))
	for _, component := range scc.Components(uses) {
		stratum := 0
		for _, p := range component {
			for _, f := range literals[p] {
				used := &predicates[f.Atom.Predicate]
				switch {
				case !f.Negated:
					stratum = max(stratum, used.Stratum)
				case settled[f.Atom.Predicate]:
					stratum = max(stratum, used.Stratum+1)
				default:
					c.errorf(nodeAt(f.Pos), "the derived predicates cannot be stratified: %s depends on its own negation, here in a rule for %s",
						quote(used.Name), quote(predicates[p].Name))
				}
			}
		}
		for _, p := range component {
			predicates[p].Stratum, settled[p] = stratum, true
		}
	}
}

// nodeAt returns a node to hang a message on once the lists are out of reach.
func nodeAt(pos Position) *node {
	return &node{at: place{line: int32(pos.Line), col: int32(pos.Col)}}
}
