package manager

import (
	"context"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/deploy"
)

// Evaluator proposes a topology, or nil to keep the one there is.
type Evaluator func(ctx context.Context, s Snapshot) (*itt.Topology, error)

// Snapshot is what an [Evaluator] is given.
type Snapshot struct {
	Status *deploy.Status
	// Flows is the traffic since the last evaluation. For the first, it is since each broker started.
	Flows []Flow
}

// Flow counts the publications at one broker that a subscriber of another wanted.
type Flow struct {
	From  string `json:"from"`
	To    string `json:"to"`
	Count int64  `json:"count"`
}

// flows returns the traffic since its last call.
func (m *Manager) flows(status *deploy.Status) []Flow {
	flows, counted := []Flow{}, map[string]map[string]int64{}
	for _, b := range status.Brokers {
		counted[b.Name] = b.Received
		for _, from := range slices.Sorted(maps.Keys(b.Received)) {
			count := b.Received[from]
			if before := m.counted[b.Name][from]; before <= count { // or else the broker has restarted
				count -= before
			}
			if count > 0 && from != b.Name {
				flows = append(flows, Flow{from, b.Name, count})
			}
		}
	}
	m.counted = counted
	return flows
}

// Hops returns the mean number of links that the flows would cross in a
// topology. Those of brokers that it lacks do not count.
func (s Snapshot) Hops(topology *itt.Topology) float64 {
	return newTree(topology, s.Flows).hops()
}
