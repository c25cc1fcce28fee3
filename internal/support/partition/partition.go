// Package partition is a union-find structure.
package partition

// Partition divides the numbers from 0 into parts.
type Partition []int32

// New returns n numbers, each by itself.
func New(n int) Partition {
	p := make(Partition, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// Find returns the number that stands for x's part.
func (p Partition) Find(x int32) int32 {
	for ; p[x] != x; x = p[x] {
		p[x] = p[p[x]]
	}
	return x
}

// Join merges two parts, and reports whether they were apart.
func (p Partition) Join(x, y int32) bool {
	x, y = p.Find(x), p.Find(y)
	p[y] = x
	return x != y
}

// Numbers returns each number's part. The parts count from 0, in the order of their least members.
func (p Partition) Numbers() []int32 {
	numbers, given, parts := make([]int32, len(p)), make([]bool, len(p)), int32(0)
	for x := range int32(len(p)) {
		root := p.Find(x)
		if !given[root] {
			numbers[root], given[root], parts = parts, true, parts+1
		}
		numbers[x] = numbers[root]
	}
	return numbers
}
