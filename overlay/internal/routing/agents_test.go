package routing

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/overlay"
)

// agent returns what a broker's agent can do next for a job, if anything.
func (w *world) agent(s *site, j *job) func() {
	switch j.phase {
	case commanded:
		return func() {
			w.tracef("%s begins %s", s.name, j.ID)
			var err error
			j.phase = preparing
			if j.begun, err = s.node.Begin(j.Change); j.begun == nil {
				w.failf("%s disagrees with the store: %v", s.name, err)
			}
			if err != nil {
				w.finish(s, j, false)
			} else if peer := Dials(j.Change, s.name); peer != "" {
				w.dial(s, peer, j.ID)
			}
		}
	case preparing:
		if prepared, err := j.begun.Prepared(); err != nil || j.decided {
			return func() { w.finish(s, j, false) }
		} else if prepared {
			return func() { w.vote(s, j) }
		}
	case voted:
		if j.decided {
			return func() { w.finish(s, j, j.committed) }
		}
	}
	return nil
}

// finish ends a job. Before its vote, that aborts the change.
func (w *world) finish(s *site, j *job, commit bool) {
	w.tracef("%s finishes %s: %t", s.name, j.ID, commit)
	s.node.Finish(j.ID, commit)
	j.decided, s.jobs = true, slices.DeleteFunc(s.jobs, func(x *job) bool { return x == j })
}

// vote comes after Prepare has returned, so it counts whatever happens to the links meanwhile.
func (w *world) vote(s *site, j *job) {
	first := j.Actions[0]
	if w.moment(s, w.site(first.Brokers[1]), nil); s.node == nil {
		return
	}
	w.tracef("%s votes for %s", s.name, j.ID)
	if j.phase, j.votes = voted, j.votes+1; j.votes < len(j.Brokers()) || j.decided {
		return
	}
	if j.decided, j.committed = true, true; first.Operation == overlay.Append {
		w.site(first.Brokers[0]).life++
	}
	for _, name := range j.Brokers() {
		w.site(name).place, _ = j.After(name, w.site(name).place)
	}
	w.remember()
}

// free reports whether a deployer could issue an action now.
func (w *world) free(a overlay.Action) bool {
	for _, name := range a.Brokers {
		s := w.site(name)
		if _, err := a.After(name, s.place); err != nil || s.node == nil {
			return false
		}
		for _, j := range s.jobs {
			for _, b := range j.Actions {
				theirs := append(Needs(j.Change, name), b.Gains(name))
				if a.Operation != overlay.Shift || b.Operation != overlay.Shift ||
					slices.ContainsFunc(append(a.Needs(name), a.Gains(name)), func(peer string) bool { return peer != "" && slices.Contains(theirs, peer) }) {
					return false
				}
			}
		}
	}
	return true
}

// issue commands some change that can begin, if there is one.
func (w *world) issue() {
	var options []overlay.Action
	consider := func(operation overlay.Operation, brokers ...string) {
		if a := (overlay.Action{Operation: operation, Brokers: brokers}); w.free(a) {
			options = append(options, a)
		}
	}
	for _, j := range w.sites {
		for _, i := range j.place.Neighbours {
			for _, k := range j.place.Neighbours {
				consider(overlay.Shift, i, j.name, k)
			}
		}
	}
	if len(options) == 0 || w.random.IntN(5) == 0 {
		options = nil
		for _, i := range w.sites {
			for _, j := range w.sites {
				consider(overlay.Append, i.name, j.name)
				consider(overlay.Detach, i.name, j.name)
			}
		}
	}
	if len(options) == 0 {
		return
	}
	w.random.Shuffle(len(options), func(x, y int) { options[x], options[y] = options[y], options[x] })
	d := &decision{Change: overlay.Change{ID: fmt.Sprint("#", len(w.decisions)), Actions: options[:1:1]}}
	for _, a := range options[1:] {
		if a.Operation == overlay.Shift && a.Keeps() == options[0].Keeps() && w.random.IntN(2) == 0 {
			d.Actions = append(d.Actions, a)
		}
	}
	w.decisions = append(w.decisions, d)
	w.tracef("issue %s %s", d.ID, d)
	for _, name := range d.Brokers() {
		s := w.site(name)
		if s.jobs = append(s.jobs, &job{decision: d}); len(s.jobs) > 1 {
			w.overlaps++
		}
	}
}
