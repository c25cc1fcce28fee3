package scheduler

import (
	"runtime/debug"
	"sync"

	"github.com/ipplan/ipplan/internal/support/memory"
)

// unknownMemory is the limit where the machine does not tell its own.
const unknownMemory = 8 << 30

// budget shares out four fifths of the memory limit. The rest is for what no job
// declares. A job that is refused ends its search, and so leaves room for the others.
type budget struct {
	total int64
	base  int64 // what the process had before any job

	mu   sync.Mutex
	held int64 // by all jobs
}

func newBudget(limit int64) *budget {
	if machine := memory.Available(); limit == 0 || 0 < machine && machine < limit {
		limit = machine
	}
	if limit == 0 {
		limit = unknownMemory
	}
	return &budget{total: limit / 5 * 4, base: memory.Used()}
}

// room returns the most that a job may hold in all, given what it holds now.
func (b *budget) room(own int64) int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.roomLocked(own)
}

// roomLocked goes by what the others have declared, or by what the process has, whichever is more.
func (b *budget) roomLocked(own int64) int64 {
	return max(b.total-max(b.base+b.held, memory.Used())+own, 1<<20)
}

// change reports whether a job may go from holding one amount to another, and notes it if so.
func (b *budget) change(from, to int64) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if to > from && to > 1<<20 && to > b.roomLocked(from) {
		debug.FreeOSMemory() // garbage may be all that is in the way
		if to > b.roomLocked(from) {
			return false
		}
	}
	b.held += to - from
	return true
}

// reclaim returns the memory of a job that has ended to the system, if it was much.
func (b *budget) reclaim(peak int64) {
	if peak > b.total/4 {
		debug.FreeOSMemory()
	}
}
