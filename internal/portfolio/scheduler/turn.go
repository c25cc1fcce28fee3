package scheduler

import (
	"context"
	"sync"
	"time"

	"github.com/ipplan/ipplan/internal/support/work"
)

// turn is a job's side of the scheduler, and the meter of its context.
type turn struct {
	Job
	*scheduler
	index  int
	resume chan struct{}

	// These belong to the scheduler's goroutine.
	started bool
	until   func() bool

	// These belong to the job's.
	counted    work.Units
	began      time.Time
	offCore    func()
	held, peak int64
}

type turnKey struct{}

func (t *turn) context() context.Context {
	return work.With(context.WithValue(t.ctx, turnKey{}, t), t)
}

func (t *turn) run() {
	t.begin()
	t.Run(t.context())
	t.Hold(0)
	t.memory.reclaim(t.peak)
	t.end(yield{ended: true})
}

// begin waits for a core.
func (t *turn) begin() {
	select {
	case <-t.resume:
	case <-t.ctx.Done():
	}
	t.counted, t.began, t.offCore = 0, time.Now(), func() {}
	if t.OnCore != nil {
		t.offCore = t.OnCore()
	}
}

// end gives the core back.
func (t *turn) end(y yield) {
	t.offCore()
	y.job, y.counted, y.took = t.index, t.counted, work.Units(time.Since(t.began))
	select {
	case t.yields <- y:
	case <-t.ctx.Done():
	}
}

func (t *turn) Spend(u work.Units) {
	t.counted += u
	if t.counted >= slice && t.ctx.Err() == nil {
		t.end(yield{})
		t.begin()
	}
}

func (t *turn) Hold(bytes int64) bool {
	if !t.memory.change(t.held, bytes) {
		return false
	}
	t.held, t.peak = bytes, max(t.peak, bytes)
	return true
}

func (t *turn) Room() int64 { return t.memory.room(t.held) }

// Await gives up a job's core until a condition holds, and reports whether ctx
// goes on. The condition is checked on another goroutine, between slices.
func Await(ctx context.Context, condition func() bool) bool {
	if ctx.Err() == nil && !condition() {
		t := ctx.Value(turnKey{}).(*turn)
		t.end(yield{until: func() bool { return ctx.Err() != nil || condition() }})
		t.begin()
	}
	return ctx.Err() == nil
}

// Cores returns how many cores a job may use for the present: its own, and the idle ones.
func Cores(ctx context.Context) int {
	t := ctx.Value(turnKey{}).(*turn)
	return 1 + t.Cores - max(int(t.busy.Load()), 1)
}

// Once is [sync.OnceValue] for jobs. The first to ask builds the value in its own
// slices, and to the end even if its context ends. The others wait without
// a core, and get the zero value if theirs ends.
func Once[T any](build func(context.Context) T) func(context.Context) T {
	var (
		first sync.Mutex // locked for good by the builder
		built = make(chan struct{})
		value T
	)
	isBuilt := func() bool {
		select {
		case <-built:
			return true
		default:
			return false
		}
	}
	return func(ctx context.Context) T {
		builds := first.TryLock()
		if builds {
			t := ctx.Value(turnKey{}).(*turn)
			value = build(t.context())
			close(built)
		}
		Await(ctx, isBuilt)
		if !isBuilt() {
			var zero T
			return zero
		}
		return value
	}
}
