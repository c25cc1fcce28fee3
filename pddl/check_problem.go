package pddl

import "encoding/binary"

// initialState reads atoms, negated atoms and the values of functions.
func (c *checker) initialState(sections []*node) {
	c.scope = scope{}
	facts := facts{truth: map[string]bool{}, values: map[string]Cost{}}
	for n := range c.contents(sections) {
		c.fact(n, &facts)
	}
}

// facts is what :init has said so far, by the keys of appendKey.
type facts struct {
	truth  map[string]bool
	values map[string]Cost // stand-ins
	key    []byte          // scratch space
}

func (c *checker) fact(n *node, facts *facts) {
	args := n.tail()
	switch head := n.head(); {
	case head == "and":
		for part := range c.each(args) {
			c.fact(part, facts)
		}
	case head == "=":
		if fits := c.wantOperands(n, "(FUNCTION OBJECTS) NUMBER"); fits {
			c.functionValue(n, facts)
		}
	case head == "not":
		if fits := c.wantArguments(n, 1, "(not ATOM)"); fits {
			c.initialAtom(&args[0], false, facts)
		}
	case head == "at" && len(args) == 2 && args[1].isList() && isNumber(args[0].word):
		c.unsupportedf(n, "timed initial literals are not supported")
	case (head == "oneof" || head == "unknown") && len(args) > 0 && args[0].isList():
		c.unsupportedf(n, "uncertain initial states are not supported (%s)", head)
	case len(args) > 1 && args[0].word == "=":
		c.refuseLooseWord(&args[0])
	default:
		c.initialAtom(n, true, facts)
	}
}

func (c *checker) initialAtom(n *node, truth bool, facts *facts) {
	atom, ok := c.basicAtom(n, ":init")
	if !ok {
		return
	}
	facts.key = appendKey(facts.key[:0], atom.Predicate, atom.Args)
	if before, again := facts.truth[string(facts.key)]; again {
		if before != truth {
			c.errorf(n, ":init says that this atom is both true and false")
		}
		return
	}
	facts.truth[string(facts.key)] = truth
	if truth {
		c.task.Init = append(c.task.Init, atom)
	}
}

// appendKey appends a map key for a predicate or function applied to objects.
func appendKey[T Term | Object](key []byte, symbol int, args []T) []byte {
	key = binary.LittleEndian.AppendUint32(key, uint32(symbol))
	for _, arg := range args {
		key = binary.LittleEndian.AppendUint32(key, uint32(arg))
	}
	return key
}

func (c *checker) goal(problem *node, sections []*node) {
	switch {
	case len(sections) == 0:
		if len(c.errors) == 0 { // otherwise it is probably misspelt or misplaced
			c.errorf(problem, `the problem has no "(:goal ...)"`)
		}
	case len(sections) > 1:
		c.errorf(sections[1], `the problem has a second :goal; join them with "(and ...)"`)
	case len(sections[0].items) != 2:
		c.errorf(sections[0], `:goal takes one condition, not %d; join conditions with "(and ...)"`, len(sections[0].tail()))
	default:
		c.scope = scope{}
		c.task.Goal = c.condition(&sections[0].items[1], false)
		c.task.GoalSlots = len(c.scope.slots)
	}
}
