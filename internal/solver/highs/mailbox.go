package highs

import (
	"math"
	"slices"
	"unsafe"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// mailbox carries news from the thread inside HiGHS to the caller of Solve.
// HiGHS stands still until the caller has dealt with each piece. So a scheduler
// can pause it, and the caller hears the same news in every run.
type mailbox struct {
	c     *capi
	vars  int
	pace  pace
	news  chan news
	dealt chan struct{}
	gone  chan struct{} // closed once Solve has returned, which tells HiGHS to stop

	// These belong to HiGHS's thread, until it has given its verdict.
	bound    float64
	progress progress
	told     work.Units
}

type news struct {
	solution []float64 // nil without a new one
	bound    float64
	work     work.Units // since the last news
}

// newsWork is how much work is news by itself.
const newsWork = 2 * work.Millisecond

func newMailbox(c *capi, m *mip.Model, o mip.Options) *mailbox {
	return &mailbox{
		c: c, vars: m.NumVars(), pace: paceOf(m, o), bound: math.Inf(-1),
		news: make(chan news), dealt: make(chan struct{}, 1), gone: make(chan struct{}),
	}
}

func (b *mailbox) isGone() bool {
	select {
	case <-b.gone:
		return true
	default:
		return false
	}
}

// untold is the work that the caller has not heard of.
func (b *mailbox) untold() work.Units { return max(b.pace.work(b.progress)-b.told, 0) }

// handle runs inside HiGHS. The fields of out are fetched by name, because
// their layout changes between releases; in begins with the interrupt flag.
func (b *mailbox) handle(kind int32, out, in unsafe.Pointer) {
	if kind == onImprovingSolution {
		if values := (*float64)(b.c.callbackItem(out, "mip_solution")); values != nil {
			b.post(slices.Clone(unsafe.Slice(values, b.vars)))
		}
		return
	}
	rose := false
	if kind == onMIPInterrupt {
		b.progress.polls++
		if nodes := (*int64)(b.c.callbackItem(out, "mip_node_count")); nodes != nil && *nodes == 0 {
			b.progress.rounds++
		}
		if iterations := (*int64)(b.c.callbackItem(out, "mip_total_lp_iterations")); iterations != nil {
			b.progress.iterations = *iterations
		}
		if bound := (*float64)(b.c.callbackItem(out, "mip_dual_bound")); bound != nil && *bound > b.bound && !math.IsInf(*bound, 1) {
			b.bound, rose = *bound, true
		}
	} else {
		b.progress.iterations++
	}
	if rose || b.untold() >= newsWork {
		b.post(nil)
	}
	if in != nil && b.isGone() {
		*(*int32)(in) = 1
	}
}

// post returns when the caller has dealt with the news, or is gone.
func (b *mailbox) post(solution []float64) {
	n := news{solution, b.bound, b.untold()}
	b.told += n.work
	select {
	case b.news <- n:
	case <-b.gone:
	}
	select {
	case <-b.dealt:
	case <-b.gone:
	}
}

// attach routes the callbacks of h to the mailbox, until detach is called.
func (b *mailbox) attach(h instance, integer bool) (detach func(), ok bool) {
	if integer {
		return b.c.attach(h, b, onImprovingSolution, onMIPInterrupt)
	}
	return b.c.attach(h, b, onSimplexInterrupt, onIPMInterrupt)
}
