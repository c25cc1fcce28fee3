package highs

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"
)

// mailbox carries news from the thread inside HiGHS to the caller of Solve, and
// the request to stop the other way. Neither side ever waits for the other.
type mailbox struct {
	c    *capi
	vars int
	stop atomic.Bool
	wake chan struct{} // holds a token while there is news

	mu        sync.Mutex
	solutions [][]float64
	bound     float64
}

func newMailbox(c *capi, vars int) *mailbox {
	return &mailbox{c: c, vars: vars, wake: make(chan struct{}, 1), bound: math.Inf(-1)}
}

// take returns the solutions posted since the last call, and the highest bound.
func (b *mailbox) take() (solutions [][]float64, bound float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	solutions, b.solutions = b.solutions, nil
	return solutions, b.bound
}

// handle runs inside HiGHS. The fields of out are fetched by name, because
// their layout changes between releases; in begins with the interrupt flag.
func (b *mailbox) handle(kind int32, out, in unsafe.Pointer) {
	if kind == onImprovingSolution {
		if values := b.c.callbackItem(out, "mip_solution"); values != nil {
			b.postSolution(slices.Clone(unsafe.Slice(values, b.vars)))
		}
		return
	}
	if kind == onMIPInterrupt {
		if bound := b.c.callbackItem(out, "mip_dual_bound"); bound != nil {
			b.postBound(*bound)
		}
	}
	if in != nil && b.stop.Load() {
		*(*int32)(in) = 1
	}
}

func (b *mailbox) postSolution(values []float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.solutions = append(b.solutions, values)
	b.signal()
}

func (b *mailbox) postBound(bound float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if bound > b.bound && !math.IsInf(bound, 1) {
		b.bound = bound
		b.signal()
	}
}

func (b *mailbox) signal() {
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

// C may hold no Go pointer, so the callback's user data is a key into this table.
var (
	mailboxes   sync.Map // uintptr to *mailbox
	lastMailbox atomic.Uintptr
)

// callback returns the one C function that serves all solves: a process can
// make only so many callbacks, and can never free one.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind, _ uintptr, out, in unsafe.Pointer, key uintptr) uintptr {
		if b, ok := mailboxes.Load(key); ok {
			b.(*mailbox).handle(int32(kind), out, in)
		}
		return 0
	})
})

// attach routes the callbacks of h to the mailbox, until detach is called.
func (b *mailbox) attach(h instance, integer bool) (detach func(), ok bool) {
	key := lastMailbox.Add(1)
	mailboxes.Store(key, b)
	kinds := []int32{onSimplexInterrupt, onIPMInterrupt}
	if integer {
		kinds = []int32{onImprovingSolution, onMIPInterrupt}
	}
	ok = b.c.setCallback(h, callback(), key) != callFailed
	for _, kind := range kinds {
		ok = ok && b.c.startCallback(h, kind) != callFailed
	}
	return func() { mailboxes.Delete(key) }, ok
}
