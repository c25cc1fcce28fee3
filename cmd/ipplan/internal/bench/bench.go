// Package bench reruns the paper's planning experiments: Figure 5, which varies
// the number of brokers and the change ratio, and Table I. Each run is a child
// process, so that its memory is its own and its failure is one row.
package bench

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
)

// Planners are the names of the contestants, in the order of the charts.
var Planners = []string{"naive", "all-paths", "each-path", "bfs", "default"}

// The fixed values of the paper's experiments.
const (
	PaperSize  = 60
	PaperRatio = 0.2
)

// Config says what to run.
type Config struct {
	// Program is the ipplan to run.
	Program  string
	Planners []string
	// Sizes are run at Ratio, and Ratios at Size. The table is for Size and Ratio.
	Sizes  []int
	Ratios []float64
	Size   int
	Ratio  float64
	// Seeds is the number of instances for each point.
	Seeds int

	Encoding    string // of the three integer programs
	TimeLimit   time.Duration
	MemoryLimit int64
	Threads     int
	// KeepGoing runs a planner even where it has solved no instance of an easier point.
	KeepGoing bool
}

// point is a kind of instance.
type point struct {
	size  int
	ratio float64
}

// points returns each point of the experiments once, easier ones first.
func (c *Config) points() []point {
	points := []point{{c.Size, c.Ratio}}
	for _, size := range c.Sizes {
		points = append(points, point{size, c.Ratio})
	}
	for _, ratio := range c.Ratios {
		points = append(points, point{c.Size, ratio})
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Or(cmp.Compare(a.size, b.size), cmp.Compare(a.ratio, b.ratio)) })
	return slices.Compact(points)
}

// Runs returns the number of rows that [Config.Run] will give.
func (c *Config) Runs() int { return len(c.points()) * len(c.Planners) * c.Seeds }

// workload returns a point's instance. Every six seeds go through the paper's
// degrees 5, 6 and 7, balanced and not.
func (p point) workload(seed int) itt.Workload {
	return itt.Workload{Size: p.size, ChangeRatio: p.ratio, MaxDegree: 5 + seed%3, Balanced: seed%2 == 0, Seed: int64(seed)}
}

// Run runs the experiments one at a time, and gives each row to record.
// It stops at the first error of record, and when ctx ends.
func (c *Config) Run(ctx context.Context, record func(Row) error) error {
	dir, err := os.MkdirTemp("", "ipplan-bench-")
	if err != nil {
		return fmt.Errorf("making a folder for the instances: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	failed := map[string][]point{}
	for _, p := range c.points() {
		for _, planner := range c.Planners {
			// The table's point is always run, for the size of the model.
			skip := !c.KeepGoing && p != point{c.Size, c.Ratio} &&
				slices.ContainsFunc(failed[planner], func(q point) bool { return q.size <= p.size && q.ratio <= p.ratio })
			solved := false
			for seed := range c.Seeds {
				row := Row{Workload: p.workload(seed), Planner: planner, Status: "skipped"}
				if !skip {
					if err := c.measure(ctx, dir, &row); err != nil {
						return err
					}
				}
				if err := record(row); err != nil {
					return err
				}
				solved = solved || row.Solved
			}
			if !solved {
				failed[planner] = append(failed[planner], p)
			}
		}
	}
	return nil
}
