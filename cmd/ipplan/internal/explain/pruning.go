package explain

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// groundTask is what grounding kept and removed.
type groundTask struct {
	grounding.Removed
	Facts, Actions, Rules, Groups int
	// Disjunctions says what each fact named "(or #n)" stands for.
	Disjunctions names
}

func describeGrounding(t *ground.Task) *groundTask {
	g := &groundTask{Removed: t.Removed, Facts: len(t.Facts), Actions: len(t.Actions), Rules: len(t.Rules), Groups: len(t.Groups)}
	for i, atom := range t.Facts {
		if f := grounding.Fact(i); atom.Predicate < 0 && atom.Derived {
			addName(&g.Disjunctions, func() string { return t.FactName(f) + " = " + spell(t, f.True(), maxName) })
		}
	}
	return g
}

// pruning is what becomes of each action in each step of one horizon.
type pruning struct {
	Horizon   int
	Steps     sample[prunedStep]
	Kept, All int // pairs of an action and a step
	// Refuted says that pruning leaves no plan. Then there are no Steps.
	Refuted bool
}

type prunedStep struct {
	Number                  int
	Kept, Forward, Backward names
}

// prune prunes a horizon twice. What survives with an open end, and not with
// the goal at the end, was removed by reasoning backward.
func prune(ctx context.Context, g *graph.Graph, steps int) (*pruning, error) {
	t := g.Task
	p := &pruning{Horizon: steps, All: steps * len(t.Actions)}
	query := graph.Query{Start: t.Start(), Goal: t.Goal, Steps: steps}
	both, err := g.Prune(ctx, query)
	p.Refuted = both == nil
	if p.Refuted {
		return p, err
	}
	query.Open = true
	forward, err := g.Prune(ctx, query)
	p.Refuted = forward == nil
	if p.Refuted {
		return p, err
	}
	for i := range steps {
		p.Kept += len(both.Actions[i])
		p.Steps.add(maxLayers, func() prunedStep {
			s := prunedStep{Number: i + 1}
			fate := make([]*names, len(t.Actions))
			for _, a := range forward.Actions[i] {
				fate[a] = &s.Backward
			}
			for _, a := range both.Actions[i] {
				fate[a] = &s.Kept
			}
			for a, list := range fate {
				if list == nil {
					list = &s.Forward
				}
				addName(list, func() string { return t.ActionName(a) })
			}
			return s
		})
	}
	return p, nil
}
