package optiplan

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// suffix stands for whatever follows the horizon, by counting its actions
// without ordering them. Every plan, however long, gives a solution of the
// same cost, so the optimum is a bound for all of them. With a horizon of 0,
// this is operator counting alone.
func (b *builder) suffix(g *graph.Graph) {
	actions := g.Possible
	counts := make([]mip.Var, len(b.task.Actions))
	for i := range counts {
		counts[i] = -1
	}
	var all expr
	for _, a := range actions {
		counts[a] = b.AddVar(0, mip.Inf, roundedDown(b.task.Actions[a].Cost), true, "count", a)
		all.Terms = append(all.Terms, mip.Term{Var: counts[a], Coef: 1})
	}
	b.stateEquation(g, counts)
	b.landmarks(counts)
	b.progress(all)
}

// stateEquation says, for each literal l, that no more is used up than there is:
//
//	holds(l,T) + Σ count(a) over producers − Σ count(a) over consumers ≥ goal(l)
func (b *builder) stateEquation(g *graph.Graph, counts []mip.Var) {
	balance := make([]expr, 2*len(b.task.Facts))
	wanted := make([]bool, len(balance))
	for _, a := range g.Possible {
		act := &b.task.Actions[a]
		ground.EachEffect(act, func(l literal) {
			balance[l].Terms = append(balance[l].Terms, mip.Term{Var: counts[a], Coef: 1})
		})
		for _, effect := range act.Effects {
			// It consumes what it undoes, if that is sure to hold before.
			if l := effect.Not(); slices.ContainsFunc(act.Pre, func(p literal) bool { return g.Mutex(p, effect) }) {
				balance[l].Terms = append(balance[l].Terms, mip.Term{Var: counts[a], Coef: -1})
				wanted[l] = true
			}
		}
	}
	for _, l := range b.query.Goal {
		balance[l].Offset, wanted[l] = -1, !b.task.Derived(l)
	}
	for i, e := range balance {
		if l := literal(i); wanted[l] {
			b.AtLeast(e.Plus(b.value(b.request.Horizon, l)), 0, "state_equation", l)
		}
	}
}

// progress keeps a solution from leaving everything to the suffix. Either the
// goal holds at the horizon, or no step is empty and something follows:
//
//	done ≤ holds(g,T)      done + Σ x(a,t) ≥ 1      done + Σ count(a) ≥ 1
func (b *builder) progress(counted expr) {
	done := b.Binary("done")
	b.model.done = done
	for _, l := range b.query.Goal {
		b.Implies(done, b.value(b.request.Horizon, l), "goal", l)
	}
	for t, actions := range b.actions {
		var busy expr
		for i := range actions {
			busy.Terms = append(busy.Terms, mip.Term{Var: b.model.first[t] + mip.Var(i), Coef: 1})
		}
		b.AtLeast(busy.Plus(done), 1, "progress", t+1)
	}
	b.AtLeast(done.Plus(counted), 1, "progress", "suffix")
}

// landmarks, for each landmark L:
//
//	Σ (count(a) + Σ_t x(a,t)) ≥ 1   over a in L
func (b *builder) landmarks(counts []mip.Var) {
	if len(b.request.Landmarks) == 0 {
		return
	}
	uses := make([][]mip.Term, len(b.task.Actions))
	for a, v := range counts {
		if v >= 0 {
			uses[a] = append(uses[a], mip.Term{Var: v, Coef: 1})
		}
	}
	for t, actions := range b.actions {
		for i, a := range actions {
			uses[a] = append(uses[a], mip.Term{Var: b.model.first[t] + mip.Var(i), Coef: 1})
		}
	}
	for i, landmark := range b.request.Landmarks {
		var used expr
		for _, a := range landmark {
			used.Terms = append(used.Terms, uses[a]...)
		}
		b.AtLeast(used, 1, "landmark", i+1)
	}
}
