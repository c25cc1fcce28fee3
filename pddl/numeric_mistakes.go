package pddl

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

// How people spell numbers and operators where PDDL spells them otherwise.
var (
	fraction      = regexp.MustCompile(`^([-+]?[\d.]+)/([\d.]+)$`)
	numberLike    = regexp.MustCompile(`^[-+−–$€£]?[.,]?\d`)
	gluedOperator = regexp.MustCompile(`^(<=|>=|[-+*/<>=])[-+]?[\pL\d.]`)
)

func isOperator(word string) bool {
	return slices.Contains(operationWords, word) || slices.Contains(relationWords, word)
}

// looksNumeric reports whether n is a number, a function or arithmetic, and so no condition.
func (c *checker) looksNumeric(n node) bool {
	_, isPredicate := c.predicates[n.head()]
	return isNumber(n.word) || c.isFunction(n.word) || !isPredicate && c.isFunction(n.head()) || slices.Contains(operationWords, n.head())
}

// wantOperands reports an error unless a comparison or an update has two.
func (c *checker) wantOperands(n *node, form string) bool {
	if len(n.items) > 3 {
		for operand := range c.each(n.tail()) {
			if refused := c.refuseLooseWord(operand); refused {
				return false
			}
		}
	}
	return c.wantArguments(n, 2, "("+n.head()+" "+form+")")
}

// refuseLooseWord reports n if it is an operator, or a function with parameters, that is not first in a list.
func (c *checker) refuseLooseWord(n *node) bool {
	switch id, isFunction := c.functions[n.word]; {
	case isOperator(n.word):
		c.errorf(n, `in PDDL the operator comes first in its list: "(%s A B)"`, n.word)
	case isFunction && len(c.task.Functions[id].Params) > 0:
		c.errorf(n, `function %s stands in brackets with its arguments: "(%s ...)"`, quote(n.word), n.word)
	default:
		return false
	}
	return true
}

// refuseInfix reports n if an operator stands among its items.
func (c *checker) refuseInfix(n *node) bool {
	for i := 1; i+1 < len(n.items); i++ {
		_, isTyped := c.types[n.items[i+1].word] // as in "?x - truck"
		if isOperator(n.items[i].word) && !isTyped {
			return c.refuseLooseWord(&n.items[i])
		}
	}
	return false
}

// refuseGluedOperator reports n if it starts like "(+1" or "(>=fuel".
func (c *checker) refuseGluedOperator(n *node) bool {
	match := gluedOperator.FindStringSubmatch(n.head())
	if match != nil {
		c.errorf(&n.items[0], "%s is read as one word; a space must follow %s", quote(n.head()), quote(match[1]))
	}
	return match != nil
}

// refuseExpression reports n, which is neither a number nor an operation, unless it may be a function term.
func (c *checker) refuseExpression(n *node) bool {
	beyond := []string{"^", "**", "mod", "pow", "sqrt", "exp", "log", "abs", "min", "max", "sin", "cos", "tan", "floor", "ceil", "round"}
	switch head := n.head(); {
	case c.isFunction(head) || c.isFunction(n.word):
		return c.refuseInfix(n)
	case n.word == "#t":
		c.unsupportedf(n, "continuous effects are not supported (#t)")
	case head == "is-violated":
		c.unsupportedf(n, "preferences are not supported (is-violated)")
	case slices.Contains(beyond, head):
		c.unsupportedf(n, "%s is not supported: the arithmetic of PDDL is +, -, * and /", quote(head))
	case isNullary(n, totalTime):
		c.errorf(n, "only the metric can read total-time; to count actions elsewhere, increase a function of your own")
	case len(n.items) == 1 && isNumber(head):
		c.errorf(n, "a number stands without brackets: %s", head)
	case len(n.items) == 1 && n.items[0].isList():
		c.errorf(n, "this has one pair of brackets too many; in PDDL they do not group")
	case n.isVariable():
		c.errorf(n, "variable %s stands for an object, not for a number; apply a function to it", quote(n.word))
	case isConnective(head) || slices.Contains(relationWords, head) || connectiveSynonyms[head] == "imply":
		c.errorf(n, "%s is true or false, and has no number; to choose between numbers, put each update under a \"when\"", n.describe())
	default:
		return c.refuseInfix(n) || c.refuseGluedOperator(n)
	}
	return true
}

// reportNoFunction says what n is, where a function term belongs.
func (c *checker) reportNoFunction(n *node, what string) {
	name := n
	if len(n.items) > 0 {
		name = &n.items[0]
	}
	_, isPredicate := c.predicates[name.word]
	parts := fraction.FindStringSubmatch(n.word)
	switch {
	case isPredicate:
		c.errorf(n, "%s is a predicate, so it is true or false and has no number; declare it under :functions to give it one", quote(name.word))
	case parts != nil:
		c.errorf(n, "expected %s, found %s%s", what, quote(n.word), suggest.Offer("(/ "+parts[1]+" "+parts[2]+")"))
	case numberLike.MatchString(n.word) && !isNumber(n.word):
		c.reportNoNumber(n)
	case strings.HasPrefix(n.word, "-") && c.isFunction(n.word[1:]):
		c.errorf(n, "expected %s, found %s%s", what, quote(n.word), suggest.Offer("(- ("+n.word[1:]+"))"))
	case !name.isName() || isOperator(name.word) || isNumber(name.word):
		c.expected(n, what)
	case c.isObject(name):
		c.errorf(n, "%s is an object, and has no number; apply a function to it", quote(name.word))
	default:
		c.unknown(name, "function", namesIn(c.functions, totalCost))
	}
}

// reportNoNumber says what n is, where nothing but a number will do.
func (c *checker) reportNoNumber(n *node) {
	const what = `a number such as "3", "-3" or "0.25"`
	switch {
	case len(n.items) == 1 && isNumber(n.head()):
		c.errorf(n, "a number stands without brackets: %s", n.head())
	case fraction.MatchString(n.word) || c.looksNumeric(*n):
		c.errorf(n, "an initial value is %s, and cannot be calculated; write the result, in smaller units if it has no last digit", what)
	case numberLike.MatchString(n.word):
		c.errorf(n, `expected %s, found %s; a number has a point for its decimals, a plain "-", and no unit or separator`, what, quote(n.word))
	default:
		c.expected(n, what)
	}
}

// refuseNumericAtom reports n, which starts with no predicate, if it has to do with numbers.
func (c *checker) refuseNumericAtom(n *node) bool {
	switch head := n.head(); {
	case c.isFunction(head):
		c.errorf(n, `%s is a function, so it has a number and is not true or false; compare it in a condition, as in "(> (%s ...) 0)", `+
			`update it in an effect, and give it a value in :init by "(= (%[2]s ...) 0)"`, quote(head), head)
	case slices.Contains(operationWords, head):
		c.errorf(n, `%s calculates a number; a condition compares it, and an effect gives it to a function by "assign"`, quote(head))
	case slices.Contains(changeWords, head) || slices.Contains(relationWords, head):
		c.errorf(n, `%s cannot stand here; an effect updates a function without "not", and :init gives it a value by "(= (FUNCTION ...) NUMBER)"`, quote(head))
	default:
		return c.refuseGluedOperator(n)
	}
	return true
}
