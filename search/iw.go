package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/search/internal/novelty"
)

// tupleWork is what it takes to look up one set of atoms.
const tupleWork = 60

// IteratedWidth runs IW(1), IW(2) and so on (Lipovetzky and Geffner, ECAI 2012).
// IW(k) is breadth-first search that keeps a state only if it is the first to
// have some set of at most k atoms. It suits goals of one or two facts: time and
// memory grow exponentially with k. It gives up when a greater k would keep no
// more states, and never says that there is no plan. The heuristic only estimates the initial state.
func IteratedWidth(ctx context.Context, space *Space, options Options) Result {
	r := start(ctx, space, options)
	if r.isGoal(states.Root) {
		return r.found([]int{}, false)
	}
	for k := 1; ; k++ {
		plan, widen := r.width(k)
		switch {
		case plan != nil:
			return r.found(plan, false)
		case r.halt != "":
			return r.end(r.halt)
		case !widen:
			return r.end(GaveUp)
		}
	}
}

// width is IW(k). Without a plan, it says whether it dropped a state of more than k atoms.
func (r *run) width(k int) (plan []int, widen bool) {
	task := r.space.generator.Task
	r.tree = states.NewTree(task, r.space.start())
	seen := novelty.NewTuples(task, k)
	goOn := func() bool { return r.mayGoOn(seen.Bytes()) }
	isNovel := func(state, parent ground.State) bool {
		return seen.Visit(state, parent, func() bool {
			r.meter.Spend(tupleWork)
			return goOn()
		})
	}

	isNovel(r.facts(states.Root), nil)
	for id := states.Root; int(id) < len(r.tree.Nodes) && goOn(); id++ {
		for _, action := range r.expand(id) {
			state, way := r.generate(id, action)
			if r.tree.Has(state) {
				continue
			}
			if state.HoldsAll(task.Goal) {
				return append(r.tree.Path(id), action), false
			}
			novel := isNovel(r.space.state(state).bits, r.facts(id))
			if novel {
				r.tree.Add(state, way)
			} else if seen.Atoms() > k {
				widen = true
			}
		}
	}
	return nil, widen
}
