package graph

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
)

type key struct{}

// With returns a context that carries a graph to [For], through an API that cannot name the type.
func With(ctx context.Context, g *Graph) context.Context { return context.WithValue(ctx, key{}, g) }

// For returns the context's graph if it is that of the task, and otherwise a new one.
func For(ctx context.Context, task *grounding.Task) *Graph {
	if g, _ := ctx.Value(key{}).(*Graph); g != nil && g.Task.Task == task {
		return g
	}
	return New(ctx, ground.Index(task))
}
