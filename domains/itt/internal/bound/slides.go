package bound

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// Slide is the end of some link going over a fixed link. It takes the brokers behind it from one side of that link to the other.
type Slide struct{ From, To int32 }

// Slides returns those that some broker needs, as it is on one side in the first tree and on the other in the last.
func Slides(first, last *Tree) (needed []Slide) {
	stays := func(b int32) bool { return first.has(b) && last.has(b) }
	before, after := first.spans(stays), last.spans(stays)
	var links []int32 // the fixed ones
	var boxes []box
	for _, b := range first.order {
		if up := first.parent[b]; up != b && !first.movable[b] {
			lower := b
			if last.parent[b] != up {
				lower = up
			}
			links, boxes = append(links, b), append(boxes, box{before[b], after[lower]})
		}
	}
	var places []int32 // in the last tree, of the brokers that stay, in the order of the first
	for _, b := range first.order {
		if stays(b) {
			places = append(places, after[b].from)
		}
	}
	for i, both := range countIn(places, boxes) {
		b, up := links[i], first.parent[links[i]]
		// How many brokers are on b's side: at the start, at the end, and at both times.
		was, is, remain := boxes[i].x.size(), boxes[i].y.size(), both
		if last.parent[b] != up {
			is, remain = int32(len(places))-is, was-both
		}
		if remain < was {
			needed = append(needed, Slide{b, up})
		}
		if remain < is {
			needed = append(needed, Slide{up, b})
		}
	}
	return needed
}

// span is the numbers from one up to but without another.
type span struct{ from, to int32 }

func (s span) size() int32 { return s.to - s.from }

// spans numbers some of the brokers depth first, and returns the numbers in each broker's subtree.
func (t *Tree) spans(counts func(int32) bool) []span {
	spans, next := make([]span, len(t.parent)), int32(0)
	for _, b := range t.order {
		spans[b].from = next
		if counts(b) {
			next++
		}
		spans[b].to = next
	}
	for _, b := range slices.Backward(t.order) {
		spans[t.parent[b]].to = max(spans[t.parent[b]].to, spans[b].to)
	}
	return spans
}

type box struct{ x, y span }

// countIn returns how many of the points (x, ys[x]) each box holds, by a sweep over x with a Fenwick tree over y.
func countIn(ys []int32, boxes []box) []int32 {
	sides := csr.Build(len(ys)+1, func(add func(key, item int32)) {
		for i, b := range boxes {
			add(b.x.from, int32(i))
			add(b.x.to, int32(i))
		}
	})
	counts, sums := make([]int32, len(boxes)), make([]int32, len(ys)+1)
	below := func(y int32) (n int32) {
		for ; y > 0; y &= y - 1 {
			n += sums[y]
		}
		return n
	}
	for x := range int32(len(ys) + 1) {
		for _, i := range sides.Of(x) {
			counts[i] = below(boxes[i].y.to) - below(boxes[i].y.from) - counts[i]
		}
		if int(x) < len(ys) {
			for y := ys[x] + 1; int(y) < len(sums); y += y & -y {
				sums[y]++
			}
		}
	}
	return counts
}
