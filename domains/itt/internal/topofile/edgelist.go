package topofile

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

// arrows may stand between the two names of a link.
var arrows = []string{"-", "--", "->", "<->", "-->", "–", "—", "→", "↔"}

// parseEdgeList reads a link a row, from the columns that a header names or else the first two.
func parseEdgeList(text string) ([]Entry, error) {
	t, err := table.Parse(text)
	if err != nil {
		return nil, err
	}
	header, rows, a, b := splitHeader(t.Rows)
	entries := make([]Entry, 0, len(rows))
	for _, row := range rows {
		if slices.Equal(row.Cells, header) { // two exports, one after the other
			continue
		}
		if t.Spaced && len(row.Cells) > 2 {
			if slices.Contains(arrows, row.Cells[1]) {
				row.Cells = slices.Delete(row.Cells, 1, 2)
			}
			if header == nil && len(row.Cells) > 2 && !isNumeric(row.Cells[2]) || header != nil && len(row.Cells) > len(header) {
				return nil, table.Errorf(row.Line, "expected two brokers, but %q follows; put a name with spaces in double quotes, "+
					"or separate the columns with commas", row.Cells[max(2, len(header))])
			}
		}
		switch x, y := row.Cell(a), row.Cell(b); {
		case x == "" && y == "":
			return nil, table.Errorf(row.Line, "the row has no broker in columns %d and %d", a+1, b+1)
		case x == "" || y == "":
			entries = append(entries, Entry{A: x + y, Lone: true, Line: row.Line})
		default:
			entries = append(entries, Entry{A: x, B: y, Line: row.Line})
		}
	}
	return entries, nil
}

// splitHeader returns the header, if any, the rows below it, and the columns of a link's ends.
// A row is no header if it, or a title above it, names a broker of the rows below.
func splitHeader(rows []table.Row) (header []string, body []table.Row, a, b int) {
	for i, row := range rows[:min(len(rows), headerRows)] {
		if a, b, ok := endColumns(row, rows[i+1:]); ok && !recur(rows[:i+1], rows[i+1:], a, b) {
			return row.Cells, rows[i+1:], a, b
		}
	}
	// Whatever the language, words above nothing but numbers are a header.
	if len(rows) > 2 && len(rows[0].Cells) == 2 && !slices.ContainsFunc(rows[0].Cells, isNumeric) &&
		!slices.ContainsFunc(rows[1:], func(row table.Row) bool { return !isNumeric(row.Cell(0)) || !isNumeric(row.Cell(1)) }) {
		return rows[0].Cells, rows[1:], 0, 1
	}
	return nil, rows, 0, 1
}

// recur reports whether a name in columns a and b of top is there below too,
// other than in a repetition of top's last row.
func recur(top, below []table.Row, a, b int) bool {
	names := map[string]bool{}
	for _, row := range top {
		names[row.Cell(a)], names[row.Cell(b)] = true, true
	}
	delete(names, "")
	return slices.ContainsFunc(below, func(row table.Row) bool {
		return (names[row.Cell(a)] || names[row.Cell(b)]) && !slices.Equal(row.Cells, top[len(top)-1].Cells)
	})
}
