package itt

import (
	"context"
	"math/bits"
	"slices"
	"time"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// Limits on the integer program of one part.
const (
	partBrokers  = 70
	partNonzeros = 60_000
	partNodes    = 30
	// partTime is not used with one thread, where a seed must repeat its answer.
	partTime      = 300 * time.Millisecond
	partWork      = 5_000_000
	partVariables = 700
)

// partSolvers are those that a part's program is given to, in turn.
type partSolvers struct {
	learning  bool
	branching func() *highs.Library // which may return nil
	limit     time.Duration         // for branching
}

// planPart finds a part's cheapest plan within a horizon, by the same grounder and encoder as any task.
func (in *instance) planPart(ctx context.Context, solvers partSolvers, p *rewire.Part, horizon int) (rewire.Answer, error) {
	if p.N > partBrokers || p.Allows(rewire.Move) && p.N > partBrokers/4 {
		return rewire.Answer{}, nil
	}
	local := in.part(p.Problem, p.Brokers)
	s := local.spec(p.Start, p.Goal, slices.DeleteFunc(local.routes(p.Plan), func(a rewire.Action) bool { return !p.Wanted(a.Creates()) }))
	// A link that the part leaves as it is may be one that other parts need.
	s.wanted = nil
	first, last := rewire.SetOf(p.Start), rewire.SetOf(p.Goal)
	for a := range int32(p.N) {
		for b := range a {
			if l := rewire.Between(a, b); p.Wanted(l) || first[l] && last[l] {
				s.wanted = append(s.wanted, l)
			}
		}
	}
	task, err := local.ground(ctx, s, func(lifted *pddl.Task) map[string]grounding.Pruning { return partPruning(lifted, p, horizon) })
	if err != nil || task.Unsolvable != "" {
		return rewire.Answer{Easy: true}, err
	}
	encoder, err := optiplan.NewEncoder(ctx, task, optiplan.Flow)
	if err != nil {
		return rewire.Answer{}, err
	}
	model, err := encoder.Encode(ctx, optiplan.Request{Horizon: horizon, MaxNonzeros: partNonzeros})
	if err != nil || model.Refuted {
		return rewire.Answer{Easy: err == nil}, nil
	}
	below := int64(mip.NoLimit)
	if len(p.Plan) <= horizon {
		below = p.CostOf(p.Plan)
	}
	values, answer, err := solvers.minimise(ctx, (*mip.Model)(model.Program), below)
	if values == nil {
		return answer, err
	}
	for _, step := range model.Steps(values) {
		var actions []rewire.Action
		for _, i := range step {
			a, _ := s.action(task.Lifted.Operators[task.Actions[i].Operator].Name, task.Actions[i].Args)
			actions = append(actions, a)
		}
		answer.Plan = append(answer.Plan, actions)
	}
	answer.Found = true
	return answer, nil
}

// minimise returns the cheapest solution below a cost that the solvers find, or nil, and an answer without a plan.
func (s partSolvers) minimise(ctx context.Context, program *mip.Model, below int64) (values []float64, _ rewire.Answer, _ error) {
	answer := rewire.Answer{By: rewire.Learning}
	if s.learning {
		result := cdcl.Minimize(ctx, program, below, partWork)
		values, answer.Easy = result.Values, result.Status != mip.Stopped
	}
	if values != nil {
		below = mip.WholeCost(program, values)
	}
	solver := s.branching()
	if answer.Easy || solver == nil || program.NumVars() > partVariables {
		return values, answer, nil
	}
	options := mip.Options{NodeLimit: partNodes, TimeLimit: s.limit, Tuning: mip.Quick()}
	better, err := exact.Minimize(ctx, solver, program, below, exact.Options{Options: options, SolverOnly: !s.learning})
	if err != nil {
		return nil, rewire.Answer{}, err
	}
	answer.Easy = better.Status != mip.Stopped
	if better.Values == nil {
		return values, answer, nil
	}
	if better.FoundBy == exact.Solver {
		answer.By = rewire.Branching
	}
	return better.Values, answer, nil
}

// partPruning keeps the shifts whose links could exist in time. A step at
// best doubles the distance that a link spans, so a link needs the logarithm
// of its span in the first tree to appear, and that of its span in the last to go again.
func partPruning(task *pddl.Task, p *rewire.Part, horizon int) map[string]grounding.Pruning {
	first, last := distances(p.N, p.Start), distances(p.N, p.Goal)
	appears := func(a, b int32) int { return bits.Len(uint(first[a][b] - 1)) }
	goes := func(a, b int32) int { return bits.Len(uint(last[a][b] - 1)) }
	keep := func(args []pddl.Object) bool {
		brokers := make([]int32, min(len(args), 4))
		for i := range brokers {
			brokers[i] = int32(args[i])
		}
		return p.Allowed == nil || p.Allowed(brokers)
	}
	shifts := func(yield func([]pddl.Object) bool) {
		args := make([]pddl.Object, 3)
		for j := range int32(p.N) {
			for i := range int32(p.N) {
				for k := range int32(p.N) {
					if i == j || j == k || i == k {
						continue
					}
					needed := max(appears(i, j), appears(j, k)) + 1 + max(goes(i, k), goes(j, k))
					args[0], args[1], args[2] = pddl.Object(i), pddl.Object(j), pddl.Object(k)
					if (needed <= horizon || p.Ops != rewire.Shift) && !yield(args) {
						return
					}
				}
			}
		}
	}
	hooks := map[string]grounding.Pruning{}
	for _, op := range task.Operators {
		hooks[op.Name] = grounding.Pruning{Keep: keep}
		if op.Name == string(Shift) {
			hooks[op.Name] = grounding.Pruning{Keep: keep, Bindings: shifts}
		}
	}
	return hooks
}

// distances gives the links between any two brokers of a forest, and 0 where there is no path.
func distances(n int, links []rewire.Link) [][]int {
	forest, all := rewire.Neighbours(n, links), make([][]int, n)
	for from := range int32(n) {
		all[from] = make([]int, n)
		for queue := []int32{from}; len(queue) > 0; queue = queue[1:] {
			for _, b := range forest[queue[0]] {
				if b != from && all[from][b] == 0 {
					all[from][b], queue = all[from][queue[0]]+1, append(queue, b)
				}
			}
		}
	}
	return all
}
