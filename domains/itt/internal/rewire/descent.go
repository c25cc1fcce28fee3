package rewire

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// patience is how many steps the total length may fail to fall before one path gets its way.
	patience = 2
	// overriding is the weight of that path, relative to the heaviest other.
	overriding = 1e7
	// stepWork is about what a step takes, for each broker of the tree and of the paths.
	stepWork work.Units = 60
)

// Taste steers one descent. The zero value weighs every path alike.
type Taste struct {
	// Urgency is the power of a path's remaining steps that gives its weight.
	Urgency float64
	// Thrift is the share of the weight through a link that a shift must gain.
	Thrift float64
	// Impatience is how much a path's weight grows with each step that does not shorten it.
	Impatience float64
	// Inward favours shortening a path between two of its removable links. Those
	// links then meet early, and stop holding up the other paths that cross them.
	Inward float64
	// Noise is how far weights vary at random.
	Noise float64
	Seed  uint64
	// Weights has a factor for each missing link, or is nil.
	Weights []float64
}

// Descender runs the greedy descent, again and again without new memory.
//
// Each missing goal link has a path in the current tree. shift(i,j,k) shortens
// every path through i-j-k by one, and lengthens every other path through i-j.
// Each step takes the actions with a net gain, best first, as far as they can
// share the step. When the total length stops falling, the shortest path gets
// an overriding weight until its link exists.
type Descender struct {
	*Problem
	missing []Link
	wanted  map[Link]bool
	fixed   []bool // for each link of the start
	// Finished is, for each missing link, the number of steps after which it last existed.
	Finished []int

	taste  Taste
	source rand.PCG
	random *rand.Rand
	tree   *tree
	links  []Link
	stays  []bool // for each of links: it is a goal link
	open   []demand
	focus  int32 // the missing link with the overriding weight, or -1

	brokers []int32   // the paths of the open demands
	through []float64 // for each child: the weight of the paths over its link
	upward  []float64 // for each child: the weight of those that go on over its parent's link
	apexes  map[[2]int32]float64
	options []option
	step    stepper
}

// demand is a missing link with its path.
type demand struct {
	index  int32
	path   []int32
	weight float64
	// boost grows whenever a step fails to shorten the path.
	boost float64
}

type option struct {
	Action
	gain float64
}

// NewDescender prepares descents on a problem.
func NewDescender(p *Problem) *Descender {
	d := &Descender{
		Problem: p, missing: p.Missing(), wanted: SetOf(p.Goal), tree: newTree(p.N),
		through: make([]float64, p.N), upward: make([]float64, p.N), apexes: map[[2]int32]float64{},
	}
	d.Finished = make([]int, len(d.missing))
	for _, l := range p.Start {
		d.fixed = append(d.fixed, d.wanted[l])
	}
	d.step, d.random = newStepper(d), rand.New(&d.source)
	return d
}

// Descend returns a plan of at most limit steps, or false. Without a degree
// limit or pruning, and with shifts or exchanges, only limit and ctx can make it fail.
func (d *Descender) Descend(ctx context.Context, taste Taste, limit int) (Plan, bool) {
	d.taste = taste
	d.source.Seed(taste.Seed, 7)
	d.links, d.stays = append(d.links[:0], d.Start...), append(d.stays[:0], d.fixed...)
	d.open, d.focus = d.open[:0], -1
	for i := range d.missing {
		d.open = append(d.open, demand{index: int32(i), boost: 1 + taste.Noise*d.random.Float64()})
		d.Finished[i] = limit + 1
	}
	plan, meter := Plan{}, work.Of(ctx)
	least, stalled, idle := math.MaxInt, 0, 0
	for ctx.Err() == nil {
		before := len(d.open)
		total := d.trace(len(plan))
		if len(d.open) == 0 {
			return plan, true
		}
		meter.Spend(stepWork * work.Units(d.N+len(d.brokers)))
		idle++
		if len(d.open) < before {
			idle = 0
		}
		stalled++
		if total < least {
			least, stalled = total, 0
		}
		if len(plan) >= limit || idle > 4*d.N+50 {
			break
		}
		step := d.choose(stalled >= patience)
		if len(step) == 0 {
			step = d.choose(true)
		}
		if len(step) == 0 {
			break
		}
		plan = append(plan, step)
	}
	return nil, false
}

// trace finds the paths, closes the demands that are met, and returns the length still to lose.
func (d *Descender) trace(steps int) (total int) {
	d.tree.hang(d.links)
	d.brokers = d.brokers[:0]
	open := d.open[:0]
	for _, dem := range d.open {
		start := len(d.brokers)
		d.brokers = d.tree.path(d.brokers, d.missing[dem.index])
		if steps > 0 && len(d.brokers)-start >= len(dem.path) {
			dem.boost *= 1 + d.taste.Impatience*(0.5+d.random.Float64())
		}
		dem.path = d.brokers[start:]
		if len(dem.path) > 2 {
			open, total = append(open, dem), total+len(dem.path)-2
			continue
		}
		d.Finished[dem.index] = steps
		if dem.index == d.focus {
			d.focus = -1
		}
	}
	d.open = open
	return total
}

// choose takes one step.
func (d *Descender) choose(stuck bool) []Action {
	if stuck && (d.focus < 0 || d.restricted() && d.random.IntN(4*len(d.open)+8) == 0) {
		d.focus = slices.MinFunc(d.open, func(x, y demand) int { return len(x.path) - len(y.path) }).index
		if d.restricted() {
			d.focus = d.open[d.random.IntN(len(d.open))].index
		}
	}
	d.weigh()
	d.options = d.options[:0]
	if d.Allows(Shift) {
		d.offerShifts()
	}
	if d.Allows(Move) {
		d.offerMoves()
	}
	if d.Allows(Exchange) {
		d.offerExchanges()
	}
	if d.Cost != nil {
		for i := range d.options {
			d.options[i].gain /= float64(d.Cost(d.options[i].Action))
		}
	}
	slices.SortFunc(d.options, func(x, y option) int {
		if x.gain != y.gain {
			return cmp.Compare(y.gain, x.gain)
		}
		return cmp.Or(cmp.Compare(x.I, y.I), cmp.Compare(x.J, y.J), cmp.Compare(x.K, y.K), cmp.Compare(x.L, y.L))
	})
	s := &d.step
	s.begin()
	for i := range d.options {
		if !s.take(d.options[i].Action) && i == 0 && d.focus >= 0 {
			s.makeRoom(d.options[0].Action)
		}
	}
	if len(s.actions) == 0 && d.focus >= 0 {
		s.wander()
	}
	return s.commit()
}

// restricted reports whether a path with an overriding weight may still be stuck.
func (d *Descender) restricted() bool {
	return d.MaxDegree > 0 || d.Allowed != nil || !d.Allows(Shift|Exchange)
}

func (d *Descender) removable(a, b int32) bool { return !d.stays[d.tree.link[d.tree.child(a, b)]] }

// weigh sums the weights of the paths over each link, and over each pair of adjacent links.
func (d *Descender) weigh() {
	clear(d.through)
	clear(d.upward)
	clear(d.apexes)
	heaviest := 0.0
	for i := range d.open {
		dem := &d.open[i]
		dem.weight = math.Pow(d.remaining(dem.path), d.taste.Urgency) * dem.boost
		if d.taste.Weights != nil {
			dem.weight *= d.taste.Weights[dem.index]
		}
		heaviest = max(heaviest, dem.weight)
	}
	t := d.tree
	for i := range d.open {
		dem := &d.open[i]
		if dem.index == d.focus {
			dem.weight = overriding * heaviest
		}
		last := int32(-1)
		ahead := d.movers(dem.path)
		all := ahead
		for i, b := range dem.path[1:] {
			child := t.child(dem.path[i], b)
			d.through[child] += dem.weight
			weight := dem.weight
			if 0 < ahead && ahead < all {
				weight *= 1 + d.taste.Inward
			}
			if !d.stays[t.link[child]] {
				ahead--
			}
			switch {
			case last < 0:
			case t.parent[last] == child:
				d.upward[last] += weight
			case t.parent[child] == last:
				d.upward[child] += weight
			default:
				d.apexes[[2]int32{min(last, child), max(last, child)}] += weight
			}
			last = child
		}
	}
}

// remaining estimates the steps that a path still takes: its removable links work on it side by side.
func (d *Descender) remaining(path []int32) float64 {
	if d.taste.Urgency == 0 {
		return 1
	}
	movers := d.movers(path)
	return float64(len(path)-1-movers)/float64(movers) + math.Log2(float64(movers))*1.5
}

// movers counts the removable links of a path.
func (d *Descender) movers(path []int32) (n int) {
	for i, b := range path[1:] {
		if d.removable(path[i], b) {
			n++
		}
	}
	return n
}

// turn returns the weight of the paths through a-b-c.
func (d *Descender) turn(a, b, c int32) float64 {
	switch t := d.tree; {
	case t.depth[c] < t.depth[b]:
		return d.upward[a]
	case t.depth[a] < t.depth[b]:
		return d.upward[c]
	}
	return d.apexes[[2]int32{min(a, c), max(a, c)}]
}

// offer adds an action that shortens paths of one weight, out of all that cross the link it removes.
func (d *Descender) offer(a Action, gain, crossing float64) {
	if gain > (d.taste.Thrift+1e-12)*crossing && (d.Allowed == nil || d.Allowed(a.Brokers())) {
		d.options = append(d.options, option{a, gain})
	}
}

func (d *Descender) offerShifts() {
	pair := func(a, b, c int32, weight float64) {
		for range 2 {
			if crossing := d.through[d.tree.child(a, b)]; d.removable(a, b) {
				d.offer(Action{Op: Shift, I: a, J: b, K: c}, 2*weight-crossing, crossing)
			}
			a, c = c, a
		}
	}
	t := d.tree
	for child, weight := range d.upward {
		if weight > 0 {
			pair(int32(child), t.parent[child], t.parent[t.parent[child]], weight)
		}
	}
	for children, weight := range d.apexes { // their order is lost in sorting
		pair(children[0], t.parent[children[0]], children[1], weight)
	}
}

// offerMoves: a move shortens by two the paths over all three of its links,
// and lengthens by two those over the middle one alone.
func (d *Descender) offerMoves() {
	for _, dem := range d.open {
		for p := dem.path; len(p) >= 4; p = p[1:] {
			if l, i, j, k := p[0], p[1], p[2], p[3]; d.removable(i, j) {
				crossing := d.through[d.tree.child(i, j)]
				d.offer(Action{Op: Move, I: i, J: j, K: k, L: l}, 2*(d.turn(l, i, j)+d.turn(i, j, k)-crossing), crossing)
			}
		}
	}
}

// offerExchanges: an exchange finishes a path at once, and is best made where it disturbs the fewest others.
func (d *Descender) offerExchanges() {
	for _, dem := range d.open {
		path := slices.Clone(dem.path)
		for i := range len(path) - 1 {
			if d.removable(path[i], path[i+1]) {
				share := dem.weight / d.through[d.tree.child(path[i], path[i+1])]
				d.offer(exchange(path, i), dem.weight*(float64(d.N)+share), 0)
			}
		}
	}
}
