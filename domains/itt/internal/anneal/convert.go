package anneal

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// Handles reports whether this package can work on a problem's plans.
func Handles(p *rewire.Problem) bool { return p.Allows(rewire.Shift) && !p.Allows(rewire.Exchange) }

// Bytes is about the most memory that the work on a plan takes.
func Bytes(p *rewire.Problem, plan rewire.Plan) int64 {
	perBroker := int64(150)
	if p.MaxDegree > 0 || p.Exclusive {
		perBroker += 8 * int64(roomy(plan))
	}
	return perBroker*int64(p.N) + 700*int64(plan.Actions())
}

// newGraph spreads a valid plan over a number of steps. If they are too few, some take two of the plan's.
func newGraph(p *rewire.Problem, plan rewire.Plan, steps int) *graph {
	size := p.N + plan.Actions()
	g := &graph{
		Problem: p, table: make([]int32, 2*size), links: make([]link, 1, size+size/8),
		actions: []action{start: {at: -1}, end: {at: instant(steps) * oneStep}},
	}
	g.pressure, g.links[noLink].died = noPressure{g}, end
	present := make(map[rewire.Link]int32, p.N)
	for _, l := range p.Start {
		present[l] = g.newLink(l)
		g.links[present[l]].initial = true
	}
	for t, step := range plan {
		at := instant((float64(t) + 0.5) * float64(steps) / float64(len(plan)) * float64(oneStep))
		if steps == len(plan)-1 { // only the ends of the critical chains need clash
			at = instant(min(t, steps-1))*oneStep + instant(1+t/steps)*oneStep/3
		}
		for _, a := range step {
			b := action{from: present[a.Removes()], to: g.newLink(a.Creates()), at: at}
			for i, l := range a.Needs()[1:] {
				b.over[i] = present[l]
			}
			b.cost = g.costOf(&b)
			g.attach(b)
			delete(present, a.Removes())
			present[a.Creates()] = b.to
		}
	}
	for _, l := range p.Goal {
		g.links[present[l]].wanted = true
	}
	g.loose = nil
	return g
}

// other returns the end of a link that is not the given one.
func other(l rewire.Link, b int32) int32 { return l.A ^ l.B ^ b }

// spell returns an action in terms of its brokers.
func (g *graph) spell(a *action) rewire.Action {
	from, over := g.links[a.from].Link, g.links[a.over[0]].Link
	i, j := from.A, from.B
	if over.Has(i) {
		i, j = j, i
	}
	if a.isShift() {
		return rewire.Action{Op: rewire.Shift, I: i, J: j, K: other(over, j)}
	}
	return rewire.Action{Op: rewire.Move, I: i, J: j, K: other(over, j), L: other(g.links[a.over[1]].Link, i)}
}

func (g *graph) costOf(a *action) int64 {
	if g.Cost == nil {
		return 1
	}
	g.visits += 20
	return g.Cost(g.spell(a))
}

// snapshot is a copy of the actions of a graph.
type snapshot []timed

type timed struct {
	rewire.Action
	at instant
}

func (s *snapshot) take(g *graph) {
	*s = (*s)[:0]
	for i := range g.actions {
		if a := &g.actions[i]; a.alive {
			*s = append(*s, timed{g.spell(a), a.at})
		}
	}
	g.visits += 4 * len(g.actions)
}

// plan returns the actions in as few steps as their order allows. With inSteps, those of one step are known to go together.
func (s snapshot) plan(p *rewire.Problem, inSteps bool) rewire.Plan {
	slices.SortFunc(s, func(x, y timed) int { return cmp.Compare(x.at, y.at) })
	var plan rewire.Plan
	for i, a := range s {
		if i == 0 || !inSteps || a.at.step() > s[i-1].at.step() {
			plan = append(plan, nil)
		}
		plan[len(plan)-1] = append(plan[len(plan)-1], a.Action)
	}
	return p.Compact(plan)
}
