package topofile

import (
	"slices"
	"strings"
	"unicode"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

// headerRows is how far down a header may stand, below a title and notes.
const headerRows = 8

// endTitles are the titles of the two columns of a link, as [title] spells them.
var endTitles = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"},
	{"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"parent", "child"},
	{"start", "end"}, {"head", "tail"}, {"upstream", "downstream"}, {"von", "nach"}, {"quelle", "ziel"},
}

// nouns are words for a broker, which a title may have around it: "source broker", "node 1".
var nouns = []string{"broker", "node", "host", "vertex", "endpoint", "server", "site", "end"}

// listTitles head the columns of an adjacency list that follow the first.
var listTitles = []string{"neighbours", "neighbors", "peers", "children", "targets", "adjacent", "adjacency", "connections", "links"}

// layout says which cells of a table are the ends of links.
type layout struct {
	above  []table.Row // a title and notes
	titles []string    // nil without a header
	rows   []table.Row
	a, b   int // the columns of the ends, in ascending order
}

// findLayout looks for a header. A row is none if it, or a title above it,
// names a broker of the rows below.
func findLayout(rows []table.Row) layout {
	for i, row := range rows[:min(len(rows), headerRows)] {
		if a, b, ok := endColumns(row, rows[i+1:]); ok && !recur(rows[:i+1], rows[i+1:], a, b) {
			return layout{above: rows[:i], titles: row.Cells, rows: rows[i+1:], a: a, b: b}
		}
	}
	if len(rows) > 1 && numbersNeighbours(rows[0].Cells) && !sharesACell(rows[0], rows[1:]) {
		return layout{titles: rows[0].Cells, rows: rows[1:], b: 1}
	}
	// Whatever the language, words above nothing but numbers are a header.
	if len(rows) > 2 && len(rows[0].Cells) == 2 && !slices.ContainsFunc(rows[0].Cells, isNumeric) &&
		!slices.ContainsFunc(rows[1:], func(row table.Row) bool { return !isNumeric(row.Cell(0)) || !isNumeric(row.Cell(1)) }) {
		return layout{titles: rows[0].Cells, rows: rows[1:], b: 1}
	}
	return layout{rows: rows, b: 1}
}

// recur reports whether a name in columns a and b of top is below too, there or
// in the first column, other than in a repetition of top's last row.
func recur(top, below []table.Row, a, b int) bool {
	names := map[string]bool{}
	for _, row := range top {
		names[row.Cell(a)], names[row.Cell(b)] = true, true
	}
	delete(names, "")
	return slices.ContainsFunc(below, func(row table.Row) bool {
		return (names[row.Cell(0)] || names[row.Cell(a)] || names[row.Cell(b)]) && !slices.Equal(row.Cells, top[len(top)-1].Cells)
	})
}

// sharesACell reports whether one of some rows has a cell of top.
func sharesACell(top table.Row, rows []table.Row) bool {
	cells := nameSet{}
	for _, cell := range top.Cells {
		cells.add(cell)
	}
	delete(cells, "")
	return slices.ContainsFunc(rows, func(row table.Row) bool { return slices.ContainsFunc(row.Cells, cells.has) })
}

// listsNeighbours reports whether the header is that of an adjacency list.
func (l layout) listsNeighbours() bool {
	return l.titles != nil && (slices.Contains(listTitles, title(l.titles[l.b])) || l.a == 0 && numbersNeighbours(l.titles))
}

// numbersNeighbours reports whether titles are like "broker,peer1,peer2".
func numbersNeighbours(titles []string) bool {
	if len(titles) < 3 || !slices.Contains(nouns, title(titles[0])) && !slices.Contains([]string{"parent", "source"}, title(titles[0])) {
		return false
	}
	stem := titleStem(titles[1])
	return stem != "" && title(titles[1]) == stem+"1" && title(titles[2]) == stem+"2"
}

// isLoose reports whether a column beside the two ends may hold further
// neighbours: it has no title, or that of the second end with another number.
func (l layout) isLoose(column int) bool {
	switch {
	case column <= l.b:
		return false
	case column >= len(l.titles) || l.titles[column] == "":
		return true
	}
	return titleStem(l.titles[column]) == titleStem(l.titles[l.b])
}

func titleStem(cell string) string { return strings.TrimRightFunc(title(cell), unicode.IsDigit) }

// title returns a cell's letters and digits in lower case.
func title(cell string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
}

// bareTitle is [title] without a word for a broker, so that "From broker" is "from".
func bareTitle(cell string) string {
	t := title(cell)
	for _, noun := range append([]string{"id", "name"}, nouns...) {
		if t != noun {
			t = strings.TrimSuffix(strings.TrimPrefix(t, noun), noun)
		}
	}
	return t
}

// endColumns returns the columns that a row names as the ends of links.
// Titles such as "node1" could be brokers, so they count only above rows without the like.
func endColumns(row table.Row, below []table.Row) (a, b int, ok bool) {
	find := func(spell func(string) string, x, y string) (a, b int, ok bool) {
		a = slices.IndexFunc(row.Cells, func(cell string) bool { return spell(cell) == x })
		b = slices.IndexFunc(row.Cells, func(cell string) bool { return spell(cell) == y })
		return a, b, a >= 0 && b >= 0
	}
	for _, pair := range endTitles {
		if a, b, ok := find(bareTitle, pair[0], pair[1]); ok {
			return min(a, b), max(a, b), true
		}
	}
	for _, noun := range nouns {
		for _, pair := range [][2]string{{"1", "2"}, {"a", "b"}, {"i", "j"}, {"", "neighbour"}, {"", "neighbor"}, {"", "peer"}, {"", "parent"}} {
			if a, b, ok := find(title, noun, pair[1]); ok && len(pair[1]) > 1 {
				return min(a, b), max(a, b), true
			}
			if a, b, ok := find(title, noun+pair[0], noun+pair[1]); ok && len(below) > 0 && !anyAlike(below, row.Cells[a]) {
				return min(a, b), max(a, b), true
			}
		}
	}
	return ownerColumns(row, below)
}

// ownerColumns is [endColumns] for a table with a row for each broker, which gives its parent or its neighbours.
func ownerColumns(row table.Row, below []table.Row) (a, b int, ok bool) {
	other := slices.IndexFunc(row.Cells, func(cell string) bool { return bareTitle(cell) == "parent" })
	if other < 0 {
		other = slices.IndexFunc(row.Cells, func(cell string) bool {
			return slices.Contains(listTitles, title(cell)) || slices.Contains([]string{"neighbour", "neighbor", "child", "peer"}, titleStem(cell))
		})
	}
	if other < 0 || len(below) == 0 {
		return 0, 0, false
	}
	for _, word := range slices.Concat([]string{"id"}, nouns, []string{"name", "parent", "source"}) {
		own := slices.IndexFunc(row.Cells, func(cell string) bool {
			return slices.Contains([]string{word, word + "id", word + "name"}, title(cell))
		})
		if own >= 0 && own != other {
			return min(own, other), max(own, other), true
		}
	}
	return 0, 0, false
}

// anyAlike reports whether a cell of rows differs from name only from its last character on.
func anyAlike(rows []table.Row, name string) bool {
	stem := name[:len(name)-1]
	return slices.ContainsFunc(rows, func(row table.Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.HasPrefix(cell, stem) })
	})
}

// isNumeric reports whether a cell starts like a number, as "12", "-0.5" and "10ms" do.
func isNumeric(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.")
	return cell != "" && '0' <= cell[0] && cell[0] <= '9'
}
