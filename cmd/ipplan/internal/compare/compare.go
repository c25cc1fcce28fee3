// Package compare runs planners on the same tasks under the same limits, and
// measures their plans in the same way.
//
// Each run is a process group in a scratch folder of its own. No planner's word
// is taken for its plan: the plan is replayed, costed and scheduled here. What
// goes wrong in a run becomes its row, and the comparison goes on.
package compare

import (
	"context"
	"slices"
	"sync"
	"time"
)

// Config is a comparison to make.
type Config struct {
	Tasks    []Task
	Planners []Planner
	// Time and Memory, in bytes, limit each run; 0 is no limit.
	Time   time.Duration
	Memory int64
	// Jobs is how many cores the runs at one time may have together.
	// A planner with more cores than that runs alone.
	Jobs int
	// Finished, if set, gets each new row and all rows so far, one call at a time.
	Finished func(row Row, rows []Row)
}

// Runs returns the number of rows in a whole comparison.
func (c *Config) Runs() int { return len(c.Tasks) * len(c.Planners) }

// Run returns the rows by task and then by planner. If ctx ends first, it kills
// the runs under way and returns the rows that were finished.
func (c *Config) Run(ctx context.Context) []Row {
	var (
		running sync.WaitGroup
		mu      sync.Mutex
		rows    = []Row{}
		places  []int // of the rows, in the whole comparison
	)
	finish := func(place int, row Row) {
		mu.Lock()
		defer mu.Unlock()
		at, _ := slices.BinarySearch(places, place)
		places, rows = slices.Insert(places, at, place), slices.Insert(rows, at, row)
		if c.Finished != nil {
			c.Finished(row, slices.Clone(rows))
		}
	}
	busy := make(chan struct{}, max(1, c.Jobs))
	for place := range c.Runs() {
		task, p := c.Tasks[place/len(c.Planners)], &c.Planners[place%len(c.Planners)]
		cores := min(max(1, p.Cores), cap(busy))
		for range cores {
			busy <- struct{}{}
		}
		if ctx.Err() != nil {
			break
		}
		running.Go(func() {
			if row := c.measure(ctx, task, p); ctx.Err() == nil {
				finish(place, row)
			}
			for range cores {
				<-busy
			}
		})
	}
	running.Wait()
	return rows
}
