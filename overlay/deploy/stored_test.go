package deploy_test

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/testing/zktest"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

func TestForeignAndDamagedTrees(t *testing.T) {
	t.Parallel()
	for want, change := range map[string][2]string{
		"use a newer ipplan":     {layout.RootPath, `{"format": "ipplan-overlay", "version": 2, "ready": true}`},
		"is not ipplan's":        {layout.RootPath, ""},
		"b/links is damaged":     {layout.LinksPath("b"), "{"},
		"disagree about their":   {layout.LinksPath("a"), `{"member": true, "neighbours": ["c"]}`},
		"2 brokers have 2 links": {layout.LinksPath("a"), `{"member": false, "neighbours": ["b"]}`},
	} {
		s := new(store.Memory).Connect()
		_, err := deploy.ReadStatus(t.Context(), s)
		fails(t, err, deploy.ErrLayout, "overlay init")
		must(t, deploy.Init(t.Context(), s, tree("ab bc")))
		must(t, s.Apply(t.Context(), store.Op{Kind: store.Set, Path: change[0], Data: []byte(change[1]), Version: store.Any}))
		_, err = deploy.ReadStatus(t.Context(), s)
		fails(t, err, deploy.ErrLayout, want)
		fails(t, deploy.Init(t.Context(), s, tree("ab bc")), deploy.ErrLayout, want)
		if change[0] == layout.RootPath {
			fails(t, deploy.Remove(t.Context(), s), deploy.ErrLayout, want)
		}
	}
}

func TestInitAndRemove(t *testing.T) {
	t.Parallel()
	plan := threeSteps()
	r := newRig(t, plan, nil)
	must(t, deploy.Init(t.Context(), r.store, tree("fe ed dc cb ba")))
	fails(t, deploy.Init(t.Context(), r.store, plan.Goal), deploy.ErrRefused, "another topology")
	fails(t, deploy.Remove(t.Context(), r.store), deploy.ErrRefused, "still running")
	r.reached(plan.Current)
	r.cluster.Close()
	for range 2 {
		must(t, deploy.Remove(t.Context(), r.store))
	}

	large, _, err := itt.Generate(itt.Workload{Size: 1000})
	must(t, err)
	ctx, kill := context.WithCancel(t.Context())
	defer kill()
	dying := faulty{r.memory.Connect(), &atomic.Int32{}, 2, func(_ *store.Session, write func() error) error {
		defer kill()
		return write()
	}}
	fails(t, deploy.Init(ctx, dying, large), context.Canceled, "")
	_, err = deploy.ReadStatus(t.Context(), r.store)
	fails(t, err, deploy.ErrLayout, "has not finished")
	fails(t, deploy.Init(t.Context(), r.store, plan.Goal), deploy.ErrRefused, "a part of another")
	must(t, deploy.Init(t.Context(), r.store, large))
	status, err := deploy.ReadStatus(t.Context(), r.store)
	if must(t, err); !slices.Equal(linksOf(status.Topology), linksOf(large)) {
		t.Error("the topology is another")
	}
}

func TestTheLargestPlansFitZooKeeper(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	s, err := store.Dial(ctx, zktest.Start(t).Address+"/large", store.Options{Credentials: "ops:secret", SessionTimeout: deploy.DefaultPatience})
	must(t, err)
	defer s.Close()
	size := 10_000
	if testing.Short() {
		size = 1000
	}
	current, goal, err := itt.Generate(itt.Workload{Size: size, ChangeRatio: 0.2, Seed: 1})
	must(t, err)
	must(t, deploy.Init(ctx, s, current))
	plan := solve(t, current, goal, itt.Rules{})
	for range 2 { // the second replaces the first
		must(t, deploy.StorePlan(ctx, s, plan))
	}
	status, err := deploy.ReadStatus(ctx, s)
	must(t, err)
	stored := 0
	for step := range plan.Plan.Steps {
		names, err := s.Children(ctx, layout.StepPath(step+1))
		must(t, err)
		stored += len(names)
	}
	if !slices.Equal(linksOf(status.Topology), linksOf(current)) || status.Plan.Number != 2 || stored != plan.Plan.Actions() || stored < size {
		t.Errorf("%d of %d actions are stored, as %+v", stored, plan.Plan.Actions(), status.Plan)
	}
}
