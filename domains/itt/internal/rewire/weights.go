package rewire

import "math"

// overriding is the weight of the path in focus, relative to the heaviest other.
const overriding = 1e7

// weights are those of the paths over each link, and over each pair of adjacent links. Each path
// is added at its ends and taken off at its apex, and a link gets the sum over its subtree.
// That takes whole numbers, since a light path must not get lost in the rounding of a heavy one.
type weights struct {
	through []int64 // for each child: the paths over its link
	onward  []load  // for each child: those that go on over its parent's link
	// forks are the turns at the paths' apexes, in a list for each first child.
	forks     []fork
	firstFork []int32
	across    []load // scratch space, for each second child
	slides    []slide
}

// load is the weight of the paths through a turn, and of those that have removable links on both sides of it.
type load struct{ all, inner int64 }

func (l *load) add(other load) { l.all, l.inner = l.all+other.all, l.inner+other.inner }

type fork struct {
	load
	first, second, next int32
}

// slide is a turn i-j-k of some paths, where i-j is removable.
type slide struct {
	i, j, k int32
	weight  float64
}

func newWeights(n int) weights {
	return weights{through: make([]int64, n), onward: make([]load, n), firstFork: make([]int32, n), across: make([]load, n)}
}

// weigh sums the weights, and lists the slides.
func (d *Descender) weigh() {
	d.weighDemands()
	for b := range d.size() {
		d.through[b], d.onward[b], d.firstFork[b] = 0, load{}, none
	}
	d.forks, d.slides = d.forks[:0], d.slides[:0]
	for i := range d.open {
		d.addPath(&d.open[i])
	}
	parent := d.tree.parent
	for _, b := range d.tree.order {
		up, onward := parent[b], d.onward[b]
		d.through[up] += d.through[b]
		d.onward[up].add(onward)
		if onward.all > 0 && (d.isMover(b) || d.isMover(up)) {
			d.addTurn(b, up, parent[up], onward)
		}
	}
	for i := range d.forks {
		if first := d.forks[i].first; d.firstFork[first] == int32(i) {
			d.addForks(first)
		}
	}
}

// weighDemands gives each a whole weight, as large as their sum has room for.
func (d *Descender) weighDemands() {
	heaviest, total, focus := 0.0, 0.0, none
	for i := range d.open {
		dem := &d.open[i]
		dem.weight = dem.boost
		if d.taste.Urgency != 0 {
			dem.weight *= math.Exp(d.taste.Urgency * math.Log(d.remaining(dem)))
		}
		if d.taste.Weights != nil {
			dem.weight *= d.taste.Weights[dem.index]
		}
		if dem.index == d.focus {
			focus = i
		}
		heaviest, total = max(heaviest, dem.weight), total+dem.weight
	}
	if focus != none {
		d.open[focus].weight = overriding * heaviest
		total += overriding * heaviest
	}
	scale := (1 << 60) / total
	for i := range d.open {
		d.open[i].weight = math.Ceil(d.open[i].weight * scale)
	}
}

// remaining estimates the steps that a path still takes: its removable links work on it side by side.
func (d *Descender) remaining(dem *demand) float64 {
	movers := dem.sum(d.movers)
	return float64(dem.length-movers)/float64(movers) + math.Log2(float64(movers))*1.5
}

// addPath marks the ends of a path, and of its part from the first removable link to the last.
func (d *Descender) addPath(dem *demand) {
	weight, floor := int64(dem.weight), d.movers[dem.apex]
	hasMover := [2]bool{d.movers[dem.ends[0]] > floor, d.movers[dem.ends[1]] > floor}
	turn := load{all: weight}
	for side, top := range dem.tops {
		if top == none {
			continue
		}
		end := dem.ends[side]
		d.through[end] += weight
		d.through[dem.apex] -= weight
		d.onward[end].all += weight
		d.onward[top].all -= weight
		if !hasMover[side] {
			continue
		}
		if hasMover[1-side] {
			turn.inner = weight
		} else {
			top = d.tree.climb(end, d.movers, floor)
			dem.outer[1-side] = top
		}
		dem.outer[side] = d.nextMover[end]
		d.onward[dem.outer[side]].inner += weight
		d.onward[top].inner -= weight
	}
	if first, second := min(dem.tops[0], dem.tops[1]), max(dem.tops[0], dem.tops[1]); first != none && (d.isMover(first) || d.isMover(second)) {
		d.forks = append(d.forks, fork{turn, first, second, d.firstFork[first]})
		d.firstFork[first] = int32(len(d.forks) - 1)
	}
}

// addForks adds the turns between a child and its siblings.
func (d *Descender) addForks(first int32) {
	for i := d.firstFork[first]; i != none; i = d.forks[i].next {
		d.across[d.forks[i].second].add(d.forks[i].load)
	}
	for i := d.firstFork[first]; i != none; i = d.forks[i].next {
		if second := d.forks[i].second; d.across[second].all > 0 {
			d.addTurn(first, d.tree.parent[first], second, d.across[second])
			d.across[second] = load{}
		}
	}
}

// addTurn lists the slides of the turn a-b-c, where a is a child of b.
func (d *Descender) addTurn(a, b, c int32, l load) {
	weight := float64(l.all) + d.taste.Inward*float64(l.inner)
	if d.isMover(a) {
		d.slides = append(d.slides, slide{a, b, c, weight})
	}
	if d.removable(c, b) {
		d.slides = append(d.slides, slide{c, b, a, weight})
	}
}

// crossing returns the weight of the paths over a link.
func (d *Descender) crossing(a, b int32) float64 { return float64(d.through[d.tree.child(a, b)]) }
