package itt

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ipplan/ipplan/domains/itt/internal/names"
	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/internal/support/partition"
)

// sourceLines are the lines on which a file first has each broker and link. They may be absent.
type sourceLines struct{ brokers, links []int }

func lineAt(lines []int, i int) int {
	if i < len(lines) {
		return lines[i]
	}
	return 0
}

// numberBrokers checks two topologies under a degree limit, and numbers their brokers in
// the order of their first mention. It also returns the numbers of each one's brokers.
func numberBrokers(current, goal *Topology, maxDegree int) (index *names.Index, members [2][]int32, err error) {
	index = current.newIndex()
	for i, t := range [2]*Topology{current, goal} {
		if members[i], err = t.addTo(index); err != nil {
			return nil, members, err
		}
		if err = t.checkDegrees(maxDegree); err != nil {
			return nil, members, err
		}
	}
	return index, members, nil
}

// newIndex returns an empty index with room for the brokers of a topology, which may be nil.
func (t *Topology) newIndex() *names.Index {
	if t == nil {
		return nil
	}
	return names.NewIndex(len(t.Brokers))
}

// addTo checks a topology, and returns the numbers that an index gives its brokers.
func (t *Topology) addTo(index *names.Index) ([]int32, error) {
	if t == nil {
		return nil, inputErrorf("a topology is missing")
	}
	members, seen := make([]int32, len(t.Brokers)), make([]bool, len(index.Names())+len(t.Brokers))
	for i, name := range t.Brokers {
		b, _ := index.Add(name)
		if seen[b] {
			return nil, inFile(t.Name, fmt.Errorf("broker %q is listed twice", name))
		}
		members[i], seen[b] = b, true
	}
	return members, t.checkLinks()
}

// check reports what keeps a hand-built value from being a topology. The error matches [ErrInput].
func (t *Topology) check() error {
	_, err := t.addTo(t.newIndex())
	return err
}

func (t *Topology) checkLinks() error {
	for _, link := range t.Links {
		if min(link[0], link[1]) < 0 || max(link[0], link[1]) >= len(t.Brokers) {
			return inFile(t.Name, fmt.Errorf("the link %v is not between two of the %d brokers", link, len(t.Brokers)))
		}
	}
	if err := t.checkTree(sourceLines{}); err != nil {
		return inFile(t.Name, err)
	}
	return nil
}

// checkTree reports a nameless broker, a self-loop, a cycle or a second component.
func (t *Topology) checkTree(lines sourceLines) error {
	if len(t.Brokers) == 0 {
		return errors.New("there are no brokers; expected a link such as \"a b\" on each line")
	}
	for i, broker := range t.Brokers {
		if strings.TrimSpace(broker) == "" || !utf8.ValidString(broker) {
			return table.Errorf(lineAt(lines.brokers, i), "%q cannot be a broker's name", broker)
		}
	}
	parts := partition.New(len(t.Brokers))
	for i, link := range t.Links {
		if link[0] == link[1] {
			return table.Errorf(lineAt(lines.links, i), "broker %q is linked to itself", t.Brokers[link[0]])
		}
		if joined := parts.Join(link[0], link[1]); !joined {
			cycle := replay.NewTree(len(t.Brokers), t.Links[:i], link[0]).Path(link[0], link[1])
			return table.Errorf(lineAt(lines.links, i), "the link between %q and %q closes a cycle through %s; a topology must be a tree",
				t.Brokers[link[0]], t.Brokers[link[1]], t.quoteBrokers(cycle))
		}
	}
	if len(t.Links) < len(t.Brokers)-1 {
		return t.secondComponent(parts, lines)
	}
	return nil
}

// secondComponent names the first part that is not linked to the largest.
func (t *Topology) secondComponent(parts partition.Partition[int], lines sourceLines) error {
	sizes := make([]int, len(t.Brokers))
	largest := parts.Find(0)
	for b := range t.Brokers {
		sizes[parts.Find(b)]++
	}
	for b := range t.Brokers {
		if sizes[parts.Find(b)] > sizes[largest] {
			largest = parts.Find(b)
		}
	}
	var main, stray []int
	folded := map[string]string{} // the names of main, by their lower case
	for b, name := range t.Brokers {
		if parts.Find(b) == largest {
			main, folded[strings.ToLower(name)] = append(main, b), name
		} else if len(stray) == 0 || parts.Find(b) == parts.Find(stray[0]) {
			stray = append(stray, b)
		}
	}
	line, hint := lineAt(lines.brokers, stray[0]), ""
	if line > 0 && stray[0] == 0 && len(stray) <= 2 {
		hint = fmt.Sprintf("; if line %d is a header, start it with # or call the columns source and target", line)
	}
	for _, b := range stray {
		if twin, ok := folded[strings.ToLower(t.Brokers[b])]; ok {
			hint = fmt.Sprintf("; %q and %q are different brokers", t.Brokers[b], twin)
		}
	}
	return table.Errorf(line, "no path leads from %s to %s; a topology must be one tree, and this has %d components%s",
		t.quoteBrokers(stray), t.quoteBrokers(main), len(t.Brokers)-len(t.Links), hint)
}

// quoteBrokers lists the first few of some brokers.
func (t *Topology) quoteBrokers(brokers []int) string {
	const shown = 8
	var quoted []string
	for _, b := range brokers[:min(len(brokers), shown)] {
		quoted = append(quoted, strconv.Quote(t.Brokers[b]))
	}
	if len(brokers) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(brokers)-shown)
	}
	return strings.Join(quoted, ", ")
}
