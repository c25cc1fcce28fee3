package routing

import (
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// rest lets all happen that can.
func (w *world) rest() {
	for range 100_000 {
		if events := w.enabled(); len(events) > 0 {
			events[w.random.IntN(len(events))]()
		} else if i := slices.IndexFunc(w.ends, func(e *end) bool { return e.stalled }); i >= 0 {
			w.ends[i].stalled = false
		} else if i := slices.IndexFunc(w.decisions, func(d *decision) bool { return !d.decided }); i >= 0 && w.lossy {
			w.decisions[i].decided = true // by its timeout
		} else {
			return
		}
	}
	w.failf("the overlay never comes to rest")
}

// play runs some actions under traffic, and checks all that must hold.
func (w *world) play(actions int) {
	anySite := func() *site { return w.sites[w.random.IntN(len(w.sites))] }
	w.rest()
	for range 4 {
		w.subscribe(anySite())
	}
	w.rest()
	for range 60 * actions {
		switch events, n := w.enabled(), w.random.IntN(100); {
		case n < 5 && len(w.decisions) < actions:
			w.issue()
		case n < 20:
			w.publish(anySite(), w.random.IntN(classes))
		case n < 23:
			w.subscribe(anySite())
		case n < 24 && len(w.clients) > 0:
			w.unsubscribe(w.clients[w.random.IntN(len(w.clients))])
		case len(events) > 0:
			events[w.random.IntN(len(events))]()
		}
	}
	w.rest()
	w.checkDeliveries(0, func(from, to *site) bool { return !w.lossy || w.victim != nil && w.spared(from, to) })
	for _, d := range w.decisions {
		if !d.decided || !d.committed && w.faultAt < 0 {
			w.failf("%s %s has not happened", d.ID, d)
		}
	}
	w.checkRecovery()
}

// spared reports whether two brokers have always been on the same side of the victim, with the same others.
func (w *world) spared(from, to *site) bool {
	var first []string
	for _, places := range w.history {
		side := []string{from.name}
		for i := 0; i < len(side); i++ {
			for _, peer := range places[side[i][0]-'a'].Neighbours {
				if peer != w.victim.name && !slices.Contains(side, peer) {
					side = append(side, peer)
				}
			}
		}
		if slices.Sort(side); first == nil {
			first = side
		}
		if !slices.Equal(side, first) {
			return false
		}
	}
	return from != w.victim && slices.Contains(first, to.name)
}

func (w *world) checkDeliveries(from int, owed func(from, to *site) bool) {
	for i, c := range w.clients {
		if !c.ended && !c.welcomed {
			w.failf("subscriber %d was never welcomed", i+1)
		}
		for _, n := range w.log[max(from, c.from):] {
			if !c.ended && c.wants(n) && !c.got[n.Index] && owed(w.site(n.From), c.site) {
				w.failf("subscriber %d at %s lacks %v", i+1, c.site.name, n)
			}
		}
	}
}

// checkRecovery wants the store's links, every route in order, and nothing left over.
func (w *world) checkRecovery() {
	from := len(w.log)
	for _, s := range w.sites {
		if got := s.node.Report().Connected; len(s.jobs) > 0 || s.node.Member() != s.place.Member || !slices.Equal(got, s.place.Neighbours) {
			w.failf("%s has the links %v and %d jobs, and the store says %v", s.name, got, len(s.jobs), s.place)
		}
		for class := range classes {
			w.publish(s, class)
		}
	}
	w.rest()
	w.checkDeliveries(from, func(_, _ *site) bool { return true })
	for _, c := range w.clients {
		w.unsubscribe(c)
	}
	w.rest()
	for _, s := range w.sites {
		if n := s.node; len(n.table.byID)+len(n.table.byKey)+len(n.offered) > 0 || len(n.hops) != len(n.links) || len(n.changes) > 0 {
			w.failf("%s keeps %d subscriptions, %d offers and %d connections", s.name, len(n.table.byID), len(n.offered), len(n.hops))
		}
	}
}

func (w *world) report(t *testing.T, seed uint64) {
	t.Helper()
	if len(w.faults) > 0 {
		t.Fatalf("seed %d, fault %d at moment %d: %s\n%s", seed, w.fault, w.faultAt, w.faults[0], strings.Join(w.trace, "\n"))
	}
}

func TestActionsLoseNothing(t *testing.T) {
	t.Parallel()
	committed, joint, overlaps := 0, 0, 0
	for seed := range tasktest.Seeds(300) {
		w := newWorld(seed)
		w.play(12)
		w.report(t, seed)
		committed, overlaps = committed+len(w.decisions), overlaps+w.overlaps
		for _, d := range w.decisions {
			joint += len(d.Actions) - 1
		}
	}
	if committed < 1000 || joint < 100 || overlaps < 100 {
		t.Errorf("only %d changes have run, with %d further shifts and %d overlaps", committed, joint, overlaps)
	}
}

// A stall or a timeout may lose nothing. A broken link or a crash may lose what is
// under way across it, but repeats and reorders nothing, and the overlay recovers.
func TestAFaultAtEveryMessage(t *testing.T) {
	t.Parallel()
	runs := 0
	for seed := range tasktest.Seeds(6) {
		clean := newWorld(seed)
		clean.play(4)
		for moment := range clean.moments {
			for kind := range faultKinds {
				w := newWorld(seed)
				w.fault, w.faultAt = kind, moment
				w.play(4)
				w.report(t, seed)
				runs++
			}
		}
	}
	if runs < 1000 {
		t.Errorf("only %d faults were tried", runs)
	}
}
