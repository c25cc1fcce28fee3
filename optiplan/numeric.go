package optiplan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/layers"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

// ErrNoModel reports a numeric task that no integer program stands for, such as one that is not linear.
// It wraps [pddl.ErrUnsupported].
var ErrNoModel = fmt.Errorf("%w: this numeric task has no integer program", pddl.ErrUnsupported)

// maxFactor keeps a factor times a bound exact.
const maxFactor = 1e6

// newNumericEncoder is [NewEncoder] for a task with numbers.
func newNumericEncoder(ctx context.Context, task *grounding.Task, encoding Encoding) (*Encoder, error) {
	if encoding == OptiPlan {
		return nil, fmt.Errorf("%w in the encoding %q, which is for classical tasks; use %q", ErrNoModel, OptiPlan, Flow)
	}
	t, err := numeric.For(ctx, task)
	if err != nil {
		return nil, err
	}
	if why := unencodable(t); why != "" {
		return nil, fmt.Errorf("%w: %s", ErrNoModel, why)
	}
	e := &Encoder{task: factsOf(t), flow: true, numeric: t}
	e.graph = graph.New(ctx, e.task)
	return e, nil
}

// factsOf returns the task that the rows for facts and the planning graph see.
// A comparison is there a derived fact without rules, of which nothing is known.
func factsOf(t *numeric.Task) *ground.Task {
	task := *t.Logic.Task
	task.Facts = slices.Clone(task.Facts)
	for i := range t.Comparisons {
		task.Facts[t.Comparisons[i].Fact].Derived = true
	}
	indexed := ground.Index(&task)
	indexed.Simple = false
	return indexed
}

// unencodable says why a task is not linear in whole numbers, or returns "".
func unencodable(t *numeric.Task) string {
	if len(t.Logic.Numbers.Rest.Products) > 0 {
		return "its metric is not linear"
	}
	for i := range t.Comparisons {
		if c := &t.Comparisons[i]; !c.IsConstant() && flaw(t, &c.Sum) != "" {
			return "the comparison " + t.Logic.FactName(c.Fact) + flaw(t, &c.Sum)
		}
	}
	for i := range t.Actions {
		a := &t.Actions[i]
		for j := range a.Updates {
			u := &a.Updates[j]
			why := flaw(t, &u.By)
			if u.Kind == grounding.Scale {
				why = " scales it beside other changes"
			}
			if why != "" {
				return "the effect of " + t.Logic.ActionName(i) + " on " + t.Logic.FluentName(u.Fluent) + why
			}
		}
		for j := range a.Charges {
			if amount := &a.Charges[j].Amount; !amount.IsConstant() && flaw(t, amount) != "" {
				return "the cost of " + t.Logic.ActionName(i) + flaw(t, amount)
			}
		}
	}
	for f, fluent := range t.Fluents {
		if math.Abs(fluent.Init) > modeling.MaxBound {
			return t.Logic.FluentName(grounding.Fluent(f)) + " has too many digits"
		}
	}
	return ""
}

func flaw(t *numeric.Task, s *numeric.Sum) string {
	if len(s.Products) > 0 {
		return " is not linear"
	}
	large := !s.Whole || math.Abs(s.Constant) > modeling.MaxBound
	for _, term := range s.Terms {
		if !t.Fluents[term.Fluent].Whole {
			return " reads " + t.Logic.FluentName(term.Fluent) + ", whose values are not multiples of one unit"
		}
		large = large || math.Abs(term.Factor) > maxFactor
	}
	if large {
		return " has numbers with too many digits"
	}
	return ""
}

// numbers is the part of a builder for a numeric task.
type numbers struct {
	*numeric.Task
	layers    []*layers.Layer // for each time
	values    [][]expr        // for each time and fluent, in the fluent's unit
	repeating []occurrence
}

// startNumbers grows the layers of a request, and returns the actions that they allow in each step.
// That is nil if they do not reach the goal.
func (b *builder) startNumbers(t *numeric.Task) (candidates func(step int) []int32) {
	n := &numbers{Task: t, layers: []*layers.Layer{layers.First(t)}, values: make([][]expr, 1)}
	b.numbers, b.MaxM, b.model.scale, b.model.counts = n, exact.MaxM, float64(t.Scale), map[Var]Var{}
	for _, fluent := range t.Fluents {
		n.values[0] = append(n.values[0], modeling.Constant(fluent.Init))
	}
	for step := 0; step < b.request.Horizon && b.ok(); step++ {
		n.layers = append(n.layers, n.layers[step].Next(b.ctx, b.mostRepeats))
	}
	if !b.ok() || !n.layers[b.request.Horizon].Allows(t.Logic.Goal) {
		return nil
	}
	return func(step int) []int32 { return n.layers[step].Actions }
}

// mostRepeats bounds how often an action runs in one step.
func (b *builder) mostRepeats(action int) float64 {
	a := &b.numbers.Actions[action]
	most := layers.Repeats(a)
	if b.request.Below > 0 && a.Least > 0 && !b.numbers.MayFall {
		most = min(most, float64((b.request.Below-1)/a.Least))
	}
	if b.request.MaxRepeats > 0 {
		most = min(most, float64(b.request.MaxRepeats))
	}
	if most > modeling.MaxBound {
		return math.Inf(1)
	}
	return max(most, 1)
}

// sum is the value of a linear sum at a time.
func (n *numbers) sum(time int, s *numeric.Sum) expr {
	parts := []expr{modeling.Constant(s.Constant)}
	for _, term := range s.Terms {
		parts = append(parts, n.values[time][term.Fluent].Times(term.Factor))
	}
	return modeling.Sum(parts...)
}

// comparison returns what a fact stands for, or nil. The numbers may be nil.
func (n *numbers) comparison(f fact) *numeric.Comparison {
	if n == nil {
		return nil
	}
	return n.Comparison(f)
}

// compare makes a comparison's literal hold at a time, wherever when is 1. A whole sum that is not at least 0 is at most −1.
func (b *builder) compare(when expr, time int, l literal, family string, about ...any) {
	if !b.numbers.layers[time].Can[l.Not()] {
		return
	}
	sum := b.numbers.sum(time, &b.numbers.Comparison(l.Fact()).Sum)
	if !l.Positive() {
		sum = modeling.Constant(-1).Minus(sum)
	}
	b.Require(when, sum, family, about...)
}

// decide defines the fact of a comparison at a time.
func (b *builder) decide(time int, f fact) {
	can := b.numbers.layers[time].Can
	holds := modeling.Truth(can[f.True()])
	if can[f.True()] && can[f.False()] {
		holds = b.Binary("holds", f, time)
		b.compare(holds, time, f.True(), "compare", f.True(), time)
		b.compare(holds.Not(), time, f.False(), "compare", f.False(), time)
	}
	b.holds[time][f], b.derived[time][f] = holds, true
}

// inWords spells out the signs of a comparison, which a name in a file cannot have.
var inWords = strings.NewReplacer(
	"(>= ", "(ge ", "(> ", "(gt ", "(<= ", "(le ", "(< ", "(lt ", "(+ ", "(plus ", "(- ", "(minus ", "(* ", "(times ", " -", " minus",
)
