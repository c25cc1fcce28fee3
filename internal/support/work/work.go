// Package work counts what a computation does and holds, so that a scheduler
// can share out cores and memory without looking at a clock.
//
// The meter travels in the context. A long loop fetches it once with [Of], and
// calls Spend wherever it looks at the context.
package work

import (
	"context"
	"math"
)

// Units measure work. One is about a nanosecond of a core, but they are
// counted and not timed, so that they are the same in every run.
type Units int64

// Amounts of work.
const (
	Microsecond Units = 1000
	Millisecond       = 1000 * Microsecond
	Second            = 1000 * Millisecond
)

// Meter is told of the work and the memory of one goroutine.
type Meter interface {
	// Spend counts work that has been done. It may block while others have their
	// turn, so the caller must hold no lock, and the context may have ended afterwards.
	Spend(Units)
	// Hold declares how many bytes the caller needs from now on, and reports whether it may have them.
	Hold(bytes int64) bool
	// Room returns about the most that Hold would grant.
	Room() int64
}

type key struct{}

// With returns a context whose work goes on a meter.
func With(ctx context.Context, m Meter) context.Context { return context.WithValue(ctx, key{}, m) }

// Of returns the meter of a context. Without one, work and memory are free.
func Of(ctx context.Context) Meter {
	if m, ok := ctx.Value(key{}).(Meter); ok {
		return m
	}
	return free{}
}

type free struct{}

func (free) Spend(Units)     {}
func (free) Hold(int64) bool { return true }
func (free) Room() int64     { return math.MaxInt64 }

// Limit returns a context that ends once that much work has been spent under it.
func Limit(ctx context.Context, most Units) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	return With(ctx, &limited{Of(ctx), most, cancel}), cancel
}

type limited struct {
	Meter
	left   Units
	cancel context.CancelFunc
}

func (l *limited) Spend(u Units) {
	l.left -= u
	if l.left < 0 {
		l.cancel()
	}
	l.Meter.Spend(u)
}

// Count returns a context, and the work that has been spent under it so far.
func Count(ctx context.Context) (context.Context, *Units) {
	c := &counted{Meter: Of(ctx)}
	return With(ctx, c), &c.spent
}

type counted struct {
	Meter
	spent Units
}

func (c *counted) Spend(u Units) {
	c.spent += u
	c.Meter.Spend(u)
}
