package pddl

import "strings"

// Penalties say how unlikely something is in a file that a person wrote.
// Keywords count for more than shapes, and shapes for more than indentation.
const (
	penaltyRepair    = 20 // a bracket added or dropped
	penaltyAstray    = 50 // a keyword at the wrong depth
	penaltyShape     = 26 // the first item that does not fit its list, or too few items
	penaltyOutdented = 6  // an item no further right than the line that opens its list
	penaltyUnaligned = 3  // a line that does not start below what it belongs with
	penaltyUnusual   = 1  // a matter of style
)

// shape is what may follow the head of a list.
type shape struct {
	lists, words bool
	arguments    int  // how many, or 0 for any number
	numeric      bool // whether it has two operands as a rule, which are numbers
}

func shapeOf(head string) shape {
	if meant, ok := connectiveSynonyms[head]; ok {
		head = meant
	}
	switch head {
	case "and", "or", ":init", ":predicates", "oneof", "":
		return shape{lists: true}
	case "not", ":goal":
		return shape{lists: true, arguments: 1}
	case "imply", "when", "forall", "exists", ":derived":
		return shape{lists: true, arguments: 2}
	case "=", "<", "<=", ">", ">=", "increase", "decrease", "assign", "scale-up", "scale-down", ":metric":
		return shape{lists: true, words: true, arguments: 2, numeric: true}
	case "+", "-", "*", "/":
		return shape{lists: true, words: true, numeric: true}
	case "probabilistic", "preference", "always", "sometime":
		return shape{lists: true, words: true}
	case ":domain":
		return shape{words: true, arguments: 1}
	case ":requirements", ":types", ":constants", ":objects":
		return shape{words: true}
	}
	return shape{lists: head[0] == ':', words: true}
}

// admits reports whether a token may start the next item of a list.
func (l *openList) admits(t *laidToken) bool {
	isList, isKeyword := t.kind == openToken, strings.HasPrefix(t.text, ":")
	switch {
	case l.outer == nil:
		return t.head == "define" || t.head == "in-package"
	case l.items == 0:
		return !isList
	case l.head == "define":
		return isList && (l.items == 1) != strings.HasPrefix(t.head, ":") && !isActionPart(t.head)
	case l.wantsVariables():
		return t.empty || strings.HasPrefix(t.head, "?")
	case isList && (t.head == "" && !t.empty || strings.IndexAny(t.head, ":?") == 0):
		return false
	case l.isAction() && l.items == 1:
		return !isList && !isKeyword
	case l.isAction() && strings.HasPrefix(l.lastWord, ":"):
		return isList
	case l.isAction() || l.head == ":requirements":
		return isKeyword
	case l.head == ":functions":
		return isList || l.lastWord == "-" || t.text[0] == '-'
	case l.shape.arguments > 0 && l.items > l.shape.arguments:
		return false
	case isList:
		return l.shape.lists || t.head == "either" || l.isTimed()
	}
	return l.shape.words && !isKeyword
}

func (l *openList) isAction() bool { return l.head == ":action" || l.head == ":durative-action" }

func (l *openList) isAtom() bool {
	return !l.shape.lists && !l.misshapen && l.head != "define" && strings.IndexAny(l.head, ":?") != 0
}

func (l *openList) wantsVariables() bool {
	return l.lastWord == ":parameters" || l.items == 1 && (l.head == "forall" || l.head == "exists")
}

// isTimed reports whether the list so far is "(at start", "(over all", "(at 5" or the like.
func (l *openList) isTimed() bool {
	if l.items != 2 || l.head != "at" && l.head != "over" {
		return false
	}
	return l.lastWord == "start" || l.lastWord == "end" || l.lastWord == "all" || isNumber(l.lastWord)
}

// itemPenalty judges the next item of a list by what it is.
func (l *openList) itemPenalty(t *laidToken) int {
	switch {
	case l.admits(t):
		return l.operandPenalty(t)
	case l.outer == nil, t.head == "define", isSection(t.head), isActionPart(t.text), isActionPart(t.head):
		return penaltyAstray
	case l.misshapen && l.head != "define":
		return penaltyUnaligned
	}
	return penaltyShape
}

// operandPenalty judges an item that fits its list, if that has to do with numbers.
func (l *openList) operandPenalty(t *laidToken) int {
	switch {
	case l.shape.numeric && (isConnective(t.head) || shapeOf(t.head).arguments > 0):
		return penaltyShape // a condition or an effect
	case l.shape.numeric && l.items > 2:
		return penaltyUnaligned // a third operand
	case l.isAtom() && l.outer != nil && l.outer.shape.numeric && isNumber(t.text):
		return penaltyOutdented // a number as the argument of a function
	}
	return 0
}

// endPenalty judges a list that ends here by its items.
func (l *openList) endPenalty() int {
	switch {
	case l.shape.arguments > 0 && l.items <= l.shape.arguments,
		l.lastWord == "-",
		l.isAction() && (l.items == 1 || isActionPart(l.lastWord)):
		return penaltyShape
	case l.items <= 2 && l.shape.numeric && l.head != "-":
		return penaltyOutdented
	case l.items <= 2 && (l.head == "and" || l.head == "or"):
		return penaltyUnusual
	}
	return 0
}

// itemIndentPenalty judges the next item of a list by where it stands.
func (l *openList) itemIndentPenalty(t *laidToken) int {
	switch {
	case l.outer == nil:
		return 0
	case !t.startsLine() && l.items > 0 && l.itemLine < t.at.line:
		return penaltyUnaligned // it shares a line with the end of a long item
	case !t.startsLine():
		return 0
	case l.isAtom():
		return penaltyOutdented // an atom keeps to one line
	case l.items > 1 && t.column == l.itemColumn:
		return 0
	case t.column <= l.indent:
		return penaltyOutdented
	case l.wrapped, l.items > 1 && t.column > l.itemColumn:
		return penaltyUnaligned
	case l.items > 1 && t.column <= l.column:
		return penaltyUnaligned
	case l.items > 1:
		return penaltyUnusual
	}
	return 0
}

// closerIndentPenalty judges the bracket that closes a list by where it stands.
func (l *openList) closerIndentPenalty(t *laidToken) int {
	switch {
	case !t.startsLine():
		return 0
	case l.isAtom() && !l.wrapped:
		return penaltyOutdented
	case t.column == l.column, t.column == l.indent:
		return 0
	case t.closerFollows:
		return penaltyUnusual
	case t.column < l.indent:
		return penaltyOutdented
	}
	return penaltyUnaligned
}

// addCloserPenalty prefers the end of a line.
func addCloserPenalty(before *laidToken) int {
	if before.startsLine() || before.kind == endToken {
		return 0
	}
	return penaltyUnusual
}

// dropCloserPenalty prefers a bracket that was not given a line of its own.
func dropCloserPenalty(t *laidToken) int {
	if t.startsLine() {
		return penaltyUnusual
	}
	return 0
}

// addOpenerPenalty prefers a word that starts lists elsewhere, or looks as if it did.
func addOpenerPenalty(word string, timesAsHead int) int {
	if timesAsHead > 0 || word == "define" || isSection(word) || isConnective(word) {
		return 0
	}
	return penaltyUnaligned
}

// dropOpenerPenalty prefers a bracket whose next word starts no other list.
func dropOpenerPenalty(timesAsHead int) int {
	if timesAsHead > 1 {
		return penaltyOutdented
	}
	return penaltyUnaligned
}
