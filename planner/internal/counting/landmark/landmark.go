// Package landmark finds sets of operators of which every plan uses one, but a given count less than one in all.
// With all such rows, whole counts would cost at least h+ (Bonet and Helmert, ECAI 2010).
//
// The landmarks are those of a delete relaxation that also keeps track of some conjunctions of facts, and so gets as
// near to the real task as need be (Haslum, ICAPS 2012). It learns them from counts that it wrongly lets pass.
package landmark

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/mincut"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// noise is by how much, at most, the strength of a precondition is varied, so that each look finds other cuts.
const noise = 0.3

// Finder finds landmarks of one task.
type Finder struct {
	task  *finite.Task
	ctx   context.Context
	meter work.Meter
	dice  *rand.Rand

	uncertain []bool  // for each variable: a conditional effect sets it
	setters   []int64 // for each assignment, how many operators have it as an effect

	conjunctions conjunctions
	*relaxation  // nil after a change to those
	// At most so many rules come from the task itself, and from the conjunctions.
	plainRules, conjunctionRules int64

	// These describe the count at hand.
	count     linear.Point
	used      []int32   // the rules of its operators, and those that need no operator
	usedUsers csr.Lists // for each node, the used rules that need it
	anchors   []int32   // for each used rule, the node in the network that it hangs on

	network mincut.Network
	closure closure
}

// New prepares for a task. All the work of the Finder goes on ctx.
func New(ctx context.Context, task *finite.Task, seed uint64) *Finder {
	f := &Finder{task: task, ctx: ctx, meter: work.Of(ctx), dice: rand.New(rand.NewPCG(seed, 0)), conjunctions: newConjunctions(task)}
	f.network.Meter, f.uncertain, f.setters = f.meter, make([]bool, len(task.Variables)), make([]int64, task.Values())
	f.plainRules = int64(len(task.Operators) + len(task.Ground.Rules))
	for o := range task.Operators {
		for _, e := range task.Operators[o].Effects {
			f.setters[task.Index(e)]++
		}
		for _, e := range task.Operators[o].Conditional {
			f.uncertain[e.Then.Var] = true
			f.plainRules++
		}
	}
	return f
}

// Find returns rows of landmarks that a count breaks. It may take the operators that are not allowed to be in no plan.
//
// Each rule of the count hangs on its weakest precondition, as in LM-cut. A minimum cut between the start
// and a goal is then a landmark among those rules, which [Finder.complete] extends to all.
// While it finds none, each further pass is better at telling which precondition is weakest.
func (f *Finder) Find(count linear.Point, allowed func(operator int32) bool, passes int) (rows []*linear.Row) {
	if f.relaxation == nil {
		f.relaxation = relax(f.task, &f.conjunctions, allowed, f.meter)
	}
	f.look(count)
	strength := f.inflows()
	for pass := 0; pass < passes && len(rows) == 0; pass++ {
		if pass > 0 {
			f.weaken(strength)
		}
		f.justify(strength)
		for _, goal := range f.goals {
			if f.ctx.Err() != nil || f.network.MaxFlow(mincut.First+goal, 1) > 1-linear.MinShortfall {
				continue
			}
			if row := linear.AtLeast(f.complete(goal), 1); row.Shortfall(count.Values) > linear.MinShortfall {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func (f *Finder) look(count linear.Point) {
	f.count, f.used = count, append(f.used[:0], f.rulesOf(free)...)
	for _, o := range count.Support {
		f.used = append(f.used, f.rulesOf(o)...)
	}
	f.usedUsers = csr.Build(f.nodes, func(add func(key, item int32)) {
		for _, r := range f.used {
			for _, p := range f.pre.Of(r) {
				add(p, r)
			}
		}
	})
	f.meter.Spend(work.Units(5*f.nodes + 40*len(f.used)))
}

// capacity is how much the count uses a rule.
func (f *Finder) capacity(rule int32) float64 {
	if f.operators[rule] == free {
		return mincut.Unlimited
	}
	return f.count.Values[f.operators[rule]]
}

// inflows returns how much of each node the count makes, up to 1. It is negative where the count does not reach at all.
func (f *Finder) inflows() []float64 {
	inflow, c := make([]float64, f.nodes), &f.closure
	c.reset(f.relaxation)
	for _, r := range f.used {
		c.enabled[r] = true
		for _, p := range f.adds.Of(r) {
			inflow[p] = min(inflow[p]+f.capacity(r), 1)
		}
	}
	f.start()
	for p, reached := range c.reached {
		if !reached {
			inflow[p] = -1
		}
	}
	return inflow
}

// weaken lowers the strength of each precondition to what can flow to it in the last network.
func (f *Finder) weaken(strength []float64) {
	for p := range int32(f.nodes) {
		if len(f.usedUsers.Of(p)) > 0 && strength[p] > 0 && f.ctx.Err() == nil {
			strength[p] = min(strength[p], f.network.MaxFlow(mincut.First+p, strength[p]))
		}
	}
}

// justify builds the network. It has the nodes of the relaxation, and then one for each used rule.
func (f *Finder) justify(strength []float64) {
	n, rank := &f.network, slices.Clone(strength)
	n.Reset(f.nodes)
	for p := range rank {
		rank[p] *= 1 + noise*f.dice.Float64()
	}
	f.anchors = f.anchors[:0]
	for _, r := range f.used {
		from, node := mincut.Source, n.AddNode()
		for _, p := range f.pre.Of(r) {
			if from == mincut.Source || rank[p] < rank[from-mincut.First] {
				from = mincut.First + p
			}
		}
		f.anchors = append(f.anchors, from)
		n.AddArc(from, node, f.capacity(r))
		for _, p := range f.adds.Of(r) {
			n.AddArc(node, mincut.First+p, mincut.Unlimited)
		}
	}
	f.meter.Spend(work.Units(15*f.nodes + 80*len(f.used)))
}

// Bytes returns about the memory that the next [Finder.Find] takes.
func (f *Finder) Bytes() int64 {
	return 200*int64(f.task.Values()+len(f.conjunctions.all)) + 150*(f.plainRules+f.conjunctionRules)
}
