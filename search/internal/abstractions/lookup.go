package abstractions

import (
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// lookup gives the greatest of several partitions' sums, for a state that differs little from a base.
//
// The distances of one abstract state in all partitions are packed into a row of words, so that one addition serves
// several. No sum overflows its lane, so none disturbs its neighbour. Only the rows that change are looked at.
type lookup struct {
	width, lanes, words int // bits in a lane, lanes in a word, words in a row
	rows                []uint64
	// rowOf has, for each rank of each projection, where its row begins, or dead.
	rowOf []int32
	uses  [][]use // for each variable

	base  []int32  // its values
	slots []slot   // for each projection
	sums  []uint64 // of the base
	dead  int      // how many projections know that the base is a dead end

	touched []int32
	scratch []uint64
}

// use is a variable's part in the rank of a projection.
type use struct{ slot, stride int32 }

// slot is where the base is in a projection, and how far the state at hand is from there.
type slot struct{ at, row, shift int32 }

// change gives a variable another value than it has in the base.
type change = finite.Assignment

// newLookup packs the tables of those members that matter. Its base has the value 0 for each variable.
func newLookup(c *collection) *lookup {
	members, partitions, variables := c.members, c.partitions, len(c.task.Variables)
	most, highest := ceiling/int64(len(members)+1), int64(1)
	for _, p := range partitions {
		var sum int64
		for _, table := range p.tables {
			if table != nil {
				sum += min(slices.Max(table), most)
			}
		}
		highest = max(highest, sum)
	}
	l := &lookup{width: bits.Len64(uint64(highest)), uses: make([][]use, variables), base: make([]int32, variables)}
	l.lanes = 64 / l.width
	l.words = max((len(partitions)+l.lanes-1)/l.lanes, 1)
	l.sums, l.scratch = make([]uint64, l.words), make([]uint64, l.words)

	distinct := tuple.NewSet[uint64](l.words)
	for i, m := range members {
		if !c.matters(i) {
			continue
		}
		packed, tables := make([]uint64, m.states()*l.words), 0
		for lane, p := range partitions {
			if table := p.table(i); table != nil {
				word, shift := lane/l.lanes, lane%l.lanes*l.width
				for state, distance := range table {
					packed[state*l.words+word] |= uint64(min(distance, most)) << shift
				}
				tables++
			}
		}
		l.add(m.projection, func(state int32) int32 {
			row, isNew := distinct.Add(packed[int(state)*l.words:][:l.words])
			if isNew {
				l.rows = append(l.rows, distinct.At(row)...)
			}
			return row * int32(l.words)
		})
		c.meter.Spend(work.Units(300 + 3*len(m.number) + m.states()*(30+3*tables+4*l.words)))
	}
	l.touched = make([]int32, 0, len(l.slots))
	return l
}

func (l *lookup) add(p *projection, rowOf func(state int32) int32) {
	at := int32(len(l.rowOf))
	for _, state := range p.number {
		if state == dead {
			l.rowOf = append(l.rowOf, dead)
		} else {
			l.rowOf = append(l.rowOf, rowOf(state))
		}
	}
	for i, v := range p.pattern {
		l.uses[v] = append(l.uses[v], use{int32(len(l.slots)), p.strides[i]})
	}
	l.slots = append(l.slots, slot{at: at, row: l.rowOf[at]})
	l.count(l.rowOf[at], 1)
}

// count adds a row to the base, or with a sign of -1 takes it off.
func (l *lookup) count(row int32, sign int) {
	if row == dead {
		l.dead += sign
		return
	}
	for w, word := range l.rows[row:][:l.words] {
		l.sums[w] += uint64(sign) * word
	}
}

func (l *lookup) bytes() int64 { return int64(8*cap(l.rows) + 4*cap(l.rowOf) + 64*len(l.slots)) }

// shift notes how some changes move the rank in each projection, and lists those that they touch.
// Changes of distinct variables never cancel, so a shift of 0 marks a projection that is untouched.
func (l *lookup) shift(changes []change) []int32 {
	touched, slots := l.touched[:0], l.slots
	for _, c := range changes {
		step := c.Value - l.base[c.Var]
		for _, u := range l.uses[c.Var] {
			s := &slots[u.slot]
			if s.shift == 0 {
				touched = append(touched, u.slot)
			}
			s.shift += step * u.stride
		}
	}
	return touched
}

// rebase makes some changes to the base.
func (l *lookup) rebase(changes []change) work.Units {
	touched := l.shift(changes)
	for _, i := range touched {
		s := &l.slots[i]
		s.at, s.shift = s.at+s.shift, 0
		if row := l.rowOf[s.at]; row != s.row {
			l.count(s.row, -1)
			l.count(row, 1)
			s.row = row
		}
	}
	for _, c := range changes {
		l.base[c.Var] = c.Value
	}
	return work.Units(20 + len(touched)*(6+l.words))
}

// estimate returns that of the base after some changes, and whether that is no known dead end.
func (l *lookup) estimate(changes []change) (_ int64, alive bool, _ work.Units) {
	sums, deadIn, added := l.scratch, l.dead, 0
	copy(sums, l.sums)
	touched := l.shift(changes)
	for _, i := range touched {
		s := &l.slots[i]
		old, row := s.row, l.rowOf[s.at+s.shift]
		s.shift = 0
		switch {
		case row == old:
		case row == dead:
			deadIn++
		case old == dead:
			deadIn--
			for w, word := range l.rows[row:][:len(sums)] {
				sums[w] += word
			}
		default:
			plus, minus := l.rows[row:][:len(sums)], l.rows[old:][:len(sums)]
			for w := range sums {
				sums[w] += plus[w] - minus[w]
			}
			added++
		}
	}
	var highest uint64
	mask := uint64(1)<<l.width - 1
	for _, word := range sums {
		for ; word != 0; word >>= l.width & 63 {
			highest = max(highest, word&mask)
		}
	}
	return int64(highest), deadIn == 0, work.Units(30 + 4*len(touched) + added*(4+l.words/2) + l.words*l.lanes/2)
}
