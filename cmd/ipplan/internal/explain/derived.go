package explain

import (
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// derivations gives each true derived fact the rule that first derives it, so
// that following these rules never goes round in a circle.
func derivations(t *ground.Task, state ground.State) map[grounding.Fact]int {
	rules, known := map[grounding.Fact]int{}, slices.Clone(state)
	for _, r := range t.Rules {
		known.Set(r.Head.False())
	}
	first := 0
	for _, c := range t.Components {
		for again := true; again; {
			again = false
			for i, r := range c.Rules {
				if !known.Holds(r.Head.True()) && known.HoldsAll(r.Body) {
					known.Set(r.Head.True())
					rules[r.Head], again = first+i, c.Recursive
				}
			}
		}
		first += len(c.Rules)
	}
	return rules
}

// support returns basic literals of a state that together make a true literal
// true. A derived fact is true by the body of one rule, and false by one false
// literal in each of its rules.
func support(t *ground.Task, state ground.State, rules map[grounding.Fact]int, l grounding.Literal) (basic []grounding.Literal) {
	seen := map[grounding.Literal]bool{}
	for queue := []grounding.Literal{l}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		switch {
		case seen[l]:
		case !t.Derived(l):
			basic = append(basic, l)
		case l.Positive():
			queue = append(queue, t.Rules[rules[l.Fact()]].Body...)
		default:
			for _, r := range t.RulesFor(l.Fact()) {
				body := t.Rules[r].Body
				queue = append(queue, body[slices.IndexFunc(body, func(b grounding.Literal) bool { return !state.Holds(b) })].Not())
			}
		}
		seen[l] = true
	}
	return basic
}

// spell names a literal, and writes out a disjunction in place of its number.
// It stops once the text is longer than room.
func spell(t *ground.Task, l grounding.Literal, room int) string {
	switch {
	case t.Facts[l.Fact()].Predicate >= 0 || !t.Derived(l):
		return t.LiteralName(l)
	case !l.Positive():
		return "(not " + spell(t, l.Not(), room-len("(not ")) + ")"
	}
	var text strings.Builder
	text.WriteString("(or")
	for _, r := range t.RulesFor(l.Fact()) {
		body := t.Rules[r].Body
		if len(body) != 1 {
			text.WriteString(" (and")
		}
		for _, b := range body {
			if text.Len() > room {
				return text.String()
			}
			text.WriteString(" " + spell(t, b, room-text.Len()))
		}
		if len(body) != 1 {
			text.WriteString(")")
		}
	}
	return text.String() + ")"
}
