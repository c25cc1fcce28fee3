package width

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// weighingWork is how much work passes between looks at the memory.
	weighingWork = 100 * work.Microsecond
	// memoryStep is how much a search grows before it asks again.
	memoryStep = 1 << 20
)

// whileGranted returns a context that ends when its meter refuses the memory that bytes reports.
// It looks wherever work is counted, as one state alone may have too many successors or derived atoms.
func whileGranted(ctx context.Context, bytes func() int64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	before := bytes()
	return work.With(ctx, &weighing{Meter: work.Of(ctx), bytes: bytes, refuse: cancel, before: before, allowed: before}), cancel
}

type weighing struct {
	work.Meter
	bytes  func() int64
	refuse func()
	done   work.Units // since the last look
	// before is the memory from earlier runs, which the meter knows as the process's.
	before, allowed int64
}

func (w *weighing) Spend(u work.Units) {
	w.Meter.Spend(u)
	w.done += u
	if w.done < weighingWork {
		return
	}
	w.done = 0
	bytes := w.bytes()
	if bytes <= w.allowed {
		return
	}
	w.allowed = bytes + memoryStep
	// Half as much again is for the copy that a growing slice makes.
	if granted := w.Hold(w.allowed + bytes/2 - w.before); !granted {
		w.refuse()
	}
}
