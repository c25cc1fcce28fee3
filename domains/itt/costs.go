package itt

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/support/spelling"
	"github.com/ipplan/ipplan/internal/support/suggest"
)

// costTable has costs as whole numbers, so that their sums are exact.
type costTable struct {
	// unit stands for a cost of 1. It is the least power of ten that makes every cost whole.
	unit    int64
	brokers map[int]int64
	links   map[replay.Link]int64
}

// table checks the costs, which may be nil, and numbers the brokers by their
// places in names. The error matches [ErrInput].
func (c *Costs) table(names []string) (*costTable, error) {
	t := &costTable{unit: 1, brokers: map[int]int64{}, links: map[replay.Link]int64{}}
	if c == nil {
		return t, nil
	}
	rows := c.rows()
	for _, row := range rows {
		if err := topofile.CheckCost(row.Value); err != nil {
			return nil, inputErrorf("%s: %w", row.Subject(), err)
		}
		for math.Round(row.Value*float64(t.unit))/float64(t.unit) != row.Value {
			t.unit *= 10
		}
	}
	known := newBrokerIndex(names)
	for _, row := range rows {
		link, err := known.ends(row)
		if err != nil {
			return nil, inputError{err}
		}
		cost := int64(math.Round(row.Value * float64(t.unit)))
		var earlier int64
		var repeated bool
		if row.Lone {
			earlier, repeated = t.brokers[link[0]]
			t.brokers[link[0]] = cost
		} else {
			earlier, repeated = t.links[link]
			t.links[link] = cost
		}
		if repeated && earlier != cost {
			return nil, inputErrorf("%s has two costs", row.Subject())
		}
	}
	return t, nil
}

// rows lists the costs in a fixed order.
func (c *Costs) rows() (rows []topofile.Cost) {
	for _, name := range slices.Sorted(maps.Keys(c.Brokers)) {
		rows = append(rows, topofile.Cost{Entry: topofile.Entry{A: name, Lone: true}, Value: c.Brokers[name]})
	}
	for _, link := range c.sortedLinks() {
		rows = append(rows, topofile.Cost{Entry: topofile.Entry{A: link[0], B: link[1]}, Value: c.Links[link]})
	}
	return rows
}

func (c *Costs) sortedLinks() [][2]string {
	return slices.SortedFunc(maps.Keys(c.Links), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
}

// of returns the cost of an action.
func (t *costTable) of(change *replay.Change) int64 {
	cost := t.unit
	if len(t.brokers)+len(t.links) == 0 {
		return cost
	}
	for _, b := range change.Brokers {
		cost += t.brokers[b]
	}
	for _, link := range slices.Concat(change.Removed, change.Added) {
		cost += t.links[replay.NewLink(link[0], link[1])]
	}
	return cost
}

// limit is the greatest sum for which a float64 still tells the last decimal.
// Of its 53 bits, the fraction takes as many as the unit has.
func (t *costTable) limit() int64 { return t.unit << (53 - bits.Len64(uint64(t.unit-1))) }

// value returns a sum in the user's own units, if it is exact there. The error matches [ErrInput].
func (t *costTable) value(sum int64) (float64, error) {
	if sum > t.limit() {
		return 0, inputErrorf("the plan costs more than %d, which is the most that is exact with the %d decimals of the costs; "+
			"give the costs fewer digits", t.limit()/t.unit, len(strconv.FormatInt(t.unit, 10))-1)
	}
	return float64(sum) / float64(t.unit), nil
}

// brokerIndex finds the brokers that costs name, in any spelling.
type brokerIndex struct {
	names     []string
	spellings spelling.Index
	numbers   map[string]int
}

func newBrokerIndex(names []string) brokerIndex {
	x := brokerIndex{names: names, spellings: spelling.NewIndex(names), numbers: make(map[string]int, len(names))}
	for b, name := range names {
		x.numbers[name] = b
	}
	return x
}

// ends returns the numbers of a row's two brokers, or twice that of its only one.
func (x brokerIndex) ends(row topofile.Cost) (replay.Link, error) {
	names := [2]string{row.A, row.B}
	if row.Lone {
		names[1] = row.A
	}
	var ends [2]int
	for i, name := range names {
		known, ok := x.spellings.Find(name)
		if !ok {
			return replay.Link{}, fmt.Errorf("the costs name the broker %q, which neither topology has%s", name, suggest.Hint(name, x.names))
		}
		ends[i] = x.numbers[known]
	}
	return replay.NewLink(ends[0], ends[1]), nil
}
