package rewire

import (
	"math"
	"slices"
)

// option is an action with a net gain. An exchange stands for any on the path of one demand.
type option struct {
	gain       float64
	i, j, k, l int32
	demand     int32 // of an exchange: its place among the open ones
	op         Op
}

func (o *option) action() Action { return Action{Op: o.op, I: o.i, J: o.j, K: o.k, L: o.l} }

// rank orders options by falling gain, and then by their place in the list. As one number it
// sorts several times as fast: the leading bits of the gain, inverted, and then the place.
type rank uint64

const placeMask = 1<<26 - 1

func newRank(gain float64, place int) rank {
	return rank(^math.Float64bits(gain)&^placeMask) | rank(place)
}

func (r rank) place() int { return int(r & placeMask) }

// rankOptions lists the options, and ranks them.
func (d *Descender) rankOptions() {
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
			d.options[i].gain /= float64(d.Cost(d.inProblem(d.options[i].action())))
		}
	}
	d.ranking = d.ranking[:0]
	for i := range d.options {
		d.ranking = append(d.ranking, newRank(d.options[i].gain, i))
	}
	slices.Sort(d.ranking)
}

// offer adds an option if it gains enough, for the weight of the paths over the link that it removes.
func (d *Descender) offer(o option, crossing float64) {
	if o.gain > (d.taste.Thrift+1e-12)*crossing && (d.Allowed == nil || d.permits(o.action())) {
		d.options = append(d.options, o)
	}
}

func (d *Descender) offerShifts() {
	for _, s := range d.slides {
		crossing := d.crossing(s.i, s.j)
		d.offer(option{gain: 2*s.weight - crossing, op: Shift, i: s.i, j: s.j, k: s.k}, crossing)
	}
}

// offerMoves: a move shortens by two the paths over all three of its links, and lengthens by two those
// over the middle one alone. To gain, one of its two slides must have over half of the weight.
func (d *Descender) offerMoves() {
	heaviest := make([]slide, 2*len(d.links)) // at each end of each link
	end := func(i, j int32) *slide {
		place := 2 * d.tree.link[d.tree.child(i, j)]
		if i > j {
			place++
		}
		return &heaviest[place]
	}
	for _, s := range d.slides {
		if best := end(s.i, s.j); s.weight > best.weight {
			*best = s
		}
	}
	for _, s := range d.slides {
		other, crossing := end(s.j, s.i), d.crossing(s.i, s.j)
		isRepeat := s.i > s.j && s == *end(s.i, s.j)
		if other.weight > 0 && !isRepeat {
			d.offer(option{gain: 2 * (s.weight + other.weight - crossing), op: Move, i: s.i, j: s.j, k: s.k, l: other.k}, crossing)
		}
	}
}

// offerExchanges: an exchange finishes a path at once, and is best made where it disturbs the fewest others.
func (d *Descender) offerExchanges() {
	for i := range d.open {
		dem := &d.open[i]
		child := dem.outer[0]
		if d.through[dem.outer[1]] < d.through[child] {
			child = dem.outer[1]
		}
		share := dem.weight / float64(d.through[child])
		d.options = append(d.options, option{
			dem.weight * (float64(d.N) + share), child, d.tree.parent[child], dem.ends[0], dem.ends[1], int32(i), Exchange,
		})
	}
}

// actionOf returns an option's action, unless the step so far plainly rules it out.
func (d *Descender) actionOf(o *option) (Action, bool) {
	if o.op != Exchange {
		return o.action(), true
	}
	dem, use, parent := &d.open[o.demand], d.step.use, d.tree.parent
	hasFreeLink := false
	for _, b := range dem.ends {
		for ; b != dem.apex; b = parent[b] {
			if use[b]&^needed != 0 {
				return Action{}, false
			}
			hasFreeLink = hasFreeLink || use[b] == 0 && d.isMover(b)
		}
	}
	if !hasFreeLink {
		return Action{}, false
	}
	return d.bestExchange(dem)
}

// bestExchange removes the link that the fewest other paths cross, and if it can, one that suits the step.
func (d *Descender) bestExchange(dem *demand) (best Action, found bool) {
	d.step.path = d.tree.path(d.step.path[:0], Between(dem.ends[0], dem.ends[1]))
	path, suits, least := d.step.path, false, 0.0
	for i := range len(path) - 1 {
		if !d.removable(path[i], path[i+1]) {
			continue
		}
		a, crossing := exchange(path, i), d.crossing(path[i], path[i+1])
		if suits && crossing >= least || !d.permits(a) {
			continue
		}
		if free := d.step.hasRoom(a); free || !suits && (!found || crossing < least) {
			best, found, suits, least = a, true, free, crossing
		}
	}
	return best, found
}
