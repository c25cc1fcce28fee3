// Package layout is the tree of an overlay in the store: its paths, what each
// node holds, and the writes that decide a change.
//
//	/itt                          Root
//	/itt/lock                     ephemeral: Lock, of the one deployer
//	/itt/fence                    Lock; each deployer sets it once, and its writes check the version
//	/itt/plan                     Plan
//	/itt/plan/steps/S             Step
//	/itt/plan/steps/S/P.S.N       Action N of step S of plan number P
//	/itt/brokers/ID               Commands, which the agent watches
//	/itt/brokers/ID/status        Status of those commands, which the deployer watches
//	/itt/brokers/ID/links         Links: the truth about the topology
//	/itt/brokers/ID/agent         ephemeral: Presence
//	/itt/brokers/ID/run           Run, the latest start of the broker
//	/itt/brokers/ID/traffic       Traffic
package layout

import (
	"fmt"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/store"
)

// The name and version of the layout. The version rises when a program that
// knows only the previous one would misread the tree.
const (
	Format  = "ipplan-overlay"
	Version = 1
)

// The fixed paths.
const (
	RootPath    = "/itt"
	LockPath    = "/itt/lock"
	FencePath   = "/itt/fence"
	PlanPath    = "/itt/plan"
	StepsPath   = "/itt/plan/steps"
	BrokersPath = "/itt/brokers"
)

// StepPath returns the path of a step, counted from 1.
func StepPath(step int) string { return StepsPath + "/" + strconv.Itoa(step) }

// ActionID names an action. No two plans share one, so a late write for an old
// plan cannot touch a new one.
func ActionID(plan, step, index int) string { return fmt.Sprintf("%d.%d.%d", plan, step, index) }

// ActionPath returns the path of the action with an ID.
func ActionPath(id string) string {
	_, rest, _ := strings.Cut(id, ".")
	step, _, _ := strings.Cut(rest, ".")
	return StepsPath + "/" + step + "/" + id
}

// BrokerPath returns the path of a broker, whose name is free text.
func BrokerPath(broker string) string {
	name := url.PathEscape(broker)
	if strings.Trim(name, ".") == "" {
		name = strings.ReplaceAll(name, ".", "%2E")
	}
	return BrokersPath + "/" + name
}

// BrokerName returns the name of the broker with a node of [BrokersPath].
func BrokerName(node string) (string, error) { return url.PathUnescape(node) }

// StatusPath returns the path of a broker's [Status].
func StatusPath(broker string) string { return BrokerPath(broker) + "/status" }

// LinksPath returns the path of a broker's [Links].
func LinksPath(broker string) string { return BrokerPath(broker) + "/links" }

// PresencePath returns the path of a broker's [Presence].
func PresencePath(broker string) string { return BrokerPath(broker) + "/agent" }

// IsEphemeral reports whether a path is that of the lock or of a [Presence].
func IsEphemeral(at string) bool {
	presence, _ := path.Match(BrokersPath+"/*/agent", at) // the pattern is well formed
	return presence || at == LockPath
}

// RunPath returns the path of a broker's [Run].
func RunPath(broker string) string { return BrokerPath(broker) + "/run" }

// TrafficPath returns the path of a broker's [Traffic].
func TrafficPath(broker string) string { return BrokerPath(broker) + "/traffic" }

// State is how far a plan, a step or an action has come.
type State string

// The states. The last two are final.
const (
	Pending    State = "pending" // for a plan: it is being written
	Running    State = "running"
	Successful State = "successful"
	Error      State = "error"
)

// Final reports whether the state will not change.
func (s State) Final() bool { return s == Successful || s == Error }

// Root says what the tree is.
type Root struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Digest is that of the first topology, and Ready says that all of it has been written.
	Digest string `json:"digest"`
	Ready  bool   `json:"ready"`
}

// Lock names a deployer.
type Lock struct {
	Holder string `json:"holder"`
	Token  string `json:"token"`
}

// Plan is the latest plan. Before the first, its Number is 0.
type Plan struct {
	Number  int    `json:"number"`
	Digest  string `json:"digest,omitempty"`
	Status  State  `json:"status,omitempty"`
	Error   string `json:"error,omitempty"`
	Steps   int    `json:"steps"`
	Done    int    `json:"steps_done"`
	Actions int    `json:"actions"`
}

// Step is one step of the plan.
type Step struct {
	Status  State `json:"status"`
	Actions int   `json:"actions"`
}

// Action is one action of a step.
//
// Once issued, it is part of a change, which has the ID of its first action. That
// one's node takes the votes, and the others' are written along with it.
type Action struct {
	ID string `json:"id"`
	overlay.Action
	// Follows says that it continues the composite operation of the action before it.
	Follows bool   `json:"follows,omitempty"`
	Status  State  `json:"status"`
	Error   string `json:"error,omitempty"`
	// Change is the ID of its change. With and Votes are set for the first action alone.
	Change string   `json:"change,omitempty"`
	With   []Action `json:"with,omitempty"`
	Votes  []string `json:"votes,omitempty"`
}

// AsChange returns the change whose first action this is.
func (a Action) AsChange() overlay.Change {
	c := overlay.Change{ID: a.ID, Actions: []overlay.Action{a.Action}}
	for _, other := range a.With {
		c.Actions = append(c.Actions, other.Action)
	}
	return c
}

// Writes returns the operations that store the first action of a change, and its state in the others.
func (a Action) Writes(version int32) []store.Op {
	var ops []store.Op
	a.With = slices.Clone(a.With)
	for i := range a.With {
		other := &a.With[i]
		other.Status, other.Error, other.Change = a.Status, a.Error, a.ID
		ops = append(ops, Write(store.Set, ActionPath(other.ID), other, store.Any))
	}
	return append([]store.Op{Write(store.Set, ActionPath(a.ID), a, version)}, ops...)
}

// Commands are the changes that have been issued to a broker. One leaves the
// list when another is issued after the broker is through with it.
type Commands struct {
	Changes []Command `json:"changes"`
}

// Has reports whether the list has a change.
func (c Commands) Has(id string) bool {
	return slices.ContainsFunc(c.Changes, func(command Command) bool { return command.ID == id })
}

// Command is a change for a broker.
type Command struct {
	overlay.Change
	// Timeout is how many milliseconds the broker should wait for the others.
	Timeout int64 `json:"timeout_ms"`
}

// Status says how the commands have ended that a broker is through with, by ID.
type Status struct {
	Done map[string]State `json:"done"`
}

// Links is a broker's place.
type Links struct {
	overlay.Place
	// Happened lists those of the broker's commands that have. It tells the outcome
	// to an agent that was cut off until after the plan had been replaced.
	Happened []string `json:"happened,omitempty"`
}

// Run names one start of a broker. Only the latest may vote, since an earlier
// one that is still alive may have old links.
type Run struct {
	Token string `json:"run"`
}

// Presence says that an agent is running.
type Presence struct {
	overlay.Contact
	Run
	Parallel bool `json:"parallel"`
}

// Traffic is a broker's latest report.
type Traffic struct {
	overlay.Report
	Run
}
