package planner

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/mip"
	"github.com/ipplan/ipplan/internal/search"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// briefPatience and fullPatience are how many tries in a row may fail before improving ends.
	briefPatience = 12
	fullPatience  = 400
	// neighbourhoodNodes bounds the solver's work on one neighbourhood.
	neighbourhoodNodes = 50
)

// weights are those of the searches for a cheaper plan, in turn.
var weights = []float64{0, 5, 3, 2, 1.5, 1.2, 1}

// improver works on the best plan from above. It takes turns between searching
// again and solving the integer program of a neighbourhood of the plan.
type improver struct {
	*run
	random *rand.Rand
	// plan is the one being worked on. It is the best, or one as good.
	plan [][]int
	seen *incumbent

	searches int
	weight   int
	work     int64
	// size is the number of variables that a neighbourhood should have. It
	// grows while the solver copes, and shrinks when it does not.
	size float64
	// windowSteps and freeObjects are how large the two kinds of neighbourhood now are.
	windowSteps, freeObjects float64
}

func (r *run) newImprover(lane int) *improver {
	return &improver{run: r, random: rand.New(rand.NewPCG(r.seed(lane), 5)), work: restartWork, size: 1500, windowSteps: 5, freeObjects: 2}
}

func (m *improver) improve(ctx context.Context, patience int) {
	for failures, turn := 0, 0; failures < patience && ctx.Err() == nil; turn++ {
		if !m.refresh() {
			return
		}
		var improved bool
		if m.searchesNext(turn) {
			improved = m.searchAgain(ctx)
		} else {
			improved = m.solveNeighbourhood(ctx)
		}
		if failures++; improved {
			failures = 0
		}
	}
}

// refresh takes up a new best plan, and reports whether there is one to work on.
func (m *improver) refresh() bool {
	switch best := m.board.now().best; {
	case best != nil && best != m.seen:
		m.seen, m.plan = best, best.steps
	case m.plan == nil && m.overlong.Load() != nil:
		m.plan = *m.overlong.Load()
	}
	return len(m.plan) > 0
}

func (m *improver) searchesNext(turn int) bool {
	if m.options.Objective == Cost {
		return turn < 4 || turn%3 == 0
	}
	return turn < 3 || turn%6 == 0
}

// searchAgain looks for a cheaper sequence of actions, or just for another, which may schedule better.
func (m *improver) searchAgain(ctx context.Context) bool {
	m.searches++
	options := search.Greedy{Costs: true, Weight: weights[m.weight], Bound: m.task.Cost(m.plan), Seed: m.random.Uint64(), Work: m.work}
	if m.options.Objective == Steps {
		options.Bound, options.Costs, options.Weight = search.NoBound, false, 0
		if !m.lifted.HasMetric && m.options.Grounding.Cost == nil {
			options.Weight = weights[m.searches%5]
		}
	}
	improved, outcome := m.search(ctx, options)
	switch {
	case outcome == search.Exhausted && options.Bound != search.NoBound:
		m.board.boundAny(options.Bound)
	case outcome == search.Found:
		m.weight = min(m.weight+1, len(weights)-1)
	default:
		m.weight, m.work = m.random.IntN(len(weights)), min(m.work+m.work/4, 20*restartWork)
	}
	return improved
}

// solveNeighbourhood plans a part of the plan anew, and reports whether that gave a new best plan.
func (m *improver) solveNeighbourhood(ctx context.Context) bool {
	if m.encoder() == nil || m.solver() == nil {
		return false
	}
	defer m.board.phase("neighbourhoods")()
	k := m.board.now()
	// change is what the neighbourhood adds to the plan's steps.
	change := 0
	switch limit := m.options.MaxHorizon; {
	case limit > 0 && len(m.plan) > limit:
		change = -1
	case m.options.Objective == Steps && len(m.plan) > k.stepsBound && m.random.IntN(4) > 0:
		change = -1
	case m.options.Objective == Cost && limit == 0:
		change = m.random.IntN(3)
	}
	w, scale := m.timeWindow(), &m.windowSteps
	if m.random.IntN(2) == 0 {
		w, scale = m.objectWindow(change), &m.freeObjects
	}
	old := m.task.Cost(m.plan[w.From:w.To])
	request := optiplan.Request{Horizon: w.To - w.From + change, Window: w, MaxNonzeros: int(30 * m.size)}
	model, err := m.encoder().Encode(ctx, request)
	if err != nil || float64(model.Program.NumVars()) > 2*m.size {
		*scale = max(*scale*0.8, 1)
		m.size *= 1.05
		return false
	}
	options := mip.Options{NodeLimit: neighbourhoodNodes, Tuning: map[string]any{}}
	if change >= 0 {
		options.Tuning["objective_bound"] = float64(old) - 0.5
	}
	result := m.solve(ctx, model, options)
	switch variables := float64(model.Program.NumVars()); {
	case result.Status == mip.Stopped:
		*scale, m.size = max(*scale*0.8, 1), max(min(m.size, variables)*0.8, 300)
	case result.Values == nil && variables < m.size:
		*scale = min(*scale*1.15, 1000)
	case result.Values == nil:
		m.size *= 1.1
	}
	if result.Values == nil {
		return false
	}
	return m.adopt(ctx, slices.Concat(m.plan[:w.From], model.Steps(result.Values), m.plan[w.To:]))
}

func (m *improver) adopt(ctx context.Context, steps [][]int) bool {
	if m.board.now().best == nil && cmp.Compare(len(steps), len(m.plan)) < 0 {
		m.plan = steps // still too long, perhaps, but on its way
		m.offerSolution(ctx, steps)
		return true
	}
	return m.offerSolution(ctx, steps)
}

// timeWindow frees every action in some consecutive steps.
func (m *improver) timeWindow() *optiplan.Window {
	return m.window(max(int(m.windowSteps+m.random.Float64()), 2))
}

func (m *improver) window(length int) *optiplan.Window {
	length = min(length, len(m.plan))
	// The ends are drawn more often, as fewer windows cover them.
	from := min(max(m.random.IntN(len(m.plan)-length+3)-1, 0), len(m.plan)-length)
	return &optiplan.Window{Plan: m.plan, From: from, To: from + length}
}

// objectWindow takes many steps, in which the plan's actions may be moved or
// dropped, and adds the actions that differ from one of them in a few objects.
func (m *improver) objectWindow(change int) *optiplan.Window {
	w := m.window(max(int(4*m.windowSteps), 12))
	used := slices.Concat(m.plan[w.From:w.To]...)
	// Each object that the window's actions name is as likely as its uses. The last step's come first where it must go.
	free := map[pddl.Object]bool{}
	for tries := 0; len(free) < int(m.freeObjects+m.random.Float64()) && tries < 1000; tries++ {
		from := used
		if tries == 0 && change < 0 {
			from = m.plan[w.To-1]
		}
		if args := m.task.Actions[from[m.random.IntN(len(from))]].Args; len(args) > 0 {
			free[args[m.random.IntN(len(args))]] = true
		}
	}
	candidates := m.related(used, free)
	w.Candidates = func(int) []int32 { return candidates }
	return w
}

// related returns the given actions, and those that name a free object and
// use or change only facts that are about a free object, or that the given actions use or change.
func (m *improver) related(given []int, free map[pddl.Object]bool) []int32 {
	t := m.task
	isFree := func(o pddl.Object) bool { return free[o] }
	known, chosen := make([]bool, len(t.Facts)), make([]bool, len(t.Actions))
	for f, atom := range t.Facts {
		known[f] = atom.Derived || slices.ContainsFunc(atom.Args, isFree)
	}
	for _, a := range given {
		chosen[a] = true
		for _, l := range slices.Concat(t.Actions[a].Pre, t.Actions[a].Effects) {
			known[l.Fact()] = true
		}
	}
	unknown := func(l grounding.Literal) bool { return l.Positive() && !known[l.Fact()] && !t.Init[l.Fact()] }
	var candidates []int32
	for i := range t.Actions {
		a := &t.Actions[i]
		if chosen[i] || (len(a.Args) == 0 || slices.ContainsFunc(a.Args, isFree)) && !slices.ContainsFunc(a.Pre, unknown) {
			candidates = append(candidates, int32(i))
		}
	}
	return candidates
}
