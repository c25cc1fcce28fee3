package deploy

import (
	"context"

	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// store writes a plan in place of the last, none of whose actions is under way.
func (d *deployer) store(ctx context.Context, p *program) error {
	next := layout.Plan{Number: d.plan.Number + 1, Digest: p.digest, Status: layout.Pending, Steps: len(p.steps)}
	var ops []store.Op
	for i, step := range p.steps {
		ops = append(ops, layout.Write(store.Create, layout.StepPath(i+1), layout.Step{Status: layout.Pending, Actions: len(step)}, 0))
		for j, a := range step {
			a.ID = layout.ActionID(next.Number, i+1, j+1)
			ops = append(ops, layout.Write(store.Create, layout.ActionPath(a.ID), a, 0))
		}
		next.Actions += len(step)
	}
	if err := d.record(ctx, next); err != nil {
		return err
	}
	old, err := d.tree.Deletions(ctx, layout.StepsPath)
	if err != nil {
		return err
	}
	if err := layout.InBatches(ctx, d.put, old); err != nil {
		return err
	}
	if err := layout.InBatches(ctx, d.put, ops); err != nil {
		return err
	}
	next.Status = layout.Running
	if next.Steps == 0 {
		next.Status = layout.Successful
	}
	return d.record(ctx, next)
}

// record writes the state of the plan, along with other operations.
func (d *deployer) record(ctx context.Context, plan layout.Plan, ops ...store.Op) error {
	err := d.put(ctx, append(ops, layout.Write(store.Set, layout.PlanPath, plan, store.Any))...)
	if err == nil {
		d.plan = plan
	}
	return err
}

// load reads the actions of a step.
func (d *deployer) load(ctx context.Context, number int) ([]layout.Action, error) {
	var step layout.Step
	if _, err := d.tree.Get(ctx, layout.StepPath(number), &step); err != nil {
		return nil, err
	}
	actions := make([]layout.Action, step.Actions)
	return actions, layout.Each(ctx, len(actions), func(ctx context.Context, i int) error {
		_, err := d.tree.Get(ctx, layout.ActionPath(layout.ActionID(d.plan.Number, number, i+1)), &actions[i])
		return err
	})
}
