package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

// Text returns the tables for a terminal.
func (r *Report) Text() []byte {
	return []byte(r.runsTable().text() + "\n" + r.totalsTable().text() + "\n" + strings.Join(r.notes(), "\n") + "\n")
}

func (t *table) text() string {
	lines := slices.Concat([][]string{t.header()}, t.Cells)
	widths := make([]int, len(t.Columns))
	for _, cells := range lines {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var out strings.Builder
	for _, cells := range lines {
		line := ""
		for i, cell := range cells {
			if t.Columns[i].Numeric {
				line += fmt.Sprintf("%*s  ", widths[i], cell)
			} else {
				line += fmt.Sprintf("%-*s  ", widths[i], cell)
			}
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

// Markdown returns the totals, the notes and the runs.
func (r *Report) Markdown() []byte {
	return []byte(r.totalsTable().markdown() + "\n" + escape(strings.Join(r.notes(), "\n")) + "\n\n" + r.runsTable().markdown())
}

var markup = regexp.MustCompile("[\\\\`*_|<>&~$\\[\\]]")

func escape(text string) string { return markup.ReplaceAllString(text, `\$0`) }

func (t *table) markdown() string {
	rule := slices.Repeat([]string{"---"}, len(t.Columns))
	for i, c := range t.Columns {
		if c.Numeric {
			rule[i] = "---:"
		}
	}
	var out strings.Builder
	for _, cells := range slices.Concat([][]string{t.header(), rule}, t.Cells) {
		for _, cell := range cells {
			out.WriteString("| " + escape(cell) + " ")
		}
		out.WriteString("|\n")
	}
	return out.String()
}

// CSV returns a record for each run.
func (r *Report) CSV() []byte {
	records := [][]string{{
		"task", "planner", "result", "cost", "actions", "steps", "first_seconds", "best_seconds", "seconds", "memory_mib", "cores", "proven", "reason",
		"proven_steps", "proven_cost",
	}}
	for _, row := range r.Rows {
		records = append(records, []string{
			inert(row.Task), inert(row.Planner), string(row.Result), figure(row.Cost, -1), figure(row.Actions, 0), figure(row.Steps, 0),
			figure(row.FirstSeconds, 3), figure(row.BestSeconds, 3), figure(row.Seconds, 3), figure(mebibytes(row.PeakMemory), 1),
			figure(row.Cores, 0), string(row.Proven), inert(row.Reason),
			strconv.FormatBool(row.ProvenSteps), strconv.FormatBool(row.ProvenCost),
		})
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(records) // a buffer does not fail
	return out.Bytes()
}

// inert keeps a spreadsheet from reading a cell as a formula.
func inert(cell string) string {
	cell = Printable(cell)
	if strings.IndexAny(strings.TrimLeft(cell, " "), "=+-@") == 0 {
		return "'" + cell
	}
	return cell
}

// JSON returns the report as one object on one line.
func (r *Report) JSON() []byte {
	var out bytes.Buffer
	_ = cli.WriteJSON(&out, r) // every number is finite
	return out.Bytes()
}
