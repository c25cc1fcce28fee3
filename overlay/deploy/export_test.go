package deploy

import (
	"context"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/store"
)

// StorePlan writes a plan without running it.
func StorePlan(ctx context.Context, s store.Store, file *itt.PlanFile) error {
	p, err := compile(file)
	if err == nil {
		_, err = locked(ctx, s, Options{}, func(ctx context.Context, d *deployer) error { return d.store(ctx, p) })
	}
	return err
}
