package planner

import (
	"context"
	"slices"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// What one neighbourhood may take at an effort of 1.
const (
	maxNonzeros        = 150_000
	learningWork       = 2_000_000
	branchingVariables = 1_500
	branchingNodes     = 20
	branchingTime      = 200 * time.Millisecond
	maxEffort          = 64
)

// neighbourhoods plans parts of the plan anew with one solver, for fewer steps
// or for a lower cost. Their sizes grow while the solver shows that there is
// nothing to gain, and shrink while it cannot tell.
type neighbourhoods struct {
	*improver
	solve          func(ctx context.Context, model *optiplan.Model, below pddl.Cost, effort float64) mip.Result
	shorten        bool
	steps, objects float64
	// effort scales the work for one neighbourhood. It grows while the solver cannot tell.
	effort float64
}

func (n *neighbourhoods) nominal() time.Duration {
	return time.Duration(n.effort * float64(nominalNeighbourhood))
}

func (n *neighbourhoods) try(ctx context.Context) bool {
	if n.encoder() == nil {
		return false
	}
	defer n.board.phase("neighbourhoods")()
	w, size, most := n.window(max(int(n.steps+n.random.Float64()), 2)), &n.steps, len(n.plan)
	if n.random.IntN(2) == 0 {
		w, size, most = n.objectWindow(n), &n.objects, len(n.lifted.Objects)+1
	}
	request := optiplan.Request{Horizon: w.To - w.From, Window: w}
	request.MaxNonzeros = int(min(maxNonzeros*n.effort, float64(n.spareMemory()/bytesPerNonzero)))
	if n.shorten {
		request.Horizon--
	} else if n.options.Objective == Cost && n.options.MaxHorizon == 0 {
		request.Horizon += n.random.IntN(3)
	}
	var result mip.Result
	if model, err := n.encoder().Encode(ctx, request); err == nil {
		below := pddl.Cost(mip.NoLimit)
		if !n.shorten {
			below = n.task.Cost(n.plan[w.From:w.To])
		}
		result = n.solve(ctx, model, below, n.effort)
		if result.Status == mip.Infeasible && w.Candidates == nil && w.To-w.From == len(n.plan) {
			n.conclude(request.Horizon)
		}
		if result.Values != nil && n.adopt(ctx, slices.Concat(n.plan[:w.From], model.Steps(result.Values), n.plan[w.To:])) {
			return true
		}
	}
	if result.Status == mip.Stopped {
		*size, n.effort = max(*size*0.85, 1), min(n.effort*1.1, maxEffort)
	} else {
		*size = min(*size*1.12, float64(most))
	}
	return false
}

// conclude posts what it proves that a neighbourhood of all plans holds no better one.
func (n *neighbourhoods) conclude(horizon int) {
	if n.shorten {
		n.board.refute(horizon)
	} else if n.solver() != nil { // without HiGHS, the warning comes first and the plan stays unproven
		n.board.boundWithin(horizon, n.task.Cost(n.plan))
	}
}

func (m *improver) byLearning(ctx context.Context, model *optiplan.Model, below pddl.Cost, effort float64) mip.Result {
	if learner := cdcl.NewBelow((*mip.Model)(model.Program), int64(below)); learner != nil {
		return learner.Solve(ctx, int64(learningWork*effort))
	}
	return m.byBranching(ctx, model, below, effort)
}

func (m *improver) byBranching(ctx context.Context, model *optiplan.Model, below pddl.Cost, effort float64) mip.Result {
	options := mip.Options{NodeLimit: branchingNodes, Tuning: mip.Quick()}
	variables := branchingVariables * effort
	if m.options.Threads == 1 { // a time limit would keep a seed from repeating its answer
		variables /= 4
	} else {
		options.TimeLimit = time.Duration(float64(branchingTime) * effort)
	}
	if float64(model.Program.NumVars()) > variables {
		return mip.Result{Status: mip.Stopped}
	}
	return m.run.solve(ctx, model, below, exact.Options{Options: options})
}

func (m *improver) adopt(ctx context.Context, steps [][]int) bool {
	if m.board.now().best == nil {
		m.plan = steps // still too long, perhaps, but on its way
		m.offerSolution(ctx, steps)
		return true
	}
	return m.offerSolution(ctx, steps)
}

// window takes some consecutive steps, and frees every action in them.
func (m *improver) window(length int) *optiplan.Window {
	length = min(length, len(m.plan))
	// The ends are drawn more often, as fewer windows cover them.
	from := min(max(m.random.IntN(len(m.plan)-length+3)-1, 0), len(m.plan)-length)
	return &optiplan.Window{Plan: m.plan, From: from, To: from + length}
}

// objectWindow takes many steps, in which the plan's actions may be moved or
// dropped, and adds the actions that differ from one of them in a few objects.
func (m *improver) objectWindow(n *neighbourhoods) *optiplan.Window {
	w := m.window(max(int(4*n.steps), 12))
	used := slices.Concat(m.plan[w.From:w.To]...)
	// Each object that the window's actions name is as likely as its uses. The last step's come first where it must go.
	free := map[pddl.Object]bool{}
	for tries := 0; len(free) < int(n.objects+m.random.Float64()) && tries < 1000; tries++ {
		from := used
		if tries == 0 && n.shorten {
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
