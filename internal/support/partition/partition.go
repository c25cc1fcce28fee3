// Package partition is a union-find structure.
package partition

// Partition divides the numbers from 0 into parts.
type Partition[N int | int32] []N

// New returns n numbers, each by itself.
func New[N int | int32](n N) Partition[N] {
	p := make(Partition[N], n)
	for i := range p {
		p[i] = N(i)
	}
	return p
}

// Find returns the number that stands for x's part.
func (p Partition[N]) Find(x N) N {
	for ; p[x] != x; x = p[x] {
		p[x] = p[p[x]]
	}
	return x
}

// Join merges two parts, and reports whether they were apart.
func (p Partition[N]) Join(x, y N) bool {
	x, y = p.Find(x), p.Find(y)
	p[y] = x
	return x != y
}

// Numbers returns each number's part. The parts count from 0, in the order of their least members.
func (p Partition[N]) Numbers() []N {
	numbers, given, parts := make([]N, len(p)), make([]bool, len(p)), N(0)
	for x := range len(p) {
		root := p.Find(N(x))
		if !given[root] {
			numbers[root], given[root], parts = parts, true, parts+1
		}
		numbers[x] = numbers[root]
	}
	return numbers
}
