// Package optiplan encodes "is there a plan of T steps, and which is the
// cheapest?" as an integer program, and turns a solution back into steps.
//
// In both encodings the binary variable x(a,t) says that action a runs in step
// t, and the objective is the sum of the costs of the actions that run.
// [OptiPlan] is the state-change model of van den Briel and Kambhampati, as
// Salehi, Zhang and Jacobsen print it. [Flow] is that model with the slack
// taken out: it has variables only where the planning graph allows a 1, and
// conserves the flow of each fact with equalities.
//
// Conditional effects, derived facts and side constraints are encoded in the
// same way in both.
//
// [Flow] also encodes a linear numeric task. It then has a variable for each fluent and time, an integer for
// how often an action runs in a step, and perhaps [Model.Implications].
//
// A [Model] takes rows of your own, and [Model.Solve] solves it with them.
package optiplan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/layers"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/symmetry"
	"github.com/ipplan/ipplan/pddl"
)

// Encoding names a model. The zero value means [Flow].
type Encoding string

// The encodings.
const (
	Flow     Encoding = "flow"
	OptiPlan Encoding = "optiplan"
)

// ErrTooLarge reports a model with more coefficients than [Request.MaxNonzeros].
var ErrTooLarge = errors.New("the integer program is too large")

// Encoder makes the models of one task. It is safe for concurrent use.
type Encoder struct {
	task  *ground.Task // as the models see it; its actions have the indexes of the task given
	graph *graph.Graph
	flow  bool

	numeric *numeric.Task // nil for a classical task

	generators atomic.Pointer[[]symmetry.Generator]
}

// NewEncoder analyses a task. If ctx ends first, the encoder works all the
// same, with fewer mutexes. For a numeric task the error may then be the cause of that, and may always wrap [ErrNoModel].
func NewEncoder(ctx context.Context, task *grounding.Task, encoding Encoding) (*Encoder, error) {
	if encoding != "" && encoding != Flow && encoding != OptiPlan {
		return nil, fmt.Errorf("unknown encoding %q: use %q or %q", encoding, Flow, OptiPlan)
	}
	if task.Unsolvable != "" {
		return nil, errors.New("the task has no plan: " + task.Unsolvable)
	}
	if task.Numbers != nil {
		return newNumericEncoder(ctx, task, encoding)
	}
	e := &Encoder{flow: encoding != OptiPlan}
	if e.flow {
		task = ground.Merge(task)
	}
	e.graph = graph.For(ctx, task)
	e.task = e.graph.Task
	return e, nil
}

// MinHorizon returns the planning graph's bound: no plan has fewer steps. If
// the graph shows that there is no plan at all, it says why.
func (e *Encoder) MinHorizon(ctx context.Context) (bound int, unsolvable string) {
	if why := e.graph.Unsolvable(); why != "" {
		return 0, why
	}
	var possible bool
	switch {
	case e.numeric == nil:
		bound, possible = e.graph.Grow(ctx, nil)
	case e.numeric.Unsolvable != "":
		return 0, e.numeric.Unsolvable
	default:
		bound, possible = layers.Grow(ctx, e.numeric)
	}
	if !possible {
		return 0, "the planning graph stops growing before the goal appears"
	}
	return bound, ""
}

// Request describes one model.
type Request struct {
	// Horizon is the number of steps. A step may be empty.
	Horizon int
	// Window, if set, asks for a replacement of part of a plan.
	Window *Window
	// Candidates lists the actions that each step may use; nil is all.
	// It is for the [Flow] model of a classical task, without Window and BreakSymmetries.
	Candidates func(step int) []int32
	// Suffix lets the plan go on after the horizon in relaxed form, so that
	// the optimum is a lower bound on the cost of plans of any length.
	Suffix bool
	// Landmarks are sets of actions such that every plan has one of each.
	Landmarks [][]int
	// Mutexes adds rows to a [Flow] model for the facts that exclude each other. Every plan
	// keeps them. They do little for branch and bound, and very much for clause learning.
	Mutexes bool
	// BreakSymmetries adds rows to a [Flow] model that cut off plans which differ from another only by
	// interchangeable objects. The optimum stays, unless rows of your own tell those objects apart. [Model.Fix] may then be infeasible.
	BreakSymmetries bool
	// Names gives variables and rows readable names.
	Names bool
	// MaxNonzeros bounds the size of the model; 0 is no bound.
	MaxNonzeros int

	// These two are for a numeric task, which in turn takes none of Window, Suffix, Landmarks and BreakSymmetries.

	// MaxRepeats, unless it is 0, is the most times that an action runs in one step. The model may then lack plans.
	MaxRepeats int
	// Below, unless it is 0, says that only plans that cost less are wanted, in units of [Model.CostScale].
	// That bounds the repeats of each action that has a cost. It does not cut off every dearer plan.
	Below pddl.Cost
}

// Window is a part of a valid plan, Plan[From:To], that is to be planned anew.
type Window struct {
	Plan     [][]int
	From, To int
	// Candidates lists the actions that each new step may use; nil is all.
	Candidates func(step int) []int32
}

// Encode builds a model. If ctx ends first, the error is its cause.
func (e *Encoder) Encode(ctx context.Context, r Request) (*Model, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if e.numeric != nil && (r.Window != nil || r.Suffix || r.Landmarks != nil || r.BreakSymmetries) {
		return nil, errors.New("the model of a numeric task takes no window, suffix, landmarks or symmetries")
	}
	if r.Candidates != nil && (!e.flow || e.numeric != nil || r.Window != nil || r.BreakSymmetries) {
		return nil, errors.New("candidates are for the flow model of a classical task, without a window or symmetries")
	}
	q := graph.Query{Start: e.task.Start(), Goal: e.task.Goal, Steps: r.Horizon, Open: r.Suffix, Candidates: r.Candidates}
	if w := r.Window; w != nil {
		q.Start, q.Goal = e.task.Window(w.Plan, w.From, w.To)
		q.Candidates = w.Candidates
	}
	if r.MaxNonzeros > 0 && r.Horizon*e.layerSize() > r.MaxNonzeros {
		return nil, ErrTooLarge
	}
	b := newBuilder(ctx, e.task, r, q)
	if e.numeric != nil {
		if q.Candidates = b.startNumbers(e.numeric); q.Candidates == nil {
			return b.refute()
		}
	}
	var step func(t int)
	if e.flow {
		h, err := e.graph.Prune(ctx, q)
		if err != nil {
			return nil, err
		}
		if h == nil {
			return b.refute()
		}
		b.actions = h.Actions
		step = newFlow(b, h).step
	} else {
		step = newStateChange(b).step
	}
	for t := 0; t < r.Horizon && b.ok(); t++ {
		b.startStep(t)
		step(t)
		b.sideConstraints(t)
		if e.numeric != nil {
			b.updateFluents(t)
		}
		b.countWork()
	}
	switch {
	case !b.ok():
	case e.numeric != nil:
		b.goal()
		b.chargeRest()
		b.limitRepeats()
	case r.Suffix:
		b.suffix(e.graph)
	default:
		b.goal()
		b.landmarks(nil)
		if r.BreakSymmetries && e.flow {
			for i, generator := range e.symmetries(ctx) {
				b.order(i+1, generator.Facts)
			}
		}
	}
	return b.finish()
}

// layerSize is about the room that the planning graph takes for one step, in coefficients.
func (e *Encoder) layerSize() int {
	if e.numeric != nil {
		return (len(e.task.Facts)+len(e.task.Actions))/32 + len(e.numeric.Fluents)/8 + 1
	}
	return len(e.task.Facts)/32 + 1
}

// symmetries returns those that keep the initial state. They are found on first use.
func (e *Encoder) symmetries(ctx context.Context) []symmetry.Generator {
	if known := e.generators.Load(); known != nil {
		return *known
	}
	found := symmetry.FindKeeping(ctx, e.task, e.task.Start(), e.task.Goal)
	if ctx.Err() == nil {
		e.generators.Store(&found)
	}
	return found
}

func (r *Request) check() error {
	w := r.Window
	switch {
	case r.Horizon < 0:
		return fmt.Errorf("the horizon %d is negative", r.Horizon)
	case w != nil && (r.Suffix || r.Landmarks != nil):
		return errors.New("a window takes neither a suffix nor landmarks")
	case r.BreakSymmetries && (w != nil || r.Suffix):
		return errors.New("symmetries are broken neither in a window nor with a suffix")
	case w != nil && !slices.IsSorted([]int{0, w.From, w.To, len(w.Plan)}):
		return fmt.Errorf("steps %d to %d are not within a plan of %d", w.From, w.To, len(w.Plan))
	}
	return nil
}
