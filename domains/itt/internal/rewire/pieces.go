package rewire

import "github.com/ipplan/ipplan/internal/support/partition"

// Pieces numbers, from 0, the parts that the links of both trees connect, and returns each broker's.
func (p *Problem) Pieces() []int32 {
	wanted, joined := SetOf(p.Goal), partition.New(int32(p.N))
	for _, l := range p.Start {
		if wanted[l] {
			joined.Join(l.A, l.B)
		}
	}
	return joined.Numbers()
}

// Neighbours lists those of each of n brokers.
func Neighbours(n int, links []Link) [][]int32 {
	lists := make([][]int32, n)
	for _, l := range links {
		lists[l.A], lists[l.B] = append(lists[l.A], l.B), append(lists[l.B], l.A)
	}
	return lists
}
