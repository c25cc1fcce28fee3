package cli

import (
	"context"

	"github.com/ipplan/ipplan/pddl"
)

// Load reads a task within the limits, and shows its warnings.
func Load(ctx context.Context, limits *Limits, display *Display, paths ...string) (*pddl.Task, error) {
	task, err := Within(ctx, limits, "reading the task", func(ctx context.Context) (*pddl.Task, error) {
		return pddl.Load(ctx, paths...)
	})
	if err == nil {
		display.Warn(each(task.Warnings, pddl.Diagnostic.String)...)
	}
	return task, err
}

// LoadPlan reads a plan within the limits, and shows its warnings.
func LoadPlan(ctx context.Context, limits *Limits, display *Display, path string) (*pddl.Plan, error) {
	plan, err := Within(ctx, limits, "reading the plan", func(context.Context) (*pddl.Plan, error) {
		return pddl.LoadPlan(path)
	})
	if err == nil {
		display.Warn(each(plan.Warnings, pddl.Diagnostic.String)...)
	}
	return plan, err
}
