package topofile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

var (
	// networkXBanner is among the comments that NetworkX puts above an adjacency list, and above no edge list.
	networkXBanner = regexp.MustCompile(`(?m)^# GMT \w{3} \w{3} `)
	adjacencyNote  = regexp.MustCompile(`(?im)^\s*(?:#|//)\s*adjacency[ -]list\b`)

	adjacencyExtensions = []string{".adjlist", ".adj"}
	edgeListExtensions  = []string{".edgelist", ".edges", ".ncol"}
)

// arrows may stand between the two names of a link.
var arrows = []string{"-", "--", "->", "<->", "-->", "–", "—", "→", "↔"}

// The two ways to settle how the columns after the second are read.
const (
	adjacencyLine = `start the file with the line "# adjacency list"`
	adjacencyFix  = "if this is an adjacency list, " + adjacencyLine
	edgeListFix   = `give every column a title, as in "source,target,kind"`
)

// parseRows reads the formats that are rows of cells: edge lists and adjacency lists.
func parseRows(extension, text string) (*Graph, error) {
	t, err := table.Parse(text)
	if graph, err := readHeaded(text, t); graph != nil || err != nil {
		return graph, err
	}
	if err != nil {
		return nil, err
	}
	start := text[:min(len(text), sniffed)]
	banner := networkXBanner.MatchString(start)
	if graph, ok := readMultiline(t.Rows, banner); ok {
		return graph, nil
	}
	if !banner && isMatrix(t.Rows) {
		return nil, adjacencyMatrix.refusal()
	}
	l := findLayout(t.Rows)
	rows, err := l.ends(t.Spaced)
	if err != nil {
		return nil, err
	}

	var choice reading
	switch {
	case l.listsNeighbours():
		choice, err = asAdjacency, checkOneNameACell(rows)
	case banner, adjacencyNote.MatchString(start), slices.Contains(adjacencyExtensions, extension):
		choice = asAdjacency
		if chooseReading(rows) == asLinks && widest(rows) > 2 && !banner { // the word is often used for a list of weighted links
			choice = likelyLinks
		}
	default:
		choice = chooseReading(rows)
		if cut := checkNoNameIsCut(rows); cut != nil && t.Spaced && !listsEveryBroker(rows) {
			err = cut
		}
		if slices.Contains(edgeListExtensions, extension) && !slices.ContainsFunc(furtherCells(rows), isWord) {
			choice = asLinks
		}
	}
	if err != nil {
		return nil, err
	}
	graph, err := readAs(choice, rows, l, t.Literal)
	if err != nil {
		return nil, err
	}
	l.warnOfUnread(graph, rows)
	return graph, nil
}

// readAs reads rows in the way that has been chosen, and says what is uncertain about it.
func readAs(choice reading, rows []table.Row, l layout, literal map[string]bool) (*Graph, error) {
	wide := firstWideRow(rows)
	third := wide.Cell(2)
	var graph *Graph
	var err error
	switch choice {
	case ambiguous:
		return nil, table.Errorf(wide.Line, "%q may be a neighbour of %q or a note on the link; %s, and otherwise %s",
			third, wide.Cell(0), adjacencyFix, edgeListFix)
	case asAdjacency, likelyAdjacency:
		graph, err = readAdjacency(rows)
	default:
		graph, err = readLinks(rows, l, literal)
	}
	if err != nil {
		return nil, err
	}
	switch choice {
	case likelyAdjacency:
		graph.Hint = "; the file was read as an adjacency list, and if it is none, " + edgeListFix
		graph.warnf(wide.Line, `the file is read as an adjacency list, so %q is a neighbour of %q; `+
			`to confirm that, start it with the line "# adjacency list"`, third, wide.Cell(0))
	case likelyLinks:
		graph.warnf(wide.Line, "the cells after a link's two brokers, such as %q, are ignored; %s, and otherwise %s", third, adjacencyFix, edgeListFix)
	}
	return graph, nil
}

// ends returns the rows with the two ends first and then the loose cells, without the columns that have other titles.
func (l layout) ends(spaced bool) ([]table.Row, error) {
	rows := make([]table.Row, 0, len(l.rows))
	for _, row := range l.rows {
		if slices.Equal(row.Cells, l.titles) { // two exports, one after the other
			continue
		}
		if spaced && len(row.Cells) > 2 && slices.Contains(arrows, row.Cells[1]) {
			row.Cells = slices.Concat(row.Cells[:1], row.Cells[2:])
		}
		if spaced && l.titles != nil && len(row.Cells) > len(l.titles) && !l.listsNeighbours() {
			return nil, nameIsCut(row, len(l.titles))
		}
		if l.a == 0 && l.b == 1 && len(row.Cells) == 2 { // the usual row needs no copy
			rows = append(rows, row)
			continue
		}
		cells := []string{row.Cell(l.a), row.Cell(l.b)}
		if cells[0] == "" && cells[1] == "" {
			return nil, table.Errorf(row.Line, "the row has no broker in columns %d and %d", l.a+1, l.b+1)
		}
		for column, cell := range row.Cells {
			if cell == "" || !l.isLoose(column) {
				continue
			}
			if linkData.MatchString(cell) {
				break
			}
			cells = append(cells, cell)
		}
		row.Cells = cells
		rows = append(rows, row)
	}
	return rows, nil
}

// checkNoNameIsCut refuses a third word, since "New York Boston" is more likely two brokers than three.
func checkNoNameIsCut(rows []table.Row) error {
	for _, row := range rows {
		if third := row.Cell(2); third != "" && !isNumeric(third) {
			return nameIsCut(row, 2)
		}
	}
	return nil
}

func nameIsCut(row table.Row, column int) error {
	return table.Errorf(row.Line, "expected two brokers, but %q follows; put a name with spaces in double quotes, "+
		"or separate the columns with commas; %s", row.Cells[column], adjacencyFix)
}

// checkOneNameACell refuses a neighbour that may be a list of them, unless some row gives its neighbours a cell each.
func checkOneNameACell(rows []table.Row) error {
	if widest(rows) > 2 {
		return nil
	}
	heads := namesIn(rows, 0)
	for _, row := range rows {
		for _, cell := range row.Cells[1:] {
			if strings.ContainsAny(cell, " ,;|[") && !heads.has(cell) {
				return table.Errorf(row.Line, "%q may be one broker or several; give each neighbour in an adjacency list "+
					"a cell of its own, or give this broker a row of its own", cell)
			}
		}
	}
	return nil
}
