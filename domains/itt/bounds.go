package itt

import (
	"fmt"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/bound"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio/board"
)

// Bottleneck names what keeps every plan from having fewer than Steps.
type Bottleneck struct {
	Steps int   `json:"steps"`
	Cause Cause `json:"cause"`
	// Links are those that change and force the steps. It is empty for [BusyBroker].
	Links []ChangedLink `json:"links"`
	// Broker is set for [BusyBroker] alone.
	Broker string `json:"broker,omitempty"`
}

// Cause is the kind of a [Bottleneck].
type Cause string

// The causes.
const (
	// LongPath says that each of the links takes the steps by itself, whatever else changes.
	LongPath Cause = "path"
	// Interference says that the links get in each other's way, so that no plan with a step fewer changes them all.
	Interference Cause = "interference"
	// BusyBroker says that so many actions name the broker, and brokers are exclusive.
	BusyBroker Cause = "broker"
)

// ChangedLink is a link that only one of the topologies has.
type ChangedLink struct {
	Ends [2]string `json:"ends"`
	// New says that it is the goal's.
	New bool `json:"new"`
	// Path counts the links between its ends in the other topology, and Fixed those of them that both have.
	Path  int `json:"path"`
	Fixed int `json:"fixed"`
}

// String explains the bound in a line, with at most three of the links.
func (b Bottleneck) String() string {
	const mostShown = 3
	var names []string
	for _, l := range b.Links[:min(len(b.Links), mostShown)] {
		names = append(names, fmt.Sprintf("%q-%q", l.Ends[0], l.Ends[1]))
	}
	if len(b.Links) > mostShown {
		names = append(names, fmt.Sprintf("and %d more", len(b.Links)-mostShown))
	}
	head := fmt.Sprintf("at least %d steps: ", b.Steps)
	switch {
	case b.Cause == BusyBroker:
		return head + fmt.Sprintf("as many actions name the broker %q, and no two may share it", b.Broker)
	case b.Cause == Interference:
		return head + "no fewer let these new links all come about: " + strings.Join(names, ", ")
	case len(b.Links) == 0:
		return head + "some link has a long path"
	}
	l, form := b.Links[0], "the ends of the old link %s are %d links apart in the goal, and %d of those never move"
	if l.New {
		form = "the ends of the new link %s are %d links apart now, and %d of those never move"
	}
	line := head + fmt.Sprintf(form, names[0], l.Path, l.Fixed)
	if len(names) > 1 {
		line += "; likewise " + strings.Join(names[1:], ", ")
	}
	return line
}

// boundByTrees posts what the two trees alone prove. Of a user's own operations nothing is known.
func (r *run) boundByTrees(by board.Author) {
	changes := len(r.joiners) + len(r.leavers)
	if r.rules.Domain != nil {
		r.board.Refute(by, min(len(r.core.Missing())+changes, 1)-1)
		return
	}
	b := bound.Of(bound.Task{
		N: r.core.N, Start: r.current, Goal: r.goal, Changes: changes, Leaving: len(r.leavers), Ops: r.core.Ops, Exclusive: r.core.Exclusive,
	})
	why := Bottleneck{Steps: b.Steps, Cause: LongPath, Links: r.changedLinks(b.Forcing)}
	if b.Busiest >= 0 {
		why.Cause, why.Broker = BusyBroker, r.names[b.Busiest]
	}
	r.boundSteps(by, why)
	r.board.BoundCost(by, rankOf(float64(r.leastCost(b))/float64(r.unit)))
}

// boundSteps posts a bound, and keeps its cause. One step needs none.
func (r *run) boundSteps(by board.Author, why Bottleneck) {
	if why.Steps > max(r.board.Now().StepsBound, 1) {
		r.findings.update(func() { r.findings.bottlenecks = append(r.findings.bottlenecks, why) })
	}
	r.board.Refute(by, why.Steps-1)
	if limit := r.options.Planner.MaxHorizon; 0 < limit && limit < why.Steps {
		r.board.GiveUp(fmt.Sprintf("there is no plan within the greatest horizon, %d", limit))
	}
}

func (in *instance) changedLinks(paths []bound.Path) []ChangedLink {
	links := make([]ChangedLink, len(paths))
	for i, p := range paths {
		links[i] = ChangedLink{[2]string{in.names[p.A], in.names[p.B]}, p.Created, p.Length, p.Fixed}
	}
	return links
}

// leastCost adds up the three parts of the actions' costs: their number, the brokers that they name, and the links that they change.
func (in *instance) leastCost(b *bound.Bounds) int64 {
	const ceiling = 1 << 53 // no plan is shown that costs more, and the sum must not overflow
	cost := min(in.unit*int64(b.Actions), ceiling)
	for broker, each := range in.brokerCost {
		cost = min(cost+each*min(int64(b.Named[broker]), ceiling/max(each, 1)), ceiling)
	}
	for _, links := range [][]rewire.Link{b.Removed, b.Created} {
		for _, l := range links {
			cost = min(cost+in.linkCost[l], ceiling)
		}
	}
	return cost
}
