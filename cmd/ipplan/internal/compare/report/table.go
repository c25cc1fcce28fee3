package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

// table is what the formats for people share.
type table struct {
	Columns []column
	Cells   [][]string
}

type column struct {
	Name    string
	Numeric bool
}

// newTable returns a table without rows. A name that begins with > is of a numeric column.
func newTable(names ...string) *table {
	t := &table{}
	for _, name := range names {
		name, numeric := strings.CutPrefix(name, ">")
		t.Columns = append(t.Columns, column{name, numeric})
	}
	return t
}

func (t *table) add(cells ...string) {
	for i := range cells {
		cells[i] = Printable(cells[i])
	}
	t.Cells = append(t.Cells, cells)
}

func (t *table) header() []string {
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	return names
}

func (r *Report) runsTable() *table {
	t := newTable("task", "planner", "result", ">cost", ">actions", ">steps", ">first (s)", ">time (s)", ">memory (MiB)", "steps proven", "cost proven", "reason")
	for _, row := range r.Rows {
		t.add(row.Task, row.Planner, string(row.Result), figure(row.Cost, -1), figure(row.Actions, 0), figure(row.Steps, 0),
			figure(row.FirstSeconds, 2), figure(row.Seconds, 2), figure(mebibytes(row.PeakMemory), 0),
			yes(row.ProvenSteps), yes(row.ProvenCost), row.Reason)
	}
	return t
}

func (r *Report) totalsTable() *table {
	t := newTable("planner", ">cores", ">runs", ">solved", ">steps proven", ">cost proven", ">unsolvable", ">mean cost", ">mean steps")
	for i, total := range r.Totals {
		cores := ""
		if n := r.Planners[i].Cores; n > 0 {
			cores = strconv.Itoa(n)
		}
		t.add(total.Planner, cores, strconv.Itoa(total.Runs), strconv.Itoa(total.Solved),
			strconv.Itoa(total.ProvenSteps), strconv.Itoa(total.ProvenCost), strconv.Itoa(total.ProvenUnsolvable),
			figure(total.MeanCost, 2), figure(total.MeanSteps, 2))
	}
	return t
}

// notes says under which conditions the figures hold.
func (r *Report) notes() []string {
	time, memory := "no time limit", "no memory limit"
	if r.TimeLimit > 0 {
		time = cli.Number(r.TimeLimit) + " s"
	}
	if r.MemoryLimit > 0 {
		memory = figure(mebibytes(&r.MemoryLimit), 0) + " MiB"
	}
	notes := []string{
		fmt.Sprintf("Each run had %s and %s, with %s on a machine with %s.", time, memory, cli.Count(r.Jobs, "job"), cli.Count(r.Cores, "core")),
		fmt.Sprintf("Means are geometric, over %s solved by every planner that solved any.", cli.Count(r.Common, "task")),
	}
	if !r.Complete {
		notes = append(notes, fmt.Sprintf("Incomplete: %d of %d runs.", len(r.Rows), len(r.Tasks)*len(r.Planners)))
	}
	for _, warning := range r.Warnings {
		notes = append(notes, "Warning: "+Printable(warning)+".")
	}
	return notes
}

// figure formats a number, in full if decimals is -1, or nothing where there is none.
func figure[T int | float64](value *T, decimals int) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(float64(*value), 'f', decimals, 64)
}

func yes(holds bool) string {
	if holds {
		return "yes"
	}
	return ""
}

func mebibytes(bytes *int64) *float64 {
	if bytes == nil {
		return nil
	}
	return new(float64(*bytes) / (1 << 20))
}

// Printable replaces by spaces whatever could break a line or steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}
