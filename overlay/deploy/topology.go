package deploy

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// places is a topology as its brokers see it.
type places map[string]overlay.Place

func placesOf(t *itt.Topology) places {
	neighbours := make([][]string, len(t.Brokers))
	for _, l := range t.Links {
		neighbours[l[0]], neighbours[l[1]] = append(neighbours[l[0]], t.Brokers[l[1]]), append(neighbours[l[1]], t.Brokers[l[0]])
	}
	p := make(places, len(t.Brokers))
	for i, name := range t.Brokers {
		slices.Sort(neighbours[i])
		p[name] = overlay.Place{Member: true, Neighbours: append([]string{}, neighbours[i]...)}
	}
	return p
}

func (t places) names() []string { return slices.Sorted(maps.Keys(t)) }

func (t places) digest() string {
	hash := sha256.New()
	for _, name := range t.names() {
		fmt.Fprintf(hash, "%q %q\n", name, t[name].Neighbours)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func (t places) apply(a overlay.Action) (err error) {
	for _, name := range a.Brokers {
		if t[name], err = a.After(name, t[name]); err != nil {
			return err
		}
	}
	return nil
}

// path returns the brokers from one member to another.
func (t places) path(from, to string) []string {
	towards := map[string]string{to: to}
	for queue := []string{to}; towards[from] == ""; queue = queue[1:] {
		for _, next := range t[queue[0]].Neighbours {
			if towards[next] == "" {
				towards[next], queue = queue[0], append(queue, next)
			}
		}
	}
	path := []string{from}
	for from != to {
		from = towards[from]
		path = append(path, from)
	}
	return path
}

// oneSided returns the brokers at both ends of each link that only one end knows.
func (t places) oneSided() (names []string) {
	for name, place := range t {
		for _, peer := range place.Neighbours {
			if _, known := slices.BinarySearch(t[peer].Neighbours, name); !known {
				names = append(names, name, peer)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (t places) topology() (*itt.Topology, error) {
	const name = "the overlay"
	var members []string
	var links [][2]string
	for _, broker := range t.names() {
		if t[broker].Member {
			members = append(members, broker)
		}
		for _, peer := range t[broker].Neighbours {
			if broker < peer {
				links = append(links, [2]string{broker, peer})
			}
		}
	}
	switch {
	case len(members) != len(links)+1:
		return nil, fmt.Errorf("%d brokers have %d links", len(members), len(links))
	case len(links) == 0:
		return &itt.Topology{Name: name, Brokers: members}, nil
	}
	return itt.NewTopology(name, links)
}

// difference names something in which another topology differs from the live one, or returns "".
func difference(live, other *itt.Topology) string {
	has, wants := placesOf(live), placesOf(other)
	for _, name := range wants.names() {
		if !has[name].Member {
			return fmt.Sprintf("the overlay has no broker %q", name)
		}
	}
	for _, name := range has.names() {
		if !wants[name].Member {
			return fmt.Sprintf("the overlay also has the broker %q", name)
		}
	}
	for _, l := range other.Links {
		if a, b := other.Brokers[l[0]], other.Brokers[l[1]]; !slices.Contains(has[a].Neighbours, b) {
			return fmt.Sprintf("the overlay has no link between %q and %q", a, b)
		}
	}
	return ""
}

// rereads bounds the rounds of [readTopology], after which the store must be damaged.
const rereads = 200

// readTopology reads every broker's place. An action may happen between two
// reads, so it reads again those that disagree, until they form a tree.
func readTopology(ctx context.Context, tree layout.Tree) (topology *itt.Topology, all places, err error) {
	var stale []string
	for range rereads {
		if len(stale) == 0 {
			if stale, err = listBrokers(ctx, tree); err != nil {
				return nil, nil, err
			}
			all = make(places, len(stale))
		}
		read := make([]layout.Links, len(stale))
		err = layout.Each(ctx, len(stale), func(ctx context.Context, i int) error {
			_, err := tree.Get(ctx, layout.LinksPath(stale[i]), &read[i])
			return err
		})
		if err != nil {
			return nil, nil, err
		}
		for i, name := range stale {
			all[name] = read[i].Place
		}
		stale = all.oneSided()
		if len(stale) > 0 {
			err = fmt.Errorf("broker %q and a neighbour disagree about their link", stale[0])
		} else if topology, err = all.topology(); err == nil {
			return topology, all, nil
		}
	}
	return nil, nil, fmt.Errorf("%w: its links are no tree: %v", ErrLayout, err) //nolint:errorlint // it is no bad input
}

func listBrokers(ctx context.Context, tree layout.Tree) ([]string, error) {
	names, err := tree.Children(ctx, layout.BrokersPath)
	for i, node := range names {
		if names[i], err = layout.BrokerName(node); err != nil {
			return nil, fmt.Errorf("%w: %s/%s is no broker", ErrLayout, layout.BrokersPath, node)
		}
	}
	return names, err
}
