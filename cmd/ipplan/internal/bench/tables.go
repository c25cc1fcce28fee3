package bench

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"

	"github.com/ipplan/ipplan/planner"
)

func runsCSV(rows []Row) []byte {
	records := [][]string{{
		"planner", "brokers", "change_percent", "max_degree", "balanced", "seed", "status", "stop", "seconds", "best_seconds",
		"steps", "actions", "memory_mib", "ground_actions", "horizon", "variables", "constraints", "reason",
		"steps_bound", "actions_bound",
	}}
	for _, r := range rows {
		steps, actions := "", ""
		if r.Solved {
			steps, actions = strconv.Itoa(r.Steps), strconv.Itoa(r.Actions)
		}
		records = append(records, []string{
			r.Planner, strconv.Itoa(r.Size), percent(r.ChangeRatio), strconv.Itoa(r.MaxDegree), strconv.FormatBool(r.Balanced),
			strconv.FormatInt(r.Seed, 10), r.Status, r.Stop, measured(r.Seconds, 4), measured(r.BestSeconds, 4), steps, actions,
			measured(r.mebibytes(), 1), measured(r.Model.GroundActions, 0), measured(r.Model.Horizon, 0),
			measured(r.Model.Variables, 0), measured(r.Model.Constraints, 0), r.Reason, measured(r.StepsBound, 0), measured(r.ActionsBound, 0),
		})
	}
	return encodeCSV(records)
}

// tableCSV gives each planner's mean memory, and the mean size of its last model over the runs that built one.
func (c *Config) tableCSV(rows []Row) []byte {
	records := [][]string{{
		"planner", "runs", "solved", "memory_mib", "ground_actions", "variables", "constraints",
		"paper_memory_mb", "paper_actions", "paper_variables", "paper_constraints",
	}}
	for _, planner := range c.Planners {
		runs := rowsOf(rows, planner, point{c.Size, c.Ratio})
		meanOf := func(value func(Row) float64) string {
			return measured(mean(slices.DeleteFunc(slices.Clone(runs), func(r Row) bool { return value(r) == 0 }), value), 0)
		}
		record := []string{
			planner, strconv.Itoa(len(runs)), count(runs, func(r Row) bool { return r.Solved }), meanOf(Row.mebibytes),
			meanOf(func(r Row) float64 { return float64(r.Model.GroundActions) }),
			meanOf(func(r Row) float64 { return float64(r.Model.Variables) }),
			meanOf(func(r Row) float64 { return float64(r.Model.Constraints) }),
		}
		var published [4]float64
		if c.Size == PaperSize && c.Ratio == PaperRatio {
			published = paperTable[planner]
		}
		for _, figure := range published {
			record = append(record, measured(figure, 0))
		}
		records = append(records, record)
	}
	return encodeCSV(records)
}

// proofsCSV says, for each point and planner, how many runs have proven what, and how far the means are from their bounds.
func (c *Config) proofsCSV(rows []Row) []byte {
	records := [][]string{{
		"planner", "brokers", "change_percent", "runs", "solved", "steps_proven", "optimal", "optimal_pruned",
		"steps", "steps_bound", "actions", "actions_bound", "paper",
	}}
	for _, p := range c.points() {
		for _, name := range c.Planners {
			runs := rowsOf(rows, name, p)
			meanOf := func(value func(Row) int) string {
				return measured(c.meanIfSolved(runs, func(r Row) float64 { return float64(value(r)) }), 1)
			}
			records = append(records, []string{
				name, strconv.Itoa(p.size), percent(p.ratio), strconv.Itoa(len(runs)),
				count(runs, func(r Row) bool { return r.Solved }),
				count(runs, func(r Row) bool { return r.Solved && r.Steps == r.StepsBound }),
				count(runs, func(r Row) bool { return r.Status == string(planner.Optimal) }),
				count(runs, func(r Row) bool { return r.Status == string(planner.OptimalPruned) }),
				meanOf(func(r Row) int { return r.Steps }), meanOf(func(r Row) int { return r.StepsBound }),
				meanOf(func(r Row) int { return r.Actions }), meanOf(func(r Row) int { return r.ActionsBound }), inThePaper(name, p),
			})
		}
	}
	return encodeCSV(records)
}

func count(rows []Row, counts func(Row) bool) string {
	return strconv.Itoa(len(rows) - len(slices.DeleteFunc(slices.Clone(rows), counts)))
}

func (r Row) mebibytes() float64 { return float64(r.Memory) / (1 << 20) }

// measured formats a measurement, or nothing where there is none.
func measured[T int | float64](value T, decimals int) string {
	if !(value > 0) {
		return ""
	}
	return strconv.FormatFloat(float64(value), 'f', decimals, 64)
}

func percent(ratio float64) string { return strconv.FormatFloat(100*ratio, 'g', 6, 64) }

func encodeCSV(records [][]string) []byte {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(records) // a buffer does not fail
	return out.Bytes()
}
