package topofile

import (
	"maps"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

var (
	// missingWords are what databases, languages and people put for no value, in lower case.
	missingWords = []string{
		"null", "none", "nil", "nan", "n/a", "#n/a", "n.a.", "na", `\n`, "<na>", "<null>", "<nil>", "<none>",
		"(null)", "(none)", "[null]", "(blank)", "(empty)", "undefined", "-", "--", "---", "–", "—", "?", "∅",
	}
	// alsoNames are the spellings of those that are good names of places too.
	alsoNames = []string{"NA", "Na", "na", "Nan", "Nil"}
)

// IsMissing reports whether a cell is a usual way to write that there is no value.
func IsMissing(cell string) bool {
	return len(cell) <= len("undefined") && slices.Contains(missingWords, strings.ToLower(cell))
}

// linkEntries takes the first two cells of each row for a link or, if one is empty, a broker.
func linkEntries(rows []table.Row) []Entry {
	entries := make([]Entry, len(rows))
	for i, row := range rows {
		a, b := row.Cell(0), row.Cell(1)
		entries[i] = Entry{A: a, B: b, Line: row.Line}
		if a == "" || b == "" {
			entries[i] = Entry{A: a + b, Lone: true, Line: row.Line}
		}
	}
	return entries
}

// readLinks reads an edge list, and settles for each word such as NULL whether it is a broker.
func readLinks(rows []table.Row, l layout, literal map[string]bool) (*Graph, error) {
	g := &Graph{}
	parent := l.parentEnd()
	uses := map[string]*[2][]table.Row{} // the rows that have a word at each end
	for _, row := range rows {
		for end, cell := range row.Cells[:2] {
			if !isMissingEnd(cell, end == parent, literal) {
				continue
			}
			if uses[cell] == nil {
				uses[cell] = &[2][]table.Row{}
			}
			uses[cell][end] = append(uses[cell][end], row)
		}
	}
	for _, word := range slices.Sorted(maps.Keys(uses)) {
		if err := l.settleMissing(g, word, *uses[word], rows); err != nil {
			return nil, err
		}
	}
	g.Entries = linkEntries(rows)
	if parent >= 0 {
		warnOfRootWord(g, rows, parent)
	}
	if hasPackedNeighbours(rows) {
		g.Hint = "; if this is an adjacency list, give each name a cell of its own, and " + adjacencyLine
	}
	if len(rows) == 1 && g.Entries[0].Lone && isGraph6(g.Entries[0].A) {
		g.warnf(rows[0].Line, "%q is read as the name of the only broker; if it is graph6, write an edge list instead", g.Entries[0].A)
	}
	return g, nil
}

// isMissingEnd reports whether a cell may stand for no broker. Outside a column
// of parents, a word in literal does not: it has been put in quotes.
func isMissingEnd(cell string, isParent bool, literal map[string]bool) bool {
	if isParent {
		return IsMissing(cell) || cell == "-1"
	}
	return IsMissing(cell) && !literal[cell]
}

// warnOfRootWord tells of a parent such as "0" or "root" that has one child and
// no row. It is a good name, and also a usual mark for the root's lack of a parent.
func warnOfRootWord(g *Graph, rows []table.Row, parent int) {
	for _, word := range []string{"0", "root"} {
		isWord := func(cell string) bool { return title(cell) == word }
		children := slices.DeleteFunc(slices.Clone(rows), func(row table.Row) bool { return !isWord(row.Cells[parent]) })
		hasRow := slices.ContainsFunc(rows, func(row table.Row) bool { return isWord(row.Cells[1-parent]) })
		if len(children) == 1 && !hasRow {
			row := children[0]
			g.warnf(row.Line, "%q is read as a broker's name; if it means that %q has no parent, leave the cell empty", row.Cells[parent], row.Cells[1-parent])
		}
	}
}

// hasPackedNeighbours reports whether a cell seems to hold several names, as in
// `hub,"a,b"`: one of its later parts also starts a row.
func hasPackedNeighbours(rows []table.Row) bool {
	isSeparator := func(r rune) bool { return r == ' ' || r == ',' || r == ';' || r == '|' || r == ':' }
	hasSeparator := func(row table.Row) bool {
		return strings.ContainsFunc(row.Cells[0], isSeparator) || strings.ContainsFunc(row.Cells[1], isSeparator)
	}
	if !slices.ContainsFunc(rows, hasSeparator) {
		return false
	}
	heads, packed := nameSet{}, []string{}
	for _, row := range rows {
		parts := strings.FieldsFunc(row.Cells[0]+" "+row.Cells[1], isSeparator)
		if len(parts) > 0 {
			heads.add(parts[0])
		}
		if len(parts) > 2 {
			packed = append(packed, slices.DeleteFunc(parts[1:], func(part string) bool { return part == row.Cells[1] })...)
		}
	}
	ends := namesIn(rows, 1)
	return slices.ContainsFunc(packed, func(part string) bool { return heads.has(part) && !ends.has(part) })
}

// parentEnd returns which end the header calls the parent, or -1.
func (l layout) parentEnd() int {
	if l.titles == nil {
		return -1
	}
	return slices.IndexFunc([]int{l.a, l.b}, func(column int) bool {
		return slices.Contains([]string{"parent", "upstream"}, bareTitle(l.titles[column]))
	})
}

// settleMissing empties the cell of a word that stands for the root's lack of a parent.
// Otherwise it leaves the word to be a broker, or refuses it if it may well be none.
func (l layout) settleMissing(g *Graph, word string, uses [2][]table.Row, rows []table.Row) error {
	end := 0
	if len(uses[0]) == 0 {
		end = 1
	}
	first, parent := uses[end][0], l.parentEnd()
	partners := namesIn(uses[end], 1-end)
	ownRow := slices.ContainsFunc(uses[end], func(row table.Row) bool { return row.Cells[1-end] == "" })
	namesItsRow := parent == 1-end && !slices.Contains([]string{"child", "downstream"}, bareTitle(l.titles[[]int{l.a, l.b}[end]]))
	isChild := word == "-1" && namesIn(rows, 1-end).has(word)
	if ownRow || namesItsRow || isChild || len(uses[1-end]) > 0 {
		return nil
	}
	const fix = "if it is a broker, give it a row of its own, with the other cell empty"
	if end == parent && len(uses[end]) == 1 {
		g.warnf(first.Line, "%q is taken to mean that %q has no parent; %s", word, first.Cells[1-end], fix)
		first.Cells[end] = ""
		return nil
	}
	// A broker that lacks a parent, or children, has no other row that gives it one.
	otherRow := slices.ContainsFunc(rows, func(row table.Row) bool { return row.Cells[end] != word && partners.has(row.Cells[1-end]) })
	switch {
	case slices.Contains(alsoNames, word), otherRow && end != parent:
		g.warnf(first.Line, "%q is read as a broker's name; if it stands for a null value, leave the cell empty, and %s", word, fix)
		return nil
	case end == parent:
		return table.Errorf(uses[end][1].Line, "%q is a null parent here and on line %d, but a topology has one root; %s", word, first.Line, fix)
	}
	return table.Errorf(first.Line, "%q may be a broker or a null value; if it is null, leave the cell empty, and %s", word, fix)
}
