// Package agent connects a broker to the deployer. A broker implements [Host]
// and calls [Run]; package agenttest checks such an implementation.
package agent

import (
	"context"

	"github.com/ipplan/ipplan/overlay"
)

// Host is a broker whose links can be changed while it runs.
//
// Start comes first. After it, each change gets one Prepare and then one Finish.
// The other methods may be called at any time.
type Host interface {
	// Contact says how other brokers reach this one. It never changes.
	Contact() overlay.Contact

	// Parallel says what the broker can do at once. It never changes. If it is
	// false, a change has one action, and begins after the one before has finished.
	// If it is true, a change may have several shifts, and changes of shifts
	// that share no link may overlap. A step then takes about as long as one shift.
	Parallel() bool

	// Start gives the broker its place. From then on it keeps links to its
	// neighbours, whom it finds through the directory. It must not block.
	Start(place overlay.Place, directory Directory)

	// Prepare returns nil once the broker can go either way without losing a
	// message. The change's other brokers are told at about the same time. For a
	// shift, each stops sending to the others and holds what it would have sent,
	// and what is under way among them arrives. Prepare fails when ctx ends.
	Prepare(ctx context.Context, change overlay.Change) error

	// Finish carries the change out or forgets it, and sends what was held.
	// Commit is true only if Prepare has succeeded on all of the change's
	// brokers. They get the same outcome, but at different times.
	Finish(change overlay.Change, commit bool)

	// Report gives the broker's state and traffic. It is called often.
	Report() overlay.Report
}

// Directory finds a running broker.
type Directory func(ctx context.Context, broker string) (overlay.Contact, error)
