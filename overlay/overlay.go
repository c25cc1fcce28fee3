// Package overlay holds the terms in which a plan is carried out on a live tree
// of publish/subscribe brokers. Its subpackages do the work:
//
//	store    the coordination store: ZooKeeper, or one in memory
//	deploy   writes a plan to the store and issues its actions, step by step
//	agent    sits in each broker, and has it carry out those actions
//	broker   a content-based broker that hosts an agent
//	client   publishes and subscribes at such a broker
//	manager  evaluates traffic, plans and deploys, once a period
//	demo     all of them in one process, under a measured workload
//
// The store holds the one true topology. Each broker of a change gets ready for
// either outcome and votes; the last vote changes the links of all of them in
// the same atomic write. Until then anyone may abort the change. So a change
// happens on all of its brokers or on none, whoever crashes when.
package overlay

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/internal/support/quoting"
)

// Operation is a kind of [Action].
type Operation string

// The operations, on the brokers i, j and k.
const (
	Shift  Operation = "shift"  // replaces the link i-j with i-k, given j-k
	Append Operation = "append" // adds i as a leaf of j
	Detach Operation = "detach" // removes i, a leaf of j
)

// Action is one action of a plan.
type Action struct {
	Operation Operation `json:"operation"`
	// Brokers are i and j, and for a shift k.
	Brokers []string `json:"brokers"`
}

// String returns the action as a plan has it.
func (a Action) String() string { return quoting.Action(string(a.Operation), a.Brokers) }

// Place is one broker's view of the topology.
type Place struct {
	// Member is false for a broker that has yet to be appended, or has been detached.
	Member     bool     `json:"member"`
	Neighbours []string `json:"neighbours"` // sorted
}

// After returns the place that an action leaves to one of its brokers, or says
// why that broker cannot take part. If all of them can, the result is a tree.
func (a Action) After(broker string, before Place) (Place, error) {
	role := slices.Index(a.Brokers, broker)
	arity := map[Operation]int{Shift: 3, Append: 2, Detach: 2}[a.Operation]
	if role < 0 || len(a.Brokers) != arity || len(slices.Compact(slices.Sorted(slices.Values(a.Brokers)))) != arity {
		return before, fmt.Errorf("%s is no action of %q", a, broker)
	}
	joins, leaves := a.Operation == Append && role == 0, a.Operation == Detach && role == 0
	switch {
	case joins && before.Member:
		return before, fmt.Errorf("%q is in the overlay already", broker)
	case !joins && !before.Member:
		return before, fmt.Errorf("%q is not in the overlay", broker)
	case leaves && len(before.Neighbours) != 1:
		return before, fmt.Errorf("%q is no leaf", broker)
	}
	for _, peer := range a.Needs(broker) {
		if !slices.Contains(before.Neighbours, peer) {
			return before, fmt.Errorf("%q has no link to %q", broker, peer)
		}
	}
	after := Place{Member: !leaves, Neighbours: []string{}}
	for _, peer := range before.Neighbours {
		if peer != a.Loses(broker) {
			after.Neighbours = append(after.Neighbours, peer)
		}
	}
	if peer := a.Gains(broker); peer != "" {
		at, linked := slices.BinarySearch(after.Neighbours, peer)
		if linked {
			return before, fmt.Errorf("%q has a link to %q already", broker, peer)
		}
		after.Neighbours = slices.Insert(after.Neighbours, at, peer)
	}
	return after, nil
}

// Needs returns the neighbours of a broker whose links the action relies on.
func (a Action) Needs(broker string) []string {
	switch {
	case a.Operation == Append:
		return nil
	case broker == a.Brokers[1]:
		return slices.Delete(slices.Clone(a.Brokers), 1, 2)
	}
	return []string{a.Brokers[1]}
}

// Gains returns the neighbour that the action gives a broker, or "".
func (a Action) Gains(broker string) string {
	if a.Operation == Detach {
		return ""
	}
	return otherEnd(a.Brokers[0], a.Brokers[len(a.Brokers)-1], broker)
}

// Loses returns the neighbour that the action takes from a broker, or "".
func (a Action) Loses(broker string) string {
	if a.Operation == Append {
		return ""
	}
	return otherEnd(a.Brokers[0], a.Brokers[1], broker)
}

func otherEnd(x, y, broker string) string {
	switch broker {
	case x:
		return y
	case y:
		return x
	}
	return ""
}

// Contact is how other brokers reach a broker.
type Contact struct {
	Address string `json:"address"`
	// Key is a secret by which brokers can tell each other from clients. It is
	// as private as the store is.
	Key string `json:"key,omitempty"`
}

// Report is what a broker says of itself.
type Report struct {
	// Connected lists the neighbours to which it has a working link, sorted.
	Connected   []string `json:"connected"`
	Subscribers int      `json:"subscribers"`
	// Published counts its own clients' publications since it started.
	Published int64 `json:"published"`
	// Received counts those that a subscriber of its own wanted, by the broker
	// at which they were published.
	Received map[string]int64 `json:"received"`
}
