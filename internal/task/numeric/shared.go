package numeric

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
)

type taskKey struct{}

// With returns a context that carries a task to [For], through an API that cannot name the type.
func With(ctx context.Context, t *Task) context.Context { return context.WithValue(ctx, taskKey{}, t) }

// For returns the context's task if that is its logic, and is otherwise like [Index], but keeps every action.
func For(ctx context.Context, task *grounding.Task) (*Task, error) {
	if t, _ := ctx.Value(taskKey{}).(*Task); t != nil && t.Logic.Task == task {
		return t, nil
	}
	return index(ctx, task, false)
}
