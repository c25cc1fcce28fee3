package pddl

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// PlanError says why a plan is invalid.
type PlanError struct {
	Step   int    // counted from 1; 0 if every step runs but the goal is not reached
	Call   Call   // the action at fault, unless Step is 0
	Reason string // what is wrong, with the condition that failed
}

// Error returns the action's place, its step, the action and the reason.
func (e *PlanError) Error() string {
	if e.Step == 0 {
		return e.Reason
	}
	return Diagnostic{Pos: e.Call.Pos, Message: fmt.Sprintf("step %d: %s: %s", e.Step, e.Call, e.Reason)}.String()
}

// Validate replays a plan and returns its cost. The error is a [*PlanError] if
// the plan is invalid, an [*Error] if its cost does not fit a [Cost], and the
// cause of ctx if that ends first.
//
// Every action of a step must be applicable before the step. None may delete
// what another adds or needs, or add what another needs to be false; an action
// needs the literals at the top level of its precondition. Where one action
// changes a predicate that another reads in any other condition, the step is also
// run in different orders, all of them if it is small, and each must be
// applicable and end in the same state.
//
// Nor may an action change a fluent that another reads or changes, except that
// increases and decreases commute. The cost of a numeric task's plan is what it
// adds to the metric. It may be negative, and is rounded up to a whole [Cost].
func (t *Task) Validate(ctx context.Context, p *Plan) (Cost, error) {
	exact, err := t.ValidateExactly(ctx, p)
	if err != nil {
		return 0, err
	}
	units := rational.Ceil(rational.Mul(exact, rational.Int(max(t.CostScale, 1)))).Num()
	if !units.IsInt64() {
		return 0, &Error{Diagnostics: []Diagnostic{{Message: t.uncountable()}}}
	}
	return Cost(units.Int64()), nil
}

// ValidateExactly is like [Task.Validate], and returns the cost unrounded, in the problem's own units.
func (t *Task) ValidateExactly(ctx context.Context, p *Plan) (*big.Rat, error) {
	r := newReplay(ctx, t)
	cost, err := r.run(p)
	if r.err != nil { // answers given since then mean nothing
		return nil, r.err
	}
	return cost, err
}

func (t *Task) uncountable() string {
	return "the cost of the plan is too large to count: the limit is " + t.CostText(math.MaxInt64)
}

// replay is a task in the middle of a plan.
type replay struct {
	poller
	state
	*numbers
	task *Task

	objects map[string]Object
	schemas map[string][]*schema // by name, in the order of their definitions
	values  map[string]Cost      // of functions, by the keys of appendKey
	splits  map[*Formula]*Formula

	strata      []*stratum
	uses        [][]int // the symbols that each derived predicate is defined by
	feedsAxioms []bool  // whether any axiom uses a symbol
	stale       bool    // whether the derived atoms are out of date

	trail       []atomID // the atoms that changed in this step, in order, and the complements of indexes into revisions
	revisions   []revision
	fingerprint uint64 // a hash of the basic atoms and the values that differ from the initial state
}

func newReplay(ctx context.Context, t *Task) *replay {
	r := &replay{
		poller:      poller{ctx: ctx},
		state:       newState(t),
		numbers:     newNumbers(t),
		task:        t,
		objects:     make(map[string]Object, len(t.Objects)),
		schemas:     map[string][]*schema{},
		values:      map[string]Cost{},
		splits:      map[*Formula]*Formula{},
		uses:        make([][]int, t.symbols()),
		feedsAxioms: make([]bool, t.symbols()),
	}
	for i, name := range t.Objects {
		r.objects[name] = Object(i)
	}
	for i := range t.Operators {
		op := &t.Operators[i]
		r.schemas[op.Name] = append(r.schemas[op.Name], &schema{Operator: op})
	}
	for i, f := range t.Functions {
		for _, value := range f.Values {
			r.values[string(appendKey(nil, i, value.Args))] = value.Value
		}
	}
	r.prepareAxioms()
	return r
}

func (r *replay) run(p *Plan) (*big.Rat, error) {
	if r.cancelled() {
		return nil, r.err
	}
	var total Cost
	for i, calls := range p.Steps {
		actions, fault := r.step(calls)
		if fault != nil {
			fault.Step = i + 1
			return nil, fault
		}
		for _, a := range actions {
			total += a.cost
			if total < 0 {
				message := fmt.Sprintf("step %d: %s: %s", i+1, a.call, r.task.uncountable())
				return nil, &Error{Diagnostics: []Diagnostic{{Pos: a.call.Pos, Message: message}}}
			}
		}
	}
	goal := r.task.Goal
	if q := r.newQuery(slotTypes(r.task.GoalSlots, nil, goal), nil); !q.holds(goal) {
		return nil, &PlanError{Reason: "the goal is not reached: " + q.culprit(goal)}
	}
	if r.task.Numeric == nil || !r.task.HasMetric {
		return r.task.exactCost(total), nil
	}
	return r.metricGain(p)
}

// metricGain returns what a plan that has been run has added to the metric.
func (r *replay) metricGain(p *Plan) (*big.Rat, error) {
	metric := r.task.Numeric.Metric
	r.actions = int64(p.Actions())
	before, whyBefore := newNumbers(r.task).evaluate(metric, nil)
	after, whyAfter := r.evaluate(metric, nil)
	if why := cmp.Or(whyBefore, whyAfter); why != "" {
		return nil, &PlanError{Reason: "the metric is undefined" + see(metric.Pos) + ": " + why}
	}
	return rational.Sub(after, before), nil
}

// see points to where something is written, if it is.
func see(pos Position) string {
	if pos.Line == 0 {
		return ""
	}
	return fmt.Sprintf(" (see %s)", pos)
}

// change makes a basic atom true or false, in a way that rewind can undo.
func (r *replay) change(id atomID, holds bool) {
	if r.atoms[id].holds != holds {
		r.flip(id)
		r.trail = append(r.trail, id)
	}
}

// rewind undoes the changes after the first n of this step.
func (r *replay) rewind(n int) {
	for _, id := range slices.Backward(r.trail[n:]) {
		r.flip(id)
	}
	r.trail = r.trail[:n]
}

// flip makes or undoes one change of the trail.
func (r *replay) flip(id atomID) {
	if id < 0 {
		revision := &r.revisions[^id]
		r.fingerprint ^= r.swap(revision)
		r.stale = r.stale || r.feedsAxioms[r.task.symbol(r.fluents[revision.fluent].function)]
		return
	}
	r.set(id, !r.atoms[id].holds)
	r.stale = r.stale || r.feedsAxioms[r.atoms[id].predicate]

	// Zobrist hashing, with the finaliser of SplitMix64 for a table.
	h := (uint64(id) + 1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	r.fingerprint ^= h ^ h>>31
}

func (r *replay) atomText(id atomID) string {
	return r.task.AtomString(r.atoms[id].predicate, r.atoms[id].args)
}
