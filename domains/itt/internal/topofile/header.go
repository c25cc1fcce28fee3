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
	find := func(spell func(string) string, x, y string) bool {
		a = slices.IndexFunc(row.Cells, func(cell string) bool { return spell(cell) == x })
		b = slices.IndexFunc(row.Cells, func(cell string) bool { return spell(cell) == y })
		return a >= 0 && b >= 0
	}
	for _, pair := range endTitles {
		if find(bareTitle, pair[0], pair[1]) {
			return min(a, b), max(a, b), true
		}
	}
	for _, noun := range nouns {
		for _, pair := range [][2]string{{"1", "2"}, {"a", "b"}, {"i", "j"}, {"", "neighbour"}, {"", "neighbor"}, {"", "peer"}, {"", "parent"}} {
			if len(pair[1]) > 1 && find(title, noun, pair[1]) {
				return min(a, b), max(a, b), true
			}
			if find(title, noun+pair[0], noun+pair[1]) && len(below) > 0 && !anyAlike(below, row.Cells[a]) {
				return min(a, b), max(a, b), true
			}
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
