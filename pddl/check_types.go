package pddl

import (
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/scc"
	"github.com/ipplan/ipplan/internal/support/suggest"
)

// typed is a name in a typed list.
type typed struct {
	name  *node
	types []node // none if untyped, several after "either"
}

// typedList reads "a b - t c - (either u v) d".
func (c *checker) typedList(items []node) []typed {
	list := make([]typed, 0, len(items))
	untyped := 0 // where the names that still wait for a type start
	for i := 0; i < len(items) && !c.stopped(); i++ {
		n := &items[i]
		rest, isDash := cutDash(n.word)
		switch {
		case n.isList() || n.isKeyword():
			c.expected(n, "a name")
			continue
		case !isDash:
			list = append(list, typed{name: n})
			continue
		}
		c.needs(n, ":typing")
		typ := node{word: rest, at: place{n.at.line, n.at.col + 1}}
		if rest == "" {
			i++
			if i == len(items) {
				c.errorf(n, `expected a type after "-"`)
				break
			}
			typ = items[i]
		}
		for types := c.typeNames(&typ); untyped < len(list); untyped++ {
			list[untyped].types = types
		}
	}
	return list
}

// cutDash removes the dash that introduces a type. Word processors lengthen it.
func cutDash(word string) (string, bool) {
	for _, dash := range []string{"-", "–", "—", "−"} {
		if rest, ok := strings.CutPrefix(word, dash); ok {
			return rest, true
		}
	}
	return word, false
}

// typeNames reads "t" or "(either t u ...)".
func (c *checker) typeNames(n *node) []node {
	if n.isName() {
		return []node{*n}
	}
	if n.head() != "either" || len(n.items) == 1 {
		c.expected(n, `a type or "(either TYPE ...)"`)
		return nil
	}
	var names []node
	for part := range c.each(n.tail()) {
		names = append(names, c.typeNames(part)...)
	}
	return names
}

// declareTypes builds the hierarchy. Naming a type as a parent declares it too.
func (c *checker) declareTypes(sections []*node) {
	var declarations []*node
	declare := func(n *node) int {
		id, ok := c.types[n.word]
		if !ok {
			c.checkSpelling(n)
			id = c.addType(n.word, nil)
			c.parents = append(c.parents, nil)
			declarations = append(declarations, n)
		}
		return id
	}
	declare(&node{word: "object"})
	for _, section := range sections {
		for _, entry := range c.typedList(section.tail()) {
			if !entry.name.isName() {
				c.expected(entry.name, "the name of a type")
				continue
			}
			child := declare(entry.name)
			for i := range entry.types {
				if parent := declare(&entry.types[i]); parent != child {
					c.parents[child] = append(c.parents[child], parent)
				}
			}
		}
	}
	for _, cycle := range scc.Components(c.parents) {
		if len(cycle) > 1 {
			slices.Sort(cycle)
			last := cycle[len(cycle)-1]
			c.errorf(declarations[last], "the types %s and %s are subtypes of each other",
				quote(c.task.Types[cycle[0]].Name), quote(c.task.Types[last].Name))
		}
	}
}

func (c *checker) addType(name string, objects []Object) int {
	c.types[name] = len(c.task.Types)
	c.task.Types = append(c.task.Types, Type{Name: name, Objects: objects})
	return len(c.task.Types) - 1
}

// declareObjects adds objects. One that is declared twice has the types of both declarations.
func (c *checker) declareObjects(sections []*node) {
	for _, section := range sections {
		for _, entry := range c.typedList(section.tail()) {
			name := entry.name
			if !name.isName() {
				c.expected(name, "the name of an object")
				continue
			}
			c.checkSpelling(name)
			o, again := c.objects[name.word]
			if !again {
				o = Object(len(c.task.Objects))
				c.objects[name.word] = o
				c.task.Objects = append(c.task.Objects, name.word)
				c.objectTypes = append(c.objectTypes, nil)
			} else {
				c.warnf(name, "%s is declared twice; it is one object, with every type given", quote(name.word))
			}
			for i := range entry.types {
				if id, ok := c.types[entry.types[i].word]; ok {
					c.objectTypes[o] = append(c.objectTypes[o], id)
				} else {
					c.unknown(&entry.types[i], "type", namesIn(c.types))
				}
			}
		}
	}
}

// fillTypes puts each object into its declared types and all above them.
func (c *checker) fillTypes() {
	var pending []int
	for i, declared := range c.objectTypes {
		o := Object(i)
		pending = append(append(pending[:0], declared...), 0)
		for len(pending) > 0 && !c.cancelled() {
			id := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if t := &c.task.Types[id]; len(t.Objects) == 0 || t.Objects[len(t.Objects)-1] != o {
				t.Objects = append(t.Objects, o)
				pending = append(pending, c.parents[id]...)
			}
		}
	}
}

// typeOf returns the type of a variable, which for "either" is a union of its own.
func (c *checker) typeOf(names []node) int {
	var ids []int
	for i := range names {
		n := &names[i]
		id, ok := c.types[n.word]
		if !ok {
			hint := ""
			if len(c.types) < len(c.parents)+maxErrors { // past that, nobody reads them
				hint = suggest.Hint(n.word, namesIn(c.types)())
			}
			c.checkSpelling(n)
			c.warnf(n, "type %s is not declared, so no object has it%s", quote(n.word), hint)
			id = c.addType(n.word, nil)
		}
		ids = append(ids, id)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	switch {
	case len(ids) == 0 || ids[0] == 0:
		return 0
	case len(ids) == 1:
		return ids[0]
	}
	words := make([]string, len(ids))
	for i, id := range ids {
		words[i] = c.task.Types[id].Name
	}
	name := "(either " + strings.Join(words, " ") + ")"
	if id, ok := c.types[name]; ok {
		return id
	}
	var union []Object
	for _, id := range ids {
		union = append(union, c.task.Types[id].Objects...)
	}
	slices.Sort(union)
	return c.addType(name, slices.Compact(union))
}

// describeType says what type a term is declared with.
func (c *checker) describeType(t Term) string {
	var ids []int
	if t.IsVariable() {
		ids = []int{c.scope.slots[t.Slot()].Type}
	} else {
		ids = c.objectTypes[t]
	}
	if len(ids) == 0 {
		return `it is declared without a type, so its type is "object"`
	}
	const shown = 5
	var names []string
	for _, id := range ids[:min(len(ids), shown)] {
		names = append(names, quote(c.task.Types[id].Name))
	}
	return "its type is " + strings.Join(slices.Compact(names), " and ")
}

// overlap reports whether two types share an object. An empty type gets the
// benefit of the doubt.
func (c *checker) overlap(a, b int) bool {
	answer, ok := c.compatible[[2]int{a, b}]
	if !ok {
		x, y := &c.task.Types[a], &c.task.Types[b]
		answer = len(x.Objects) == 0 || len(y.Objects) == 0 || slices.ContainsFunc(x.Objects, y.has)
		c.compatible[[2]int{a, b}] = answer
	}
	return answer
}

func (t *Type) has(o Object) bool {
	_, found := slices.BinarySearch(t.Objects, o)
	return found
}
