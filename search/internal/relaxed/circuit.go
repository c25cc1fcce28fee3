package relaxed

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// Circuit is a relaxed task with what its operators have in common factored out. The actions of
// one schema are mostly all combinations of a few independent choices. Each such choice becomes
// a proposition of its own, which is explored once. That changes no proposition's hadd.
type Circuit struct {
	*Task
	// Nodes counts the task's propositions, and the circuit's own that follow them.
	Nodes int
	// Gates are the ways to reach nodes: each needs all of one body.
	Gates []Gate
	// Bodies are sorted lists of nodes, of which there are BodyCount.
	Bodies    csr.Lists
	BodyCount int
	// Goals are the preconditions of the task's goal.
	Goals []int32

	prices []pddl.Cost // the actions' costs, ascending from index 1; 0 is the price of what is no action
	// terms has the operators that achieve each proposition, in the order in which paths of gates number them.
	terms     []int32
	firstTerm []int32 // for each proposition, and one past the last
}

// Gate reaches a node.
type Gate struct {
	Head, Body int32
	price      int32
	// An operator's number among the terms is the sum of the offsets along its gates. Next is the node
	// of the body where that path goes on, or -1.
	offset, next int32
}

// nodeOverhead is what it takes to queue a node, in visits of preconditions.
const nodeOverhead = 6

// factoring turns the nodes of a diagram into gates.
type factoring struct {
	*Circuit
	diagram
	nodeOf  []int32 // for each node of the diagram, that of the circuit, or 0
	bodyOf  map[uint64]int32
	bodies  []int32 // each ends where ends says
	ends    []int32
	scratch []int32
}

// Factor builds the circuit of a relaxed task.
func Factor(r *Task, t *ground.Task) *Circuit {
	f := &factoring{
		Circuit: &Circuit{Task: r, Nodes: r.Props}, diagram: diagram{byHash: map[uint64]int32{}},
		bodyOf: map[uint64]int32{}, ends: []int32{0},
	}
	f.Goals = slices.Compact(slices.Sorted(slices.Values(r.Pre.Of(0))))
	roots := f.addTerms(t)
	f.nodeOf = make([]int32, len(f.nodes))
	for _, root := range roots {
		f.connect(root.Head, edge{target: root.next}, nil, root.offset)
	}
	f.BodyCount = len(f.ends) - 1
	f.Bodies = csr.Of(f.ends, f.bodies)
	return f.Circuit
}

// addTerms puts the achievers of each proposition into the diagram, schema by
// schema, and returns the node for each such set as a gate without a body.
func (f *factoring) addTerms(t *ground.Task) (roots []Gate) {
	achievers := csr.Build(f.Props, func(add func(key, item int32)) {
		for op := int32(1); int(op) < len(f.Actions); op++ { // the first is the goal's
			for _, p := range f.Post.Of(op) {
				add(p, op)
			}
		}
	})
	prices, order := f.listPrices(t), newOrdering(f.Task, t.Task)
	schemas := slices.Repeat([]int32{-1}, len(f.Actions))
	for op, a := range f.Actions {
		if a >= 0 {
			schemas[op] = int32(t.Actions[a].Operator)
		}
	}
	var terms []term
	for p := range int32(f.Props) {
		f.firstTerm = append(f.firstTerm, int32(len(f.terms)))
		for ops := achievers.Of(p); len(ops) > 0; {
			terms, f.scratch = terms[:0], f.scratch[:0]
			for schema := schemas[ops[0]]; len(ops) > 0 && schemas[ops[0]] == schema; ops = ops[1:] {
				start := len(f.scratch)
				f.scratch = order.arrange(f.scratch, ops[0], p)
				terms = append(terms, term{f.scratch[start:], prices[ops[0]], ops[0]})
			}
			terms = withoutDominated(terms)
			root := f.add(terms, 0)
			f.nodes[root].users++
			roots = append(roots, Gate{Head: p, next: root, offset: int32(len(f.terms))})
			for _, term := range terms {
				f.terms = append(f.terms, term.op)
			}
		}
	}
	f.firstTerm = append(f.firstTerm, int32(len(f.terms)))
	return roots
}

// listPrices returns the price of each operator.
func (f *factoring) listPrices(t *ground.Task) []int32 {
	index := map[pddl.Cost]int32{}
	for i := range t.Actions {
		index[t.Actions[i].Cost] = 0
	}
	f.prices = append([]pddl.Cost{0}, slices.Sorted(maps.Keys(index))...)
	for i, cost := range f.prices[1:] {
		index[cost] = int32(i + 1)
	}
	prices := make([]int32, len(f.Actions))
	for op, a := range f.Actions {
		if a >= 0 {
			prices[op] = index[t.Actions[a].Cost]
		}
	}
	return prices
}

// connect makes the gates by which an edge reaches a head, given the labels above it.
func (f *factoring) connect(head int32, e edge, above []int32, offset int32) {
	body := append(above, e.labels...)
	switch {
	case e.target < 0:
		f.addGate(Gate{Head: head, price: ^e.target, offset: offset, next: -1}, body)
	case f.isWorthANode(e.target, len(body)):
		if f.nodeOf[e.target] == 0 {
			f.nodeOf[e.target] = int32(f.Nodes)
			f.Nodes++
			f.connectAll(f.nodeOf[e.target], e.target, body[len(body):], 0)
		}
		f.addGate(Gate{Head: head, offset: offset, next: f.nodeOf[e.target]}, append(body, f.nodeOf[e.target]))
	default:
		f.connectAll(head, e.target, body, offset)
	}
}

func (f *factoring) connectAll(head, n int32, above []int32, offset int32) {
	for rest := f.edgesOf(n); len(rest) > 0; {
		var e edge
		e, rest = firstEdge(rest)
		f.connect(head, e, above, offset)
		offset += f.termsBehind(e)
	}
}

// isWorthANode compares that with repeating its edges for each user, behind so many labels.
func (f *factoring) isWorthANode(n int32, labels int) bool {
	users, edges := int(f.nodes[n].users), int(f.nodes[n].edges)
	size := len(f.edgesOf(n)) - edges
	return nodeOverhead+size+users*(labels+1) < users*(size+edges*labels)
}

func (f *factoring) addGate(g Gate, body []int32) {
	start := len(f.bodies)
	f.bodies = append(f.bodies, body...)
	if len(body) == 0 {
		f.bodies = append(f.bodies, f.start)
	}
	body = f.bodies[start:]
	slices.Sort(body)
	key := hash(body)
	if b, known := f.bodyOf[key]; known && slices.Equal(f.bodies[f.ends[b]:f.ends[b+1]], body) {
		g.Body, f.bodies = b, f.bodies[:start]
	} else {
		g.Body = int32(len(f.ends) - 1)
		f.bodyOf[key], f.ends = g.Body, append(f.ends, int32(len(f.bodies)))
	}
	f.Gates = append(f.Gates, g)
}

// Achievers returns operators of the task that reach a proposition: all but some that need more than another.
func (c *Circuit) Achievers(p int32) []int32 { return c.terms[c.firstTerm[p]:c.firstTerm[p+1]] }
