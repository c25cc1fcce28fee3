package width

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/lifted"
)

// stale is the rank of a state that brings nothing new.
const stale = 3

// novelty ranks a state by what its action has made true: 1 if that is a literal that no action
// has before, and 2 if none has beside one of the state's facts. Only states with as many unmet goals are compared.
type novelty struct {
	width  int // pairs are looked at only if it is above 1
	space  *lifted.Space
	tables map[int]*table // by the number of unmet goals
	after  []uint64       // scratch space
	bytes  int64
}

type table struct {
	literals []uint64
	beside   map[grounding.Literal][]uint64 // the facts that have held when the literal was made true
}

// rank ranks and records a successor of the space's state.
func (n *novelty) rank(meter work.Meter, unmet int, changes []grounding.Literal) int {
	t, rank := n.tableFor(unmet), stale
	state := n.space.State()
	t.literals = n.grow(t.literals, 2*len(state))
	for _, l := range changes {
		if bit := uint64(1) << (l & 63); t.literals[l>>6]&bit == 0 && n.space.Helps(l) {
			t.literals[l>>6] |= bit
			rank = 1
		}
	}
	if n.width == 1 {
		return rank
	}
	n.after = append(n.after[:0], state...)
	for _, l := range changes {
		n.after[l.Fact()>>6] ^= 1 << (l.Fact() & 63)
	}
	for _, l := range changes {
		if !n.space.Helps(l) {
			continue
		}
		meter.Spend(work.Units(50 + len(state)))
		if isNew := n.recordPairs(t, l); isNew {
			rank = min(rank, 2)
		}
	}
	return rank
}

func (n *novelty) recordPairs(t *table, l grounding.Literal) (isNew bool) {
	row := t.beside[l]
	if len(row) < len(n.after) {
		row = n.grow(row, len(n.after))
		t.beside[l] = row
	}
	var fresh uint64
	for i, word := range n.after {
		fresh |= word &^ row[i]
		row[i] |= word
	}
	return fresh != 0
}

func (n *novelty) tableFor(unmet int) *table {
	t := n.tables[unmet]
	if t == nil {
		t = &table{beside: map[grounding.Literal][]uint64{}}
		n.tables[unmet] = t
	}
	return t
}

// grow lengthens a set of bits, as the space meets new facts.
func (n *novelty) grow(words []uint64, length int) []uint64 {
	if length <= len(words) {
		return words
	}
	grown := slices.Grow(words, length-len(words))[:length]
	n.bytes += 8 * int64(cap(grown)-cap(words))
	return grown
}
