// Package await has the two kinds of waiting that anytime planners share.
package await

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"time"
)

// Go runs a worker, and returns the function that waits for it. If the worker
// panics, fail is given that as an internal error.
func Go(fail func(error), worker func()) (wait func()) {
	var group sync.WaitGroup
	group.Go(func() {
		defer func() {
			if p := recover(); p != nil {
				fail(fmt.Errorf("internal error: %v\n%s", p, debug.Stack()))
			}
		}()
		worker()
	})
	return group.Wait
}

// Deadline waits for ctx to end if its deadline is at hand. A solver that keeps
// its own clock may stop just before it, and that is still running out of time.
func Deadline(ctx context.Context) {
	if deadline, limited := ctx.Deadline(); limited && time.Until(deadline) < 50*time.Millisecond {
		<-ctx.Done()
	}
}
