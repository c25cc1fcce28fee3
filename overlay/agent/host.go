// Package agent connects a broker to the deployer. A broker implements [Host]
// and calls [Run]; package agenttest checks such an implementation.
package agent

import (
	"context"

	"github.com/ipplan/ipplan/overlay"
)

// Host is a broker whose links can be changed while it runs.
//
// Start comes first. After it, each action gets one Prepare and one Finish, and
// the next begins only then. Contact and Report may be called at any time.
type Host interface {
	// Contact says how other brokers reach this one. It never changes.
	Contact() overlay.Contact

	// Start gives the broker its place. From then on it keeps links to its
	// neighbours, whom it finds through the directory. It must not block.
	Start(place overlay.Place, directory Directory)

	// Prepare returns nil once the broker can go either way without losing a
	// message. The action's other brokers are told at about the same time. For a
	// shift, each stops sending to the others and holds what it would have sent,
	// and what is under way among them arrives. Prepare fails when ctx ends.
	Prepare(ctx context.Context, action overlay.Action) error

	// Finish carries the action out or forgets it, and sends what was held.
	// Commit is true only if Prepare has succeeded on all of the action's
	// brokers. They get the same outcome, but at different times.
	Finish(action overlay.Action, commit bool)

	// Report gives the broker's state and traffic. It is called often.
	Report() overlay.Report
}

// Directory finds a running broker.
type Directory func(ctx context.Context, broker string) (overlay.Contact, error)
