package lifted

import (
	"encoding/binary"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// What it takes to plan one constraint or variable of a query.
const (
	planTicks = 40
	planBytes = 200
)

// query finds the bindings of its outputs for which the other variables have a witness.
// Its plan is a graph with a node for each set of open variables. Which way
// a join takes depends on the state, so only the part that is taken is made.
type query struct {
	*scope
	outputs []pddl.Term
	nodes   map[string]*node
}

// remainder is what is left of a query.
type remainder struct {
	open  []pddl.Term
	parts []*constraint
}

// edge is what follows the binding of some variables.
type edge struct {
	query *query
	remainder
	bound []pddl.Term // nil at the start of a query or of a case

	planned bool
	tests   []*constraint // those that have just become decidable
	// probes ask whether a cluster that has just come apart has any binding, so
	// that its failure is not found again under each binding of the others.
	probes []*edge
	next   *node // nil once nothing is open
}

// node is a choice among moves.
type node struct {
	moves []move
	// witnessing says that the outputs are bound, so that one binding of the rest will do.
	witnessing bool
}

// newQuery returns the start of a query for some variables, among them its outputs.
func (s *scope) newQuery(c conjunction, vars, outputs []pddl.Term) *edge {
	q := &query{scope: s, outputs: outputs}
	return &edge{query: q, remainder: remainder{slices.Concat(vars, c.vars), c.parts}}
}

func (e *edge) plan() {
	q := e.query
	q.charge(e.remainder)
	var rest remainder
	for _, part := range e.parts {
		if overlap(part.terms, e.open) {
			rest.parts = append(rest.parts, part)
		} else {
			e.tests = append(e.tests, part)
		}
	}
	slices.SortStableFunc(e.tests, func(x, y *constraint) int { return x.effort() - y.effort() })
	clusters := clustersOf(e.open, rest.parts)
	for _, cluster := range clusters {
		own := e.restrictedTo(cluster)
		tied := func(part *constraint) bool { return overlap(part.terms, cluster) && !slices.Contains(own.parts, part) }
		settled := len(clusters) > 1 && !overlap(cluster, q.outputs) && !slices.ContainsFunc(rest.parts, tied)
		if settled || len(clusters) > 1 && e.worthProbing(own) {
			e.probes = append(e.probes, q.newQuery(conjunction{own.open, own.parts}, nil, nil))
		}
		if settled {
			rest.parts = slices.DeleteFunc(rest.parts, func(part *constraint) bool { return slices.Contains(own.parts, part) })
		} else {
			rest.open = append(rest.open, cluster...)
		}
	}
	if len(rest.open) > 0 {
		e.next = q.nodeFor(rest)
	}
	e.planned = true
}

// effort ranks constraints by what it takes to test them.
func (c *constraint) effort() int {
	return [...]int{sameObject: 0, inRelation: 1, anyOf: 2}[c.kind]
}

// restrictedTo returns the constraints whose open variables are all among some.
func (r remainder) restrictedTo(vars []pddl.Term) remainder {
	own, others := remainder{open: vars}, without(r.open, vars)
	for _, part := range r.parts {
		if overlap(part.terms, vars) && !overlap(part.terms, others) {
			own.parts = append(own.parts, part)
		}
	}
	return own
}

// worthProbing reports whether the edge has narrowed a cluster, in a way that counting rows may miss.
func (e *edge) worthProbing(cluster remainder) bool {
	narrowed := e.bound == nil || slices.ContainsFunc(cluster.parts, func(part *constraint) bool {
		return !part.isInequality() && overlap(part.terms, e.bound)
	})
	return narrowed && len(cluster.parts) > 1
}

// clustersOf groups the variables that constraints link. Inequalities rule out too little to count as links.
func clustersOf(open []pddl.Term, parts []*constraint) [][]pddl.Term {
	clusters := slices.Collect(slices.Chunk(open, 1))
	for _, part := range parts {
		if part.isInequality() {
			continue
		}
		var merged []pddl.Term
		clusters = slices.DeleteFunc(clusters, func(cluster []pddl.Term) bool {
			linked := overlap(cluster, part.terms)
			if linked {
				merged = append(merged, cluster...)
			}
			return linked
		})
		clusters = append(clusters, merged)
	}
	return clusters
}

// nodeFor returns the one node for a remainder, in whatever order that was reached.
func (q *query) nodeFor(r remainder) *node {
	slices.Sort(r.open)
	var key []byte
	for _, t := range r.open {
		key = binary.AppendVarint(key, int64(t))
	}
	for _, part := range r.parts {
		key = binary.AppendVarint(key, int64(part.id))
	}
	if n := q.nodes[string(key)]; n != nil {
		return n
	}
	q.charge(r)
	// A witness that leads to no output waits, or each of its bindings would repeat the outputs.
	n := &node{witnessing: !overlap(r.open, q.outputs)}
	var due []pddl.Term
	for _, cluster := range clustersOf(r.open, r.parts) {
		if n.witnessing || overlap(cluster, q.outputs) {
			due = append(due, cluster...)
		}
	}
	n.moves = q.movesFor(r, due)
	if q.nodes == nil {
		q.nodes = map[string]*node{}
	}
	q.nodes[string(key)] = n
	return n
}

func (q *query) charge(r remainder) {
	size := 1 + len(r.open) + len(r.parts)
	q.ticks += size * planTicks
	q.planBytes += int64(size) * planBytes
}
