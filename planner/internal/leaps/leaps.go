// Package leaps finds a plan by clause learning on several horizons at once, with a branching
// rule that works back from the goals (Rintanen, "Planning as satisfiability: heuristics", AIJ 2012).
//
// A leap is a set of actions that all apply in one state, and can run in one fixed order: an
// ∃-step (Rintanen, Heljanko and Niemelä, AIJ 2006). It holds more than a step, whose actions
// must run in every order, so horizons are short. The package proves nothing.
package leaps

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

const (
	maxSize   = 1 << 20 // literals in the actions and rules
	sizeBytes = 100     // of the encoding, for each of those
	maxBytes  = 512 << 20
	maxLeaps  = 1000

	// Each horizon is that many times as long as the one before, and gets that share of its work.
	growth = 1.4
	share  = 0.6
	// startWork is counted against every horizon, so that the first is tried for a while before others are loaded.
	startWork = 2 * work.Millisecond
)

// fits reports whether a task is of the language that [Find] takes: without side constraints and recursive rules.
func fits(t *ground.Task) bool {
	return len(t.Limits) == 0 && !slices.ContainsFunc(t.Components, func(c ground.Component) bool { return c.Recursive })
}

// Find returns a sequence of actions that reaches the goal. It reports false if ctx
// ends, if the task does not fit or is too large, or if no horizon is left that memory allows.
func Find(ctx context.Context, t *ground.Task, seed uint64) ([]int, bool) {
	if t.Start().HoldsAll(t.Goal) {
		return nil, true
	}
	meter, size := work.Of(ctx), sizeOf(t)
	defer meter.Hold(0)
	meter.Spend(work.Units(10 * len(t.Actions)))
	if !fits(t) || size > maxSize || !meter.Hold(sizeBytes*size) {
		return nil, false
	}
	e := encode(ctx, t)
	if e == nil {
		return nil, false
	}
	l := ladder{encoding: e, fixedBytes: sizeBytes * size, width: math.MaxInt}
	for leaps := 1; leaps <= maxLeaps; leaps = max(leaps+1, int(growth*float64(leaps))) {
		l.horizons = append(l.horizons, &horizon{leaps: leaps})
	}
	return l.climb(ctx, rand.New(rand.NewPCG(seed, 0)))
}

func sizeOf(t *ground.Task) int64 {
	size := len(t.Facts)
	for i := range t.Actions {
		a := &t.Actions[i]
		size += 1 + len(a.Pre) + len(a.Effects)
		for _, effect := range a.Conditional {
			size += 2 + len(effect.When)
		}
	}
	for i := range t.Rules {
		size += 1 + len(t.Rules[i].Body)
	}
	return int64(size)
}

// ladder shares the work among the horizons. The last without a plan are the hardest
// to decide, and a somewhat longer one is often easy, so none waits for those before it.
type ladder struct {
	*encoding
	horizons   []*horizon // not refuted, shortest first
	width      int        // how many of them memory allows at once
	fixedBytes int64
}

func (l *ladder) climb(ctx context.Context, random *rand.Rand) ([]int, bool) {
	for len(l.horizons) > 0 && l.width > 0 && ctx.Err() == nil {
		at := l.next()
		if bytes := l.bytes(at); bytes > maxBytes || !work.Of(ctx).Hold(bytes) {
			l.narrow(at)
			continue
		}
		switch h := l.horizons[at]; h.advance(ctx, l.encoding, random) {
		case mip.Optimal:
			return l.sequence(h.solver, h.leaps), true
		case mip.Infeasible: // and so are the shorter ones, as a leap may be empty
			l.horizons = slices.Delete(l.horizons, 0, at+1)
		}
	}
	return nil, false
}

// next returns the horizon that is furthest behind its share.
func (l *ladder) next() (at int) {
	least, due := math.Inf(1), 1.0
	for i, h := range l.horizons[:min(len(l.horizons), l.width)] {
		spent := startWork + loadWork*work.Units(l.variables(h.leaps))
		if h.solver != nil {
			spent += h.solver.Work()
		}
		if progress := float64(spent) / due; progress < least {
			at, least = i, progress
		}
		due *= share
	}
	return at
}

// loadWork is about what it takes to load one variable.
const loadWork = 100

// bytes returns the memory that a horizon's turn takes, with those that are loaded.
func (l *ladder) bytes(turn int) int64 {
	bytes := l.fixedBytes
	for i, h := range l.horizons {
		if h.solver != nil {
			bytes += h.solver.Bytes()
		} else if i == turn {
			bytes += l.pattern.Bytes(l.variables(h.leaps))
		}
	}
	return bytes
}

// narrow gives up the longest of the horizons that are loaded or have their turn.
func (l *ladder) narrow(turn int) {
	l.width = turn
	for i, h := range l.horizons {
		if h.solver != nil {
			l.width = max(l.width, i)
		}
	}
	l.horizons[l.width] = &horizon{leaps: l.horizons[l.width].leaps}
}
