package highs

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/ebitengine/purego"
)

// handler takes the callbacks of one instance, inside HiGHS.
type handler interface {
	handle(kind int32, out, in unsafe.Pointer)
}

// C may hold no Go pointer, so the callback's user data is a key into this table.
var (
	handlers    sync.Map // uintptr to handler
	lastHandler atomic.Uintptr
)

// callback returns the one C function that serves all solves: a process can
// make only so many callbacks, and can never free one.
var callback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(kind, _ uintptr, out, in unsafe.Pointer, key uintptr) uintptr {
		if to, ok := handlers.Load(key); ok {
			to.(handler).handle(int32(kind), out, in)
		}
		return 0
	})
})

// attach routes some kinds of callbacks of h to a handler, until detach is called.
func (c *capi) attach(h instance, to handler, kinds ...int32) (detach func(), ok bool) {
	key := lastHandler.Add(1)
	handlers.Store(key, to)
	ok = c.setCallback(h, callback(), key) != callFailed
	for _, kind := range kinds {
		ok = ok && c.startCallback(h, kind) != callFailed
	}
	return func() { handlers.Delete(key) }, ok
}
