package optiplan

import (
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/symmetry"
)

const (
	// cliqueShare bounds the literals in the mutex rows of a step, for each fact and each of its actions.
	cliqueShare = 2
	// mostCompared bounds the pairs of facts by which a plan is compared with its image.
	mostCompared = 200
)

// mutexes: Σ holds(l,t) ≤ 1, over a set of literals that exclude each other after a step.
//
// The flow implies most of these rows, so they hardly tighten the linear
// relaxation. But clause learning would have to derive each, pair by pair and time by time.
func (m *flow) mutexes(t int) {
	for i, set := range m.horizon.Exclusions(t+1, cliqueShare*(len(m.actions[t])+len(m.task.Facts))) {
		holds := make([]expr, len(set))
		for j, l := range set {
			holds[j] = m.value(t+1, l)
		}
		m.AtMost(modeling.Sum(holds...), 1, "mutex", i+1, t+1)
	}
}

// order admits only plans whose states, read fact by fact and time by time, come no later than their
// images under a symmetry (Crawford et al., KR 1996). For the i-th fact f that it moves, to g:
//
//	tied(i−1) ≤ holds(f,t) + 1 − holds(g,t)      tied(i) ≥ tied(i−1) − holds(f,t)      tied(i) ≥ tied(i−1) + holds(g,t) − 1
//
// A symmetry that keeps the start maps a plan to one of the same steps and cost, side constraints included. Take a cheapest
// plan with the fewest actions. Pruning spares all of its images, and the first of them keeps the rows of every symmetry.
func (b *builder) order(number int, moves []symmetry.Move) {
	tied, compared := modeling.Constant(1), 0
	for time := 1; time <= b.request.Horizon; time++ {
		for _, m := range moves {
			f, g := b.holds[time][m.From], b.holds[time][m.To]
			secondOfSwap := m.To < m.From && symmetry.Image(moves, m.To) == m.From
			if secondOfSwap || b.task.Facts[m.From].Derived || len(f.Terms) == 0 && g.Is(f.Offset) {
				continue
			}
			compared++
			if compared > mostCompared {
				return
			}
			next := b.Binary("tied", number, compared)
			for i, ways := range []expr{f.Plus(g.Not()), next.Plus(f), next.Plus(g.Not())} {
				b.Implies(tied, ways, "ordered", number, compared, i+1)
			}
			tied = next
		}
	}
}
