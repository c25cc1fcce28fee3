package pddl

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

// maxVariables limits the variables that are in scope at once. Whatever binds
// them recurses on each, so they nest just as brackets do.
const maxVariables = 10_000

// scope holds the variables of the operator, axiom or goal being checked.
type scope struct {
	slots   []Variable       // every variable so far, by slot
	visible map[string][]int // the slots that a name stands for, innermost last
	depth   int              // how many variables are in scope, hidden ones included
}

// add gives a variable the next slot and makes it visible.
func (s *scope) add(name string, typ int) Variable {
	v := Variable{Name: name, Type: typ, Slot: len(s.slots)}
	s.slots = append(s.slots, v)
	s.depth++
	if s.visible == nil {
		s.visible = map[string][]int{}
	}
	s.visible[name] = append(s.visible[name], v.Slot)
	return v
}

// leave hides variables at the end of their quantifier.
func (s *scope) leave(vars []Variable) {
	s.depth -= len(vars)
	for _, v := range vars {
		if slots := s.visible[v.Name]; len(slots) > 1 {
			s.visible[v.Name] = slots[:len(slots)-1]
		} else {
			delete(s.visible, v.Name)
		}
	}
}

// lookup returns the slot that a name stands for, or -1.
func (s *scope) lookup(name string) int {
	if slots := s.visible[name]; len(slots) > 0 {
		return slots[len(slots)-1]
	}
	return -1
}

func (s *scope) names() []string { return slices.Sorted(maps.Keys(s.visible)) }

// declareVariables reads "(?x ?y - t ...)" into the scope.
func (c *checker) declareVariables(n *node) []Variable {
	items := n.items
	if !n.isList() {
		c.expected(n, `variables in brackets, such as "(?x - type)"`)
	}
	var vars []Variable
	first := len(c.scope.slots)
	for _, entry := range c.typedList(items) {
		name := entry.name.word
		if isVariable := c.wantVariable(entry.name); !isVariable {
			name = "?" + name
		} else if c.scope.lookup(name) >= first {
			c.warnf(entry.name, "variable %s is declared twice in this list; the name means the last one", quote(name))
		}
		vars = append(vars, c.scope.add(name, c.typeOf(entry.types)))
	}
	c.limitVariables(n)
	return vars
}

// limitVariables reports an error if the variables of n have made the scope too deep.
func (c *checker) limitVariables(n *node) {
	if c.scope.depth > maxVariables {
		c.errorf(n, "more than the limit of %d variables are in scope here", maxVariables)
	}
}

// wantVariable reports an error unless n is a variable.
func (c *checker) wantVariable(n *node) bool {
	if !n.isVariable() {
		c.errorf(n, `expected a variable, found %s; a variable starts with "?", and a type follows " - "`, quote(n.word))
	}
	return n.isVariable()
}

// variable reads the use of a variable.
func (c *checker) variable(n *node) (Term, bool) {
	slot := c.scope.lookup(n.word)
	if slot < 0 {
		c.errorf(n, "variable %s is neither a parameter nor bound by a quantifier%s",
			quote(n.word), suggest.Hint(n.word, c.scope.names()))
		return 0, false
	}
	return VariableTerm(slot), true
}
