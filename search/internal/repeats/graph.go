// Package repeats is the delete relaxation of a numeric task, in which an action may have to be repeated
// until a comparison holds. It gives hmax (Scala, Haslum, Thiébaux and Ramírez, JAIR 2020) and
// LM-cut (Kuroiwa, Shleyfman, Piacentini, Castro and Beck, JAIR 2022). Both are admissible.
//
// An action counts with the most that it can add to a comparison in any state, and with its least cost.
// Where that most is not known, once is taken to be enough. The conditions of effects are ignored.
package repeats

import (
	"cmp"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// maxPaired is the most comparisons of one condition among which sums of two are tried.
const maxPaired = 64

// Graph links the propositions that something needs to the operators that achieve them. It is safe for concurrent use.
type Graph struct {
	task  *numeric.Task
	props []proposition
	ops   []operator // the actions, the rules, and last the goal
	grain float64    // every cost is a multiple of it
	size  int        // of all lists together

	ofLiteral map[grounding.Literal]int32
	ofPair    map[[2]int32]int32
}

// The first two propositions are one that always holds, and the whole goal.
const start, goal = 0, 1

// proposition is a literal, or the sum of two comparisons that are needed together.
type proposition struct {
	literal grounding.Literal // negative if it is none
	// sum is at least 0 where it holds. It is nil unless that is whole and linear.
	sum       *numeric.Sum
	users     []int32
	achievers []edge
}

type operator struct {
	cost float64
	pre  []int32
	post []edge
}

// edge leads from an operator to a proposition, or back.
type edge struct {
	to   int32
	gain float64 // the most that one use adds to the sum; +Inf if one may do
}

// New builds the relaxation.
func New(t *numeric.Task) *Graph {
	g := &Graph{task: t, props: []proposition{start: {literal: -1}, goal: {literal: -1}}}
	g.ofLiteral, g.ofPair = map[grounding.Literal]int32{}, map[[2]int32]int32{}
	var grain int64
	for i := range t.Actions {
		a := &t.Actions[i]
		g.addOperator(float64(min(max(a.Least, 0), numeric.MaxWhole)), a.Pre)
		if grain = divisor.Common(grain, int64(max(a.Least, 0))); len(a.Charges) > 0 {
			grain = 1
		}
	}
	g.grain = float64(max(grain, 1))
	for _, rule := range t.Logic.Rules {
		g.addOperator(0, rule.Body)
	}
	g.addOperator(0, t.Logic.Goal)
	g.link(len(g.ops)-1, goal, math.Inf(1))
	for i, rule := range t.Logic.Rules {
		g.achieve(len(t.Actions)+i, rule.Head.True())
	}
	g.linkActions()
	return g
}

func (g *Graph) addOperator(cost float64, condition []grounding.Literal) {
	var pre, sums []int32
	for _, l := range condition {
		if !l.Positive() && g.task.Logic.Derived(l) { // it counts as true
			continue
		}
		p := g.proposition(l)
		if pre = append(pre, p); g.props[p].sum != nil && len(sums) < maxPaired {
			sums = append(sums, p)
		}
	}
	for i, p := range sums {
		for _, q := range sums[:i] {
			if both := g.pair(q, p); both != start {
				pre = append(pre, both)
			}
		}
	}
	if len(pre) == 0 {
		pre = []int32{start}
	}
	for _, p := range pre {
		g.props[p].users = append(g.props[p].users, int32(len(g.ops)))
	}
	g.ops, g.size = append(g.ops, operator{cost: cost, pre: pre}), g.size+1+len(pre)
}

func (g *Graph) proposition(l grounding.Literal) int32 {
	p, known := g.ofLiteral[l]
	if !known {
		p = int32(len(g.props))
		g.ofLiteral[l], g.props = p, append(g.props, proposition{literal: l})
		if c := g.task.Comparison(l.Fact()); c != nil && l.Positive() && c.IsWholeLinear() && !c.Strict {
			g.props[p].sum = &c.Sum
		}
	}
	return p
}

// pair returns the proposition for the sum of two, if some fluent cancels in that and some does not, and start otherwise.
// Both must hold at once, so an action that helps one as much as it harms the other is no help.
func (g *Graph) pair(p, q int32) int32 {
	both, known := g.ofPair[[2]int32{p, q}]
	if known {
		return both
	}
	x, y := g.props[p].sum, g.props[q].sum
	sum := &numeric.Sum{Constant: x.Constant + y.Constant}
	exact, cancels := math.Abs(sum.Constant) < numeric.MaxWhole, false
	for _, term := range slices.Concat(x.Terms, y.Terms) {
		factor := x.Factor(term.Fluent) + y.Factor(term.Fluent)
		exact, cancels = exact && math.Abs(factor) < numeric.MaxWhole, cancels || factor == 0
		if factor != 0 && sum.Factor(term.Fluent) == 0 {
			sum.Terms = append(sum.Terms, numeric.Term{Factor: factor, Fluent: term.Fluent})
		}
	}
	if exact && cancels && len(sum.Terms) > 0 {
		slices.SortFunc(sum.Terms, func(a, b numeric.Term) int { return cmp.Compare(a.Fluent, b.Fluent) })
		both, g.props = int32(len(g.props)), append(g.props, proposition{literal: -1, sum: sum})
	}
	g.ofPair[[2]int32{p, q}] = both
	return both
}

func (g *Graph) link(op int, p int32, gain float64) {
	g.ops[op].post = append(g.ops[op].post, edge{p, gain})
	g.props[p].achievers, g.size = append(g.props[p].achievers, edge{int32(op), gain}), g.size+1
}

func (g *Graph) achieve(op int, l grounding.Literal) {
	if p, needed := g.ofLiteral[l]; needed {
		g.link(op, p, math.Inf(1))
	}
}
