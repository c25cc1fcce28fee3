package rewire

import (
	"math"
	"slices"
)

const (
	// zoomFrom is the size of tree from which zooming pays.
	zoomFrom = 512
	// leastReach is the fewest steps between two zooms.
	leastReach = 6
)

// view is the current tree as far as a descent's next steps can touch it, on brokers numbered anew.
type view struct {
	name []int32 // each broker's number in the problem; those in hidden stretches come last

	links []Link
	stays []bool // for each of links: it is a goal link, or stands for a stretch of them
	// spans has the lengths of the stretches that the last of links stand for, and hidden has their links.
	spans     []int32
	hidden    []Link
	stepsLeft int // until a stretch could be reached

	tree *tree
	// For each broker: the links and the removable links up to its root, and the child of the first such.
	distance, movers, nextMover []int32
}

func newView(n int) view {
	return view{
		name: make([]int32, n), tree: newTree(n),
		distance: make([]int32, n), movers: make([]int32, n), nextMover: make([]int32, n),
	}
}

// showAll makes the view a whole tree, with the problem's numbers.
func (v *view) showAll(n int, links []Link, stays []bool) {
	v.name = slices.Grow(v.name[:0], n)[:n]
	for b := range v.name {
		v.name[b] = int32(b)
	}
	v.links, v.stays = append(v.links[:0], links...), append(v.stays[:0], stays...)
	v.spans, v.hidden, v.stepsLeft = nil, nil, 0
	v.tree.resize(n)
}

// inProblem returns an action with the problem's numbers for its brokers.
func (v *view) inProblem(a Action) Action {
	return a.renamed(func(b int32) int32 { return v.name[b] })
}

func (v *view) size() int { return len(v.tree.parent) }

// isMover reports whether the link from a broker to its parent is there and can be removed.
func (v *view) isMover(child int32) bool { return v.nextMover[child] == child }

func (v *view) removable(a, b int32) bool { return v.isMover(v.tree.child(a, b)) }

// survey roots the links, and measures each broker's way up.
func (v *view) survey() {
	t := v.tree
	t.hang(v.links)
	for _, b := range t.roots {
		v.distance[b], v.movers[b], v.nextMover[b] = 0, 0, none
	}
	plain := int32(len(v.links) - len(v.spans))
	for _, b := range slices.Backward(t.order) {
		up, i := t.parent[b], t.link[b]
		distance, movers, next := v.distance[up]+1, v.movers[up], v.nextMover[up]
		if i >= plain {
			distance += v.spans[i-plain] - 1
		}
		if !v.stays[i] {
			movers, next = movers+1, b
		}
		v.distance[b], v.movers[b], v.nextMover[b] = distance, movers, next
	}
}

// zoom narrows the view, and gives the demands their new ends.
//
// With drop, the links on no path go for good: an action with a gain never brings one back onto a path.
// With hide, a long stretch without branches becomes one link for a while: an end
// of a removable link goes one link a step, so it is known how soon it can get there.
// The brokers are numbered in postorder, which keeps neighbours close in memory.
func (v *view) zoom(open []demand, drop, hide bool) {
	t, plain := v.tree, len(v.links)-len(v.spans)
	v.links = append(v.links[:plain], v.hidden...)
	v.stays = append(v.stays[:plain], slices.Repeat([]bool{true}, len(v.hidden))...)
	t.resize(len(v.name))
	t.hang(v.links)
	// A zoom costs about the size, and each step that it lasts about its reach for each demand.
	v.stepsLeft = leastReach + int(math.Sqrt(float64(v.size()/(len(open)+1))))

	crossing := v.crossings(open)
	kept, degree := make([]bool, v.size()), make([]int32, v.size())
	for _, b := range t.order {
		if !drop || crossing[b] > 0 {
			kept[b] = true
			degree[b]++
			degree[t.parent[b]]++
		}
	}
	hides := make([]bool, v.size())
	for b, away := range v.distancesFromWork(open) {
		hides[b] = hide && int(away) > v.stepsLeft && kept[b] && degree[b] == 2
	}

	first, _ := t.preorder()
	order := make([]int32, v.size())
	for b, place := range first {
		order[v.size()-1-int(place)] = int32(b)
	}
	shown := slices.DeleteFunc(slices.Clone(order), func(b int32) bool { return degree[b] == 0 || hides[b] })
	order = slices.Concat(shown, slices.DeleteFunc(order, func(b int32) bool { return !hides[b] }))
	number := v.renumber(order, kept, hides)
	for i := range open {
		open[i].ends = [2]int32{number[open[i].ends[0]], number[open[i].ends[1]]}
	}
	t.resize(len(shown))
}

// crossings counts the paths over each child's link.
func (v *view) crossings(open []demand) []int32 {
	routes := make([]route, len(open))
	for i := range open {
		routes[i] = v.tree.route(open[i].ends[0], open[i].ends[1])
	}
	return v.tree.crossings(routes)
}

// distancesFromWork gives the links from each broker to the nearest end of a removable or a missing link.
func (v *view) distancesFromWork(open []demand) []int32 {
	t, away := v.tree, slices.Repeat([]int32{math.MaxInt32 - 1}, v.size())
	for i, l := range v.links {
		if !v.stays[i] {
			away[l.A], away[l.B] = 0, 0
		}
	}
	for i := range open {
		away[open[i].ends[0]], away[open[i].ends[1]] = 0, 0
	}
	for _, b := range t.order {
		away[t.parent[b]] = min(away[t.parent[b]], away[b]+1)
	}
	for _, b := range slices.Backward(t.order) {
		away[b] = min(away[b], away[t.parent[b]]+1)
	}
	return away
}

// renumber leaves the brokers of an order, with the kept links to their parents, and returns their new numbers.
func (v *view) renumber(order []int32, kept, hides []bool) (number []int32) {
	t, name, stayed := v.tree, make([]int32, len(order)), slices.Clone(v.stays)
	number = make([]int32, v.size())
	for i, b := range order {
		number[b], name[i] = int32(i), v.name[b]
	}
	v.name, v.links, v.stays, v.spans, v.hidden = name, v.links[:0], v.stays[:0], nil, v.hidden[:0]
	var stretches []Link
	for _, b := range order {
		up := t.parent[b]
		switch l := Between(number[b], number[up]); {
		case !kept[b]:
		case hides[b] || hides[up]:
			v.hidden = append(v.hidden, l)
		default:
			v.links, v.stays = append(v.links, l), append(v.stays, stayed[t.link[b]])
		}
		if kept[b] && !hides[b] && hides[up] {
			for hides[up] {
				up = t.parent[up]
			}
			stretches, v.spans = append(stretches, Between(number[b], number[up])), append(v.spans, t.depth[b]-t.depth[up])
		}
	}
	v.links, v.stays = append(v.links, stretches...), append(v.stays, slices.Repeat([]bool{true}, len(stretches))...)
	return number
}
