package numeric

import (
	"math"
	"math/big"
	"sync"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
)

// A value is beyond what a search counts with if it has more than maxBits, if its size is not within
// maxSize of 1, or if more than maxCrowd others are as near to one float64 as it is.
const (
	maxBits  = 4096
	maxSize  = 1e150
	maxCrowd = 1000
)

// names pairs rationals with float64s. A whole number below [MaxWhole] is its own name, and is not kept.
type names struct {
	mu     sync.Mutex
	values map[float64]*big.Rat
	bytes  int64
}

func newNames() names { return names{values: map[float64]*big.Rat{}} }

func ownName(name float64) bool { return math.Abs(name) < MaxWhole && name == math.Trunc(name) }

// of returns the name of a value: the nearest float64 that is free, away from 0.
func (n *names) of(value *big.Rat) (name float64, countable bool) {
	name = rational.Float(value)
	if isSmallWhole(value) {
		return name, true
	}
	if size := math.Abs(name); rational.Bits(value) > maxBits || size > maxSize || size < 1/maxSize {
		return 0, false
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	for range maxCrowd {
		switch known := n.values[name]; {
		case known != nil && known.Num().Cmp(value.Num()) == 0 && known.Denom().Cmp(value.Denom()) == 0:
			return name, true
		case known == nil && !ownName(name):
			n.values[name], n.bytes = value, n.bytes+200+int64(rational.Bits(value)/4)
			return name, true
		}
		name = math.Nextafter(name, 2*name)
	}
	return 0, false
}

func (n *names) value(name float64) *big.Rat {
	if ownName(name) {
		return rational.Int(int64(name))
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.values[name]
}

// NamedBytes returns the memory of the rationals that all searches together have met. A [Tree] counts it as its own.
func (t *Task) NamedBytes() int64 {
	t.names.mu.Lock()
	defer t.names.mu.Unlock()
	return t.names.bytes
}

// exactly returns the value of a sum as a rational.
func (t *Task) exactly(s *Sum, values []float64) *big.Rat {
	return s.exact.Value(func(f grounding.Fluent) *big.Rat { return t.names.value(values[f]) })
}

// Value returns that of a fluent in the problem's own units.
func (t *Task) Value(s State, f grounding.Fluent) *big.Rat {
	return rational.Mul(t.names.value(s.Values[f]), t.Fluents[f].Unit)
}
