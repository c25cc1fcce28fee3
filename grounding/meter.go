package grounding

import (
	"context"
	"fmt"
	"unsafe"

	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// About what the steps of grounding take.
const (
	tickWork    work.Units = 25  // to try one row in a join
	lookupWork  work.Units = 40  // to find or insert an atom
	itemWork    work.Units = 200 // to record a binding, or to make an action of it
	literalWork work.Units = 7   // to pass over a literal of the ground task
)

const (
	// pollWork is how much work passes between looks at the context.
	pollWork = 100 * work.Microsecond
	// memoryStep is how much the grounder grows before it asks again.
	memoryStep = 1 << 20

	actionBytes = int64(unsafe.Sizeof(Action{}))
	effectBytes = int64(unsafe.Sizeof(Effect{}))
	// objectBytes is for an object or a literal, and the copy that its slice makes in growing.
	objectBytes = 8
)

// stopped is cheap enough for inner loops: it looks at the context now and then.
func (g *grounder) stopped() bool {
	g.unspent += tickWork
	if g.unspent >= pollWork {
		return g.poll()
	}
	return g.err != nil
}

// poll reports the work and the memory so far to the meter, and whether grounding must stop.
func (g *grounder) poll() bool {
	meter := work.Of(g.ctx)
	meter.Spend(g.unspent)
	g.unspent = 0
	if g.ctx.Err() != nil {
		g.fail(context.Cause(g.ctx))
	}
	if g.err == nil && g.bytes >= g.held+memoryStep {
		g.held = g.bytes
		if granted := meter.Hold(g.held); !granted {
			g.fail(memory.ErrLimit)
		}
	}
	return g.err != nil
}

// chargePasses counts some passes over the literals of all actions.
func (g *grounder) chargePasses(n int) {
	for i := range g.task.Actions {
		g.unspent += literalWork * work.Units(n*g.task.Actions[i].size())
	}
}

func (a *Action) size() int { return 1 + len(a.Pre) + len(a.Effects) + 2*len(a.Conditional) }

func (g *grounder) fail(err error) {
	if g.err == nil {
		g.err = err
	}
}

// count charges one more ground item to the construct at pos.
func (g *grounder) count(what string, pos pddl.Position) {
	g.found++
	g.unspent += itemWork
	if g.found > g.options.MaxActions {
		g.fail(fmt.Errorf("%s: %w: %s takes it past the limit of %d ground actions and conditions",
			pos, ErrTooLarge, what, g.options.MaxActions))
	}
}
