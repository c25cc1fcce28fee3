package deploy

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// Status is the state of an overlay.
type Status struct {
	Topology *itt.Topology
	// Brokers are the members, and those that run outside the topology, by name.
	Brokers []Broker
	// Plan is the latest, or nil before the first.
	Plan *Plan
	// Deployer names the holder of the lock, if there is one.
	Deployer string
}

// Broker is the state of one broker.
type Broker struct {
	Name string `json:"name"`
	overlay.Place
	// Online stays true after a crash until the broker's session has expired.
	Online  bool   `json:"online"`
	Address string `json:"address,omitempty"`
	// Report is empty unless the broker is online.
	overlay.Report
}

// Healthy reports whether every member is online, with exactly the links that it should have.
func (s *Status) Healthy() bool {
	return !slices.ContainsFunc(s.Brokers, func(b Broker) bool {
		return b.Member && (!b.Online || !slices.Equal(b.Connected, b.Neighbours))
	})
}

// Links returns the topology's links by name.
func (s *Status) Links() [][2]string {
	links := make([][2]string, len(s.Topology.Links))
	for i, l := range s.Topology.Links {
		links[i] = [2]string{s.Topology.Brokers[l[0]], s.Topology.Brokers[l[1]]}
	}
	return links
}

// statusVersion rises only when a key goes or changes its meaning.
const statusVersion = 1

// MarshalJSON returns an object that [itt.ParseTopology] also reads as the topology.
func (s *Status) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Version  int         `json:"version"`
		Nodes    []string    `json:"nodes"`
		Links    [][2]string `json:"links"`
		Healthy  bool        `json:"healthy"`
		Plan     *Plan       `json:"plan"`
		Deployer string      `json:"deployer,omitempty"`
		Brokers  []Broker    `json:"brokers"`
	}{statusVersion, s.Topology.Brokers, s.Links(), s.Healthy(), s.Plan, s.Deployer, s.Brokers})
}

// ReadStatus returns the state of an overlay. It needs no lock, and the topology
// is a tree even while a plan runs. It waits for the store as long as ctx lasts.
func ReadStatus(ctx context.Context, s store.Store) (*Status, error) {
	tree, err := layout.Open(ctx, s)
	if err != nil {
		return nil, err
	}
	// The plan comes first, so that one that has ended has its links.
	var plan layout.Plan
	var holder layout.Lock
	if _, err := tree.Get(ctx, layout.PlanPath, &plan); err != nil {
		return nil, err
	}
	if _, err := tree.Get(ctx, layout.LockPath, &holder); err != nil && !errors.Is(err, store.ErrNotFound) {
		return nil, err
	}
	topology, all, err := readTopology(ctx, tree)
	if err != nil {
		return nil, err
	}
	status := &Status{Topology: topology, Deployer: holder.Holder}
	if plan.Number > 0 {
		status.Plan = new(planOf(plan))
	}
	for _, name := range all.names() {
		status.Brokers = append(status.Brokers, Broker{Name: name, Place: all[name]})
	}
	if err := layout.Each(ctx, len(all), func(ctx context.Context, i int) error { return status.Brokers[i].read(ctx, tree) }); err != nil {
		return nil, err
	}
	status.Brokers = slices.DeleteFunc(status.Brokers, func(b Broker) bool { return !b.Member && !b.Online })
	return status, nil
}

func (b *Broker) read(ctx context.Context, tree layout.Tree) error {
	b.Report = overlay.Report{Connected: []string{}, Received: map[string]int64{}}
	var presence layout.Presence
	var traffic layout.Traffic
	if _, err := tree.Get(ctx, layout.PresencePath(b.Name), &presence); errors.Is(err, store.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	b.Online, b.Address = true, presence.Address
	_, err := tree.Get(ctx, layout.TrafficPath(b.Name), &traffic)
	if err == nil && traffic.Run == presence.Run {
		b.Report = traffic.Report
	}
	return err
}
