package pddl

import "context"

// poller lets an inner loop ask cheaply whether its context has ended.
type poller struct {
	ctx   context.Context
	calls uint32
	err   error // the context's cause, once seen
}

// cancelled looks at the context on the first call and then once in a while.
func (p *poller) cancelled() bool {
	if p.calls%1024 == 0 && p.err == nil {
		p.err = context.Cause(p.ctx)
	}
	p.calls++
	return p.err != nil
}
