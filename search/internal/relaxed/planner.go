package relaxed

import (
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// The exploration counts in 32 bits. Weights are scaled down to fit, which may change the choice of achievers and no more.
const (
	weightBits = 20
	ceiling    = 1 << 29 // where sums stop
	unreached  = 1 << 30
)

// Weighted is a circuit with a weight for each action, laid out for exploring. It is safe for concurrent use.
type Weighted struct {
	*Circuit
	weights []pddl.Cost // for each price

	// A body of one or two nodes needs no counter: each node has a link to the other.
	links     []link
	firstLink []int32 // for each node, and one past the last

	// The longer bodies are numbered anew.
	bodiesOf  csr.Lists // for each node
	counters  []counter
	outputs   []link
	firstOut  []int32 // for each such body, and one past the last
	isGoal    []bool  // for each node
	unreached []uint32
}

type link struct {
	other, head int32
	weight      uint32
	gate        int32
}

// counter has the sum of the costs of a body's nodes so far in its high bits, and in the low how many are missing.
type counter uint64

const missingBits = 24

// Weigh gives each action a weight by its cost. A dearer action must weigh no less.
func (c *Circuit) Weigh(weight func(pddl.Cost) pddl.Cost) *Weighted {
	w := &Weighted{Circuit: c, weights: []pddl.Cost{0}, isGoal: make([]bool, c.Nodes), unreached: slices.Repeat([]uint32{unreached}, c.Nodes)}
	for _, cost := range c.prices[1:] {
		w.weights = append(w.weights, min(max(weight(cost), 0), ground.Uncountable))
	}
	for _, p := range c.Goals {
		w.isGoal[p] = true
	}
	var common pddl.Cost
	for _, weight := range w.weights {
		common = divisor.Common(common, weight)
	}
	unit := max(common, slices.Max(w.weights)>>weightBits, 1)
	linkOf := func(gate, other int32) link {
		return link{other, c.Gates[gate].Head, uint32((w.weights[c.Gates[gate].price] + unit - 1) / unit), gate}
	}
	w.layOutLinks(linkOf)
	w.layOutCounters(linkOf)
	return w
}

func (w *Weighted) layOutLinks(linkOf func(gate, other int32) link) {
	gates := csr.Build(w.Nodes, func(add func(key, item int32)) {
		for i, g := range w.Gates {
			if body := w.Bodies.Of(g.Body); len(body) <= 2 {
				for _, p := range body {
					add(p, int32(i))
				}
			}
		}
	})
	w.links, w.firstLink = make([]link, 0, gates.Len()), []int32{0}
	for p := range int32(w.Nodes) {
		for _, g := range gates.Of(p) {
			other := w.start
			if body := w.Bodies.Of(w.Gates[g].Body); len(body) == 2 {
				other = body[0] + body[1] - p
			}
			w.links = append(w.links, linkOf(g, other))
		}
		w.firstLink = append(w.firstLink, int32(len(w.links)))
	}
}

func (w *Weighted) layOutCounters(linkOf func(gate, other int32) link) {
	gates := csr.Build(w.BodyCount, func(add func(key, item int32)) {
		for i, g := range w.Gates {
			add(g.Body, int32(i))
		}
	})
	var long []int32
	w.firstOut = []int32{0}
	for b := range int32(w.BodyCount) {
		if size := len(w.Bodies.Of(b)); size > 2 {
			long, w.counters = append(long, b), append(w.counters, counter(size))
			for _, g := range gates.Of(b) {
				w.outputs = append(w.outputs, linkOf(g, -1))
			}
			w.firstOut = append(w.firstOut, int32(len(w.outputs)))
		}
	}
	w.bodiesOf = csr.Build(w.Nodes, func(add func(key, item int32)) {
		for i, b := range long {
			for _, p := range w.Bodies.Of(b) {
				add(p, int32(i))
			}
		}
	})
}

// Step is an operator of a relaxed plan, with the proposition that it is there for.
type Step struct{ Op, For int32 }

// Planner finds relaxed plans of each proposition's cheapest achiever under hadd. It serves one search.
type Planner struct {
	*Weighted
	// Plan is the last that was found. Each step comes after those that it needs.
	Plan []Step
	// Work is about what the last plan took.
	Work work.Units
	// Random, if set, breaks ties between achievers anew each time.
	Random *rand.Rand

	cost     []uint32 // for each node
	achiever []int32  // for each node that is reached and does not hold, a gate
	left     []counter
	holding  []int32
	open     queue.Buckets

	// round numbers the plans. The lists hold the last in which a proposition, or an action, was part of one.
	round             int64
	supported, chosen []int64
	weight            pddl.Cost
}

// NewPlanner returns a planner for a task with that many actions.
func NewPlanner(w *Weighted, actions int) *Planner {
	return &Planner{
		Weighted: w, cost: make([]uint32, w.Nodes), achiever: make([]int32, w.Nodes), left: slices.Clone(w.counters),
		supported: make([]int64, w.Props), chosen: make([]int64, actions),
	}
}

// Solve returns the weight of a relaxed plan from a state, if there is one.
func (p *Planner) Solve(s ground.State) (weight pddl.Cost, solvable bool) {
	p.round++
	p.Plan, p.weight = p.Plan[:0], 0
	if !p.explore(s) {
		return 0, false
	}
	for _, goal := range p.Goals {
		p.support(goal)
	}
	p.Work += work.Units(40 * len(p.Plan))
	return p.weight, true
}

// Uses reports whether the last plan has an action.
func (p *Planner) Uses(action int) bool { return p.chosen[action] == p.round }

// Cost returns the hadd of a proposition of the last plan, in scaled weights.
func (p *Planner) Cost(prop int32) int64 { return int64(p.cost[prop]) }

// explore is Dijkstra's algorithm, in Knuth's generalisation (1977) to sums, until every goal has its cost.
func (p *Planner) explore(s ground.State) bool {
	cost, left := p.cost, p.left
	copy(cost, p.unreached)
	copy(left, p.counters)
	p.open.Clear()
	p.holding = p.Holding(p.holding[:0], s)
	if p.Random != nil {
		p.Random.Shuffle(len(p.holding), func(i, j int) { p.holding[i], p.holding[j] = p.holding[j], p.holding[i] })
	}
	for _, node := range p.holding {
		cost[node], p.achiever[node] = 0, -1
		p.open.Push(0, node)
	}
	visits, goals := 0, len(p.Goals)
	for goals > 0 {
		key, node, more := p.open.Pop()
		if !more {
			break
		}
		own := uint32(key)
		if own > cost[node] {
			continue
		}
		if p.isGoal[node] {
			goals--
		}
		links, bodies := p.links[p.firstLink[node]:p.firstLink[node+1]], p.bodiesOf.Of(node)
		visits += 2*nodeOverhead + len(links) + 2*len(bodies)
		for i := range links {
			// The other's cost may not be final yet. Then its own link offers a lower sum in time.
			if l := &links[i]; own+cost[l.other]+l.weight < cost[l.head] {
				p.reach(l, own+cost[l.other]+l.weight)
			}
		}
		arrival := counter(own)<<missingBits - 1
		for _, b := range bodies {
			left[b] += arrival
			if left[b]&(1<<missingBits-1) == 0 {
				sum := uint32(min(left[b]>>missingBits, ceiling))
				for i := p.firstOut[b]; i < p.firstOut[b+1]; i++ {
					if l := &p.outputs[i]; sum+l.weight < cost[l.head] {
						p.reach(l, sum+l.weight)
					}
				}
			}
		}
	}
	p.Work = work.Units(200 + 2*visits + len(left)/4 + 2*len(p.Literals))
	return goals == 0
}

func (p *Planner) reach(l *link, cost uint32) {
	if cost = min(cost, ceiling); cost < p.cost[l.head] {
		p.cost[l.head], p.achiever[l.head] = cost, l.gate
		p.open.Push(int64(cost), l.head)
	}
}

func (p *Planner) support(prop int32) {
	if p.achiever[prop] < 0 || p.supported[prop] == p.round {
		return
	}
	p.supported[prop] = p.round
	gate := &p.Gates[p.achiever[prop]]
	term := gate.offset
	for gate.next >= 0 {
		gate = &p.Gates[p.achiever[gate.next]]
		term += gate.offset
	}
	op := p.terms[term]
	for _, q := range p.Pre.Of(op) {
		p.support(q)
	}
	if a := p.Actions[op]; a >= 0 {
		p.Plan = append(p.Plan, Step{op, prop})
		if p.chosen[a] != p.round {
			p.chosen[a] = p.round
			p.weight = min(p.weight+p.weights[gate.price], ground.Uncountable)
		}
	}
}
