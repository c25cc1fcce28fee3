// Package table splits text into rows of cells, whether a person typed it or a
// spreadsheet saved it. It finds the separator by itself: tabs, semicolons,
// commas, bars or else spaces.
//
// encoding/csv cannot serve here: it has no runs of spaces for a separator and
// no comments at the end of a line.
package table

import (
	"fmt"
	"strings"
)

// Error is a fault at a line of a file.
type Error struct {
	Line    int // 0 if unknown
	Message string
}

// Error returns the message without the line.
func (e *Error) Error() string { return e.Message }

// Errorf returns an [*Error].
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Sprintf(format, args...)}
}

// Row is a line that has at least one cell with text. Its last cell is not empty.
type Row struct {
	Line  int
	Cells []string
	// Rest is what follows the cells: a comment or, where spaces separate, text
	// that starts with a curly bracket, a semicolon or a comma.
	Rest string
}

// Cell returns the cell in a column, which is empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Table is the rows of a text, without comments, blank rows or a blank margin on the left.
type Table struct {
	Rows []Row
	// Spaced says that spaces separate the cells, so that a name may have been cut in two.
	Spaced bool
	// Literal has the cells that are in quotes beside a word that is not, so that the quotes mean something.
	Literal map[string]bool
}

// Parse splits decoded text. A comment starts with # or // at the start of a
// line, or with a # that has a space on both sides. A cell may be in double
// quotes, inside which "" is a quote.
func Parse(text string) (*Table, error) {
	if first, rest, _ := strings.Cut(text, "\n"); len(first) == len("sep=;") && strings.EqualFold(first[:4], "sep=") {
		return Split("\n"+rest, first[4]) // Excel's declaration
	}
	return Split(text, detectSeparator(text))
}

// Split is [Parse] with a given separator. A space stands for any run of spaces and tabs.
func Split(text string, separator byte) (*Table, error) {
	t := &Table{Spaced: separator == ' ', Literal: map[string]bool{}}
	t.Rows = make([]Row, 0, min(strings.Count(text, "\n")+1, len(text)/8)) // not one for each of many blank lines
	s := scanner{text: text, line: 1, separator: separator, literal: t.Literal, spacedNames: map[string]bool{}}
	for s.text != "" {
		row, err := s.row()
		if err != nil {
			return nil, err
		}
		if len(row.Cells) > 0 {
			t.Rows = append(t.Rows, row)
		}
	}
	t.dropMargin()
	return t, nil
}

// dropMargin removes the leading columns that are empty in every row.
func (t *Table) dropMargin() {
	margin := -1
	for _, row := range t.Rows {
		blank := 0
		for row.Cells[blank] == "" {
			blank++
		}
		if margin < 0 || blank < margin {
			margin = blank
		}
	}
	for i := range t.Rows {
		t.Rows[i].Cells = t.Rows[i].Cells[margin:]
	}
}

// detectSeparator returns the separator that splits the most lines, if that is
// half of those that have several cells under any separator, and otherwise a space.
// A line that repeats a cell from above, as a leaf's row of an adjacency list does, has no say.
func detectSeparator(text string) byte {
	const candidates, sample = "\t;,|", 200
	var splits [len(candidates)]int
	lines, cells := 0, map[string]bool{}
	for line := range strings.Lines(text) {
		line = unquoted(strings.TrimSpace(line))
		if IsComment(line) {
			continue
		}
		line, _, _ = strings.Cut(line, " # ")
		line, _, _ = strings.Cut(line, "\t#")
		line, _, _ = strings.Cut(line, " {") // the attributes that NetworkX writes
		line = strings.Trim(line, candidates+" ")
		if !strings.ContainsAny(line, candidates+" ") || cells[line] {
			continue
		}
		for i := range splits {
			if strings.IndexByte(line, candidates[i]) < 0 {
				continue
			}
			splits[i]++
			for cell := range strings.SplitSeq(line, candidates[i:i+1]) {
				cells[strings.TrimSpace(cell)] = !strings.ContainsAny(cell, candidates)
			}
		}
		lines++
		if lines == sample {
			break
		}
	}
	best := 0
	for i, n := range splits {
		if n > splits[best] {
			best = i
		}
	}
	if splits[best] == 0 || 2*splits[best] < lines {
		return ' '
	}
	return candidates[best]
}

// unquoted returns a line with a letter in place of each quoted part.
func unquoted(line string) string {
	if !strings.Contains(line, `"`) {
		return line
	}
	parts := strings.Split(line, `"`)
	for i := 1; i < len(parts)-1; i += 2 {
		parts[i] = "q"
	}
	return strings.Join(parts, "")
}

// IsComment reports whether a line, without its indentation, is a comment.
func IsComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//")
}
