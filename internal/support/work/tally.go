package work

import "sync/atomic"

// Tally is a meter that only adds up work. Several goroutines may share it.
type Tally struct {
	free
	total atomic.Int64
}

// Spend adds to the total, and never blocks.
func (t *Tally) Spend(u Units) { t.total.Add(int64(u)) }

// Total returns all the work so far.
func (t *Tally) Total() Units { return Units(t.total.Load()) }
