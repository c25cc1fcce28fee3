package deploy

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// Bounds that keep each node small, and keep a change from timing out in the store's queue.
const (
	maxShifts    = 8   // in one change
	maxPerBroker = 16  // changes under way
	maxAtOnce    = 256 // likewise, in all
)

// chain is changes that run in order, each as its first action. It has more than one for a composite operation.
type chain []layout.Action

// schedule says which of a step's changes may begin.
type schedule struct {
	parallel map[string]bool
	waiting  []chain

	running int
	busy    map[string]int // changes at each broker; one that needs the broker alone counts as the most
	links   map[[2]string]bool
}

// newSchedule takes a step's pending actions. Shifts that keep the same link
// become one change, if their brokers are parallel.
func newSchedule(actions []layout.Action, parallel map[string]bool) *schedule {
	s := &schedule{parallel: parallel, busy: map[string]int{}, links: map[[2]string]bool{}}
	load, keeping := map[string]int{}, map[[2]string]*layout.Action{}
	for i, a := range actions {
		if a.Status != layout.Pending {
			continue
		}
		for _, b := range a.Brokers {
			load[b]++
		}
		composite := a.Follows || i+1 < len(actions) && actions[i+1].Follows
		joinable := !composite && a.Operation == overlay.Shift && !slices.ContainsFunc(a.Brokers, func(b string) bool { return !parallel[b] })
		switch first := keeping[a.Keeps()]; {
		case a.Follows && i > 0 && actions[i-1].Status == layout.Pending:
			s.waiting[len(s.waiting)-1] = append(s.waiting[len(s.waiting)-1], a)
		case joinable && first != nil && len(first.With) < maxShifts-1:
			first.With = append(first.With, a)
		default:
			s.waiting = append(s.waiting, chain{a})
			if joinable {
				keeping[a.Keeps()] = &s.waiting[len(s.waiting)-1][0]
			}
		}
	}
	// The busiest brokers come first, since the step lasts as long as they do.
	weight := func(c chain) (sum int) {
		for _, a := range c {
			for _, b := range a.Brokers {
				sum += load[b] * load[b]
			}
		}
		return sum
	}
	slices.SortStableFunc(s.waiting, func(x, y chain) int { return cmp.Compare(weight(y), weight(x)) })
	return s
}

// share is how much of a broker a change takes.
func (s *schedule) share(a layout.Action, broker string) int {
	if a.Operation == overlay.Shift && s.parallel[broker] {
		return 1
	}
	return maxPerBroker
}

// claim takes, or with -1 frees, the brokers and the kept link of a change.
// No other action of the step needs the links that it removes.
func (s *schedule) claim(a layout.Action, sign int) {
	for _, b := range a.AsChange().Brokers() {
		s.busy[b] += sign * s.share(a, b)
	}
	s.running, s.links[a.Keeps()] = s.running+sign, sign > 0 && a.Operation == overlay.Shift
}

// begin returns the chains whose first changes can begin now.
func (s *schedule) begin() (begun []chain) {
	s.waiting = slices.DeleteFunc(s.waiting, func(c chain) bool {
		if s.running == maxAtOnce || s.links[c[0].Keeps()] ||
			slices.ContainsFunc(c[0].AsChange().Brokers(), func(b string) bool { return s.busy[b]+s.share(c[0], b) > maxPerBroker }) {
			return false
		}
		s.claim(c[0], 1)
		begun = append(begun, c)
		return true
	})
	return begun
}

// end takes note that the first change of a chain has ended.
func (s *schedule) end(c chain) {
	s.claim(c[0], -1)
	if len(c) > 1 {
		s.waiting = slices.Insert(s.waiting, 0, c[1:])
	}
}
