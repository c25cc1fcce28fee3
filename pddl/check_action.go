package pddl

import (
	"slices"
	"strings"
)

func (c *checker) actions(sections []*node) {
	for _, n := range sections {
		if c.stopped() {
			return
		}
		if len(n.items) < 2 || !n.items[1].isName() {
			c.errorf(n, `expected the name of the action after ":action"`)
			continue
		}
		c.action(n)
	}
}

func (c *checker) action(n *node) {
	c.scope = scope{}
	pos := c.file.position(n.at)
	op := Operator{Name: n.items[1].word, Pre: join(And, pos), Pos: pos}
	parts, ok := c.splitAction(n.items[2:])
	if !ok {
		return
	}
	if params := parts[":parameters"]; params != nil {
		op.Params = c.declareVariables(params)
	}
	if pre := parts[":precondition"]; pre != nil {
		op.Pre = c.condition(pre, false)
	}
	if effect := parts[":effect"]; effect != nil {
		op.Effects = []Effect{{When: join(And, pos)}}
		c.effect(effect, &op, 0)
		op.Effects = slices.DeleteFunc(op.Effects, Effect.isEmpty)
	}
	op.Slots = len(c.scope.slots)
	c.task.Operators = append(c.task.Operators, op)
}

// splitAction pairs the keywords of an action with what follows them.
func (c *checker) splitAction(items []node) (map[string]*node, bool) {
	parts := map[string]*node{}
	for i := 0; i < len(items); i += 2 {
		key := &items[i]
		switch {
		case key.word == ":vars" || key.word == ":expansion" || key.word == ":observe" || key.word == ":duration":
			c.unsupportedf(key, "%s in an action is not supported", key.word)
		case key.isList() && i > 0 && !strings.HasPrefix(key.head(), ":"):
			c.errorf(key, `%s takes one list, and this is a second; is "(and ...)" missing, or closed too early?`, items[i-2].word)
		case key.isList():
			c.expected(key, ":parameters, :precondition or :effect")
		case !isActionPart(key.word):
			c.errorf(key, "an action has no part %s%s", quote(key.word), keywordHint(key.word, actionParts()))
		case parts[key.word] != nil:
			c.errorf(key, "this action has %s twice", key.word)
		case i+1 == len(items) || items[i+1].isKeyword():
			c.errorf(key, `nothing follows %s; write "()" if it is empty`, key.word)
		default:
			parts[key.word] = &items[i+1]
			continue
		}
		return nil, false
	}
	return parts, true
}

// effect reads an effect into op.Effects[group]. Each "forall" and "when" opens
// a new group, which inherits the variables and the condition of the one around it.
func (c *checker) effect(n *node, op *Operator, group int) {
	args := n.tail()
	outer := op.Effects[group]
	switch n.head() {
	case "and":
		for part := range c.each(args) {
			c.effect(part, op, group)
		}
	case "forall":
		if fits := c.wantArguments(n, 2, "(forall (VARIABLES) EFFECT)"); fits {
			c.needs(n, ":conditional-effects")
			vars := c.declareVariables(&args[0])
			op.Effects = append(op.Effects, Effect{Vars: slices.Concat(outer.Vars, vars), When: outer.When})
			c.effect(&args[1], op, len(op.Effects)-1)
			c.scope.leave(vars)
		}
	case "when":
		if fits := c.wantArguments(n, 2, "(when CONDITION EFFECT)"); fits {
			c.needs(n, ":conditional-effects")
			when := join(And, c.file.position(args[0].at), outer.When, c.condition(&args[0], false))
			op.Effects = append(op.Effects, Effect{Vars: outer.Vars, When: when})
			c.effect(&args[1], op, len(op.Effects)-1)
		}
	case "not":
		if fits := c.wantArguments(n, 1, "(not ATOM)"); fits {
			if atom, ok := c.basicAtom(&args[0], "an effect"); ok {
				op.Effects[group].Del = append(outer.Del, atom)
			}
		}
	case "imply":
		c.errorf(n, `"imply" belongs in a condition; in an effect, write "when"`)
	case "or", "exists", "=":
		if c.isComparison(n) {
			c.errorf(n, `"=" compares; to give a function a value, write "assign"`)
			return
		}
		c.errorf(n, `%s cannot be an effect; an effect is made of atoms, "not", "and", "when" and "forall"`, quote(n.head()))
	default:
		if n.isList() && len(n.items) == 0 {
			return
		}
		if handled := c.handleSpecialEffect(n, op, group); handled {
			return
		}
		if refused := c.refuseForeignLogic(n, true); refused {
			return
		}
		if atom, ok := c.basicAtom(n, "an effect"); ok {
			op.Effects[group].Add = append(outer.Add, atom)
		}
	}
}

// handleSpecialEffect handles n if it is an update, or an effect that is not supported.
func (c *checker) handleSpecialEffect(n *node, op *Operator, group int) bool {
	_, isPredicate := c.predicates[n.head()]
	if isPredicate && (len(n.items) < 2 || !n.items[1].isList()) {
		return false
	}
	switch n.head() {
	case "increase", "decrease", "assign", "scale-up", "scale-down":
		c.update(n, &op.Effects[group])
	case "<", "<=", ">", ">=":
		c.errorf(n, `a comparison cannot be an effect; to change a function, write "assign", "increase" or "decrease"`)
	case "oneof", "probabilistic":
		c.unsupportedf(n, "uncertain effects are not supported (%s)", n.head())
	default:
		return false
	}
	return true
}

// basicAtom reads an atom whose truth can be set, which a derived one's cannot.
func (c *checker) basicAtom(n *node, where string) (Atom, bool) {
	atom, ok := c.atom(n)
	switch {
	case !ok:
	case c.task.Predicates[atom.Predicate].Derived:
		c.errorf(n, "%s is a derived predicate, so it cannot stand in %s", quote(n.head()), where)
	case c.isTypeTest(atom.Predicate):
		c.errorf(n, "%s is a type, so it cannot stand in %s", quote(n.head()), where)
	default:
		return atom, true
	}
	return Atom{}, false
}
