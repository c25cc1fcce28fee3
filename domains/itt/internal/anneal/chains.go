package anneal

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

const (
	// A chain weighs chainBase to the power of its length.
	chainBase = 3
	// Lest many chains hide a lone longer one, each link of the goal is also given a share of
	// the weight, by its urge. That share is lateBase times more for each step that it comes later.
	lateBase = 4
	// chainsPrice is what all chains together cost, for each action of the plan.
	chainsPrice, chainsHeat = 7, 0.3
	surveysPerSweep         = 2
	// These limits on a plan's steps and weight keep the arithmetic finite.
	deepest, heaviest = 400, 1e250
)

// chains is the pressure of all chains of actions, in which each must come before the next.
// Their weight is mostly that of the critical chains, but
// unlike the plan's length it falls whenever one of many gets shorter.
//
// The sum over the chains through an action is that of those that end there, times that of those
// that begin there. A rewrite renews these only next to it, so they are rough until the next survey.
type chains struct {
	*graph
	// price turns a weight into energy.
	price float64
	sums  []sums   // for each action
	order []uint64 // the actions by time
}

type sums struct {
	ending, beginning float64
	depth             int
}

func (c *chains) ending(a *action) float64 {
	from := &c.links[a.from]
	sum := 1 + c.sums[from.born].ending
	for _, l := range a.overs() {
		sum += c.sums[c.links[l].born].ending
	}
	for _, rider := range from.riders {
		sum += c.sums[rider].ending
	}
	c.visits += 2 + len(from.riders)
	return sum * chainBase
}

func (c *chains) beginning(a *action) float64 {
	to := &c.links[a.to]
	sum := 1 + to.urge + c.sums[to.died].beginning
	for _, l := range a.overs() {
		sum += c.sums[c.links[l].died].beginning
	}
	for _, rider := range to.riders {
		sum += c.sums[rider].beginning
	}
	c.visits += 2 + len(to.riders)
	return sum * chainBase
}

// renew works out an action's sums from those of its neighbours, and returns the weight through it.
func (c *chains) renew(id int32) float64 {
	a, s := &c.actions[id], &c.sums[id]
	s.ending, s.beginning = c.ending(a), c.beginning(a)
	return s.ending * s.beginning
}

func (c *chains) enter(id int32) float64 {
	if int(id) == len(c.sums) {
		c.sums = append(c.sums, sums{})
	}
	through := c.renew(id)
	for _, l := range c.actions[id].overs() {
		if died := c.links[l].died; died != end {
			c.sums[died].ending = c.ending(&c.actions[died])
		}
		if born := c.links[l].born; born != start {
			c.sums[born].beginning = c.beginning(&c.actions[born])
		}
	}
	return through * c.price
}

func (c *chains) leave(id int32) float64 { return -c.enter(id) }

func (c *chains) retime(id int32, at instant, _ float64) {
	c.actions[id].at = at
	c.renew(id)
}

// idBits is the room for an action's number beside its time.
const idBits = 32

// survey makes all sums exact. It returns the length of the longest chain, and the weight of all.
func (c *chains) survey() (depth int, weight float64) {
	c.order = c.order[:0]
	for id := range c.actions {
		if a := &c.actions[id]; a.alive {
			c.order = append(c.order, uint64(a.at)<<idBits|uint64(id))
		}
	}
	slices.Sort(c.order)
	for i := range c.order {
		c.order[i] &= 1<<idBits - 1
		a, s := &c.actions[c.order[i]], &c.sums[c.order[i]]
		from := &c.links[a.from]
		s.depth = max(c.sums[from.born].depth, c.sums[c.links[a.over[0]].born].depth, c.sums[c.links[a.over[1]].born].depth)
		for _, rider := range from.riders {
			s.depth = max(s.depth, c.sums[rider].depth)
		}
		s.depth, s.ending = s.depth+1, c.ending(a)
		depth, weight = max(depth, s.depth), weight+s.ending
	}
	plain := weight
	for _, id := range slices.Backward(c.order) {
		a, s := &c.actions[id], &c.sums[id]
		if to := &c.links[a.to]; to.wanted {
			share := plain * math.Pow(lateBase, float64(s.depth-depth))
			to.urge, weight = share/s.ending, weight+share
		}
		s.beginning = c.beginning(a)
	}
	c.visits += 12 * len(c.order)
	return depth, weight
}

// critical appends as many actions as there are, each by the square root of the weight through it.
func (c *chains) critical(into []int32) []int32 {
	claim := func(id uint64) float64 { return math.Sqrt(c.sums[id].ending * c.sums[id].beginning) }
	all, owed := 0.0, 0.5
	for _, id := range c.order {
		all += claim(id)
	}
	for _, id := range c.order {
		for owed += claim(id) / all * float64(len(c.order)); owed >= 1; owed-- {
			into = append(into, int32(id))
		}
	}
	return into
}

// loosen shortens the critical chains of a plan, at any cost. It returns the shortest
// plan that it meets, and of those the one whose chains weigh least, with that weight.
func loosen(ctx context.Context, p *rewire.Problem, plan rewire.Plan, surveys int, seed uint64) (rewire.Plan, float64) {
	if len(plan) > deepest {
		return plan, heaviest
	}
	s := newSearch(ctx, p, plan, len(plan), seed)
	c := &chains{graph: s.graph, sums: make([]sums, len(s.actions))}
	s.pressure, s.temperature = c, chainsHeat
	var best snapshot
	var critical []int32
	fewest, lightest := math.MaxInt, 0.0
	for ; ; surveys-- {
		depth, weight := c.survey()
		if depth < fewest || depth == fewest && weight < lightest {
			best.take(s.graph)
			fewest, lightest = depth, weight
		}
		if finite := weight < heaviest; !finite || surveys == 0 || s.stopped {
			return best.plan(p, false), lightest
		}
		c.price, critical = chainsPrice*float64(len(c.order))/weight, c.critical(critical[:0])
		// Tries at all actions make slack for those at the critical ones.
		for i := 0; i <= len(c.order)/surveysPerSweep && !s.stopped; i += 2 {
			s.try(s.anyAction())
			s.try(critical[s.below(len(critical))])
		}
	}
}
