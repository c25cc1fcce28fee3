package itt

import (
	"context"
	"errors"
	"math"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/memory"
)

const (
	// firstTries is how many descents may fail, as they can under a limit, before the general planner takes over.
	firstTries = 20
	// bytesPerBroker is about what the descent takes, and later the replay.
	bytesPerBroker = 300
)

// descend posts the first plan. If that does not fit in memory then no ground task does, and it ends the run.
func (r *run) descend(ctx context.Context, w *portfolio.Worker) {
	o, room := r.options.Planner, int64(math.MaxInt64)
	if o.MemoryLimit > 0 {
		room = o.MemoryLimit - memory.InUse() - bytesPerBroker*int64(r.core.N)
	}
	plan, err := rewire.First(ctx, &r.core, uint64(o.Seed), firstTries, room)
	switch {
	case err == nil:
		r.first.Store(&plan)
		r.offer(w.Author, plan)
	case errors.Is(err, rewire.ErrTooLarge):
		r.board.End(memory.ErrLimit)
	}
}
