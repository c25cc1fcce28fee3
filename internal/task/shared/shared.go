// Package shared lets the searches of one run share what is dear to find out about a task.
// It travels in the context, so that the public API of package search need not name it.
package shared

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/symmetry"
)

// backwardWork bounds the pruning from the goal, which seldom finds anything if it takes long.
const backwardWork = 150 * work.Millisecond

// Narrow is [graph.Graph.Narrow] with a bound on the work.
func Narrow(ctx context.Context, reachable *graph.Graph) *graph.Graph {
	limited, cancel := work.Limit(ctx, backwardWork)
	defer cancel()
	return reachable.Narrow(limited)
}

// Source gives the analyses of one task. Each may be nil if its context ends.
type Source struct {
	Variables func(context.Context) *finite.Task
	// Symmetries also gives nil if there are none.
	Symmetries func(context.Context) *symmetry.Group
}

type key struct{}

// With returns a context for searches on a source's task, or on that task less actions that are part of no plan.
func With(ctx context.Context, s Source) context.Context { return context.WithValue(ctx, key{}, s) }

// Of returns the source of a context, or else one that analyses a task anew.
func Of(ctx context.Context, task *ground.Task) Source {
	if s, exists := ctx.Value(key{}).(Source); exists {
		return s
	}
	return Source{
		Variables: func(ctx context.Context) *finite.Task {
			reachable := graph.New(ctx, task)
			return finite.New(ctx, reachable, Narrow(ctx, reachable))
		},
		Symmetries: func(ctx context.Context) *symmetry.Group { return symmetry.Find(ctx, task) },
	}
}
