// Package report presents a comparison: as text, JSON, CSV, Markdown and HTML.
// Names and reasons come from users and from other programs, so each format
// keeps them from being read as anything but text.
package report

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare"
)

// Report is a comparison, whole or in part. Its fields are the keys of the JSON.
type Report struct {
	Version  int      `json:"version"`
	ExitCode cli.Exit `json:"exit_code"`
	Complete bool     `json:"complete"`

	TimeLimit   float64 `json:"time_limit"`   // seconds
	MemoryLimit int64   `json:"memory_limit"` // bytes
	Jobs        int     `json:"jobs"`
	Cores       int     `json:"machine_cores"`

	Planners []compare.Planner `json:"planners"`
	Tasks    []compare.Task    `json:"tasks"`
	Rows     []compare.Row     `json:"rows"`
	Totals   []Total           `json:"totals"`
	// Common counts the tasks that the means cover: those solved by every planner that solved any.
	Common   int      `json:"common_tasks"`
	Warnings []string `json:"warnings"`
}

// Total sums up one planner. The means are geometric.
type Total struct {
	Planner   string   `json:"planner"`
	Runs      int      `json:"runs"`
	Solved    int      `json:"solved"`
	Proven    int      `json:"proven"` // optimal or unsolvable
	MeanCost  *float64 `json:"mean_cost"`
	MeanSteps *float64 `json:"mean_steps"`

	ProvenSteps      int `json:"proven_steps"`
	ProvenCost       int `json:"proven_cost"`
	ProvenUnsolvable int `json:"proven_unsolvable"`
}

func (t *Total) countProofs(row compare.Row) {
	if row.Proven != "" {
		t.Proven++
	}
	if row.ProvenSteps {
		t.ProvenSteps++
	}
	if row.ProvenCost {
		t.ProvenCost++
	}
	if row.Proven == compare.NoSolution {
		t.ProvenUnsolvable++
	}
}

// New returns the report of the rows so far.
func New(c *compare.Config, rows []compare.Row) *Report {
	r := &Report{
		Version: cli.JSONVersion, Complete: len(rows) == c.Runs(),
		TimeLimit: c.Time.Seconds(), MemoryLimit: c.Memory, Jobs: max(1, c.Jobs), Cores: runtime.NumCPU(),
		Planners: c.Planners, Tasks: c.Tasks, Rows: slices.Clone(rows), Warnings: []string{},
	}
	if !r.Complete {
		r.ExitCode = cli.ExitOutOfTime
	}
	solved := r.solvedByTask()
	r.dropRefuted(solved)
	r.total(solved)
	return r
}

// dropRefuted takes away each proof that a valid plan contradicts, with a warning.
func (r *Report) dropRefuted(solved map[string][]compare.Row) {
	for i := range r.Rows {
		row := &r.Rows[i]
		var refuters []string
		for _, other := range solved[row.Task] {
			if refutes(other, *row) {
				refuters = append(refuters, other.Planner)
				r.Warnings = append(r.Warnings, fmt.Sprintf("%s: the plan of %s contradicts the proof of %s", row.Task, other.Planner, row.Planner))
			}
		}
		if refuters != nil {
			row.DropProof("the plan of " + refuters[0] + " contradicts it")
		}
	}
}

func (r *Report) solvedByTask() map[string][]compare.Row {
	solved := map[string][]compare.Row{}
	for _, row := range r.Rows {
		if row.Result == compare.Solved {
			solved[row.Task] = append(solved[row.Task], row)
		}
	}
	return solved
}

// refutes reports whether a solved row is better than another's proof allows.
func refutes(solved, proof compare.Row) bool {
	switch proof.Proven {
	case compare.LowestCost:
		return *solved.Cost < *proof.Cost
	case compare.FewestSteps:
		return *solved.Steps < *proof.Steps || *solved.Steps == *proof.Steps && *solved.Cost < *proof.Cost
	case compare.NoSolution:
		return true
	}
	return proof.ProvenSteps && *solved.Steps < *proof.Steps
}

func (r *Report) total(solved map[string][]compare.Row) {
	solvers := map[string]bool{}
	for _, row := range r.Rows {
		if row.Result == compare.Solved {
			solvers[row.Planner] = true
		}
	}
	// A zero would wipe out a geometric mean, so a task with a plan of cost 0 or less is left out.
	common := map[string]bool{}
	for task, rows := range solved {
		if len(rows) == len(solvers) && lowest(rows, cost) > 0 {
			common[task] = true
		}
	}
	r.Common = len(common)
	for _, p := range r.Planners {
		t := Total{Planner: p.Name}
		var logCost, logSteps float64
		for _, row := range r.rowsOf(p.Name) {
			t.Runs++
			t.countProofs(row)
			if row.Result != compare.Solved {
				continue
			}
			t.Solved++
			if common[row.Task] {
				logCost, logSteps = logCost+math.Log(cost(row)), logSteps+math.Log(steps(row))
			}
		}
		if n := float64(r.Common); n > 0 && t.Solved > 0 {
			mean := func(logs float64) *float64 { return new(math.Round(math.Exp(logs/n)*1e6) / 1e6) }
			t.MeanCost, t.MeanSteps = mean(logCost), mean(logSteps)
		}
		r.Totals = append(r.Totals, t)
	}
}

func (r *Report) rowsOf(planner string) (rows []compare.Row) {
	for _, row := range r.Rows {
		if row.Planner == planner {
			rows = append(rows, row)
		}
	}
	return rows
}

// cost and steps measure a solved row.
func cost(row compare.Row) float64  { return *row.Cost }
func steps(row compare.Row) float64 { return float64(*row.Steps) }

func lowest(solved []compare.Row, measure func(compare.Row) float64) float64 {
	least := math.Inf(1)
	for _, row := range solved {
		least = min(least, measure(row))
	}
	return least
}
