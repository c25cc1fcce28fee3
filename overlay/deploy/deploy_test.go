package deploy_test

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/pddl"
)

// Status is read all the while, and must be a tree each time.
func TestRandomPlansReachTheirGoals(t *testing.T) {
	t.Parallel()
	composites := 0
	for seed := range int(tasktest.Seeds(24)) {
		current, goal, err := itt.Generate(itt.Workload{Size: 4 + seed%24, ChangeRatio: 0.4, Seed: int64(seed)})
		must(t, err)
		operations := [][]itt.Operation{{itt.Shift}, {itt.Shift, itt.Move}, {itt.Shift, itt.Move, itt.Exchange}}[seed%3]
		plan := solve(t, current, goal, itt.Rules{Operations: operations})
		r := newRig(t, plan, nil)
		ctx, stop := context.WithCancel(t.Context())
		var reading sync.WaitGroup
		reading.Go(func() {
			for ctx.Err() == nil {
				if _, err := deploy.ReadStatus(ctx, r.store); err != nil && ctx.Err() == nil {
					t.Errorf("seed %d: %v", seed, err)
				}
			}
		})
		told := 0
		result, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{OnAction: func(overlay.Action, time.Duration) { told++ }})
		stop()
		reading.Wait()
		must(t, err)
		r.reached(goal)
		r.cluster.Close()
		if p := result.Plan; p.State != deploy.Successful || p.Done != len(plan.Plan.Steps) || p.Actions != told {
			t.Fatalf("seed %d: %+v after %d actions", seed, p, told)
		}
		composites += told - plan.Plan.Actions()
	}
	if composites == 0 {
		t.Error("no plan had a composite operation")
	}
}

func TestCompositesRunAsShifts(t *testing.T) {
	t.Parallel()
	for want, plan := range map[string]*itt.PlanFile{
		"(shift b c d)(shift d b a)":              planOf("ab bc cd", "ab cd ad", "move b c d a"),
		"(shift b c d)(shift b d e)(shift e b a)": planOf("ab bc cd de", "ab cd de ae", "EXCHANGE c b a e"),
	} {
		r, got := newRig(t, plan, nil), ""
		_, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{OnAction: func(a overlay.Action, _ time.Duration) { got += a.String() }})
		if must(t, err); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		r.reached(plan.Goal)
	}
}

func TestAStepRunsInParallel(t *testing.T) {
	t.Parallel()
	// Two shifts keep the link b-c, and a third shares the broker c with them.
	plan := planOf("ab bc cd ce cf", "ac bc bd cf ef", "shift a b c, shift d c b, shift e c f")
	r := newRig(t, plan, nil)
	var all sync.WaitGroup
	all.Add(4 + 3)
	r.onPrepare(func(context.Context, string, overlay.Change) error {
		all.Done()
		all.Wait()
		return nil
	})
	_, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{})
	must(t, err)
	r.reached(plan.Goal)
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	plan := threeSteps()
	r := newRig(t, plan, nil)
	for want, other := range map[string]*itt.PlanFile{
		`no link between "a" and "c"`:    planOf("ac bc cd de ef", "ab bc cd de ef", "shift a c b"),
		`has no broker "x"`:              planOf("xb bc cd de ef", "xc bc cd de ef", "shift x b c"),
		`also has the broker "f"`:        planOf("ab bc cd de", "ac bc cd de", "shift a b c"),
		"cannot run on brokers":          planOf("ab bc cd de ef", "ad bc cd de ef", "shift a b d"),
		`there is no operation "jump"`:   planOf("ab bc cd de ef", "ad bc cd de ef", "jump a b d"),
		"does not record its topologies": {Plan: plan.Plan},
	} {
		_, err := deploy.Deploy(t.Context(), r.store, other, deploy.Options{})
		fails(t, err, deploy.ErrRefused, want)
	}
	if r.reached(plan.Current); r.settle().Plan != nil {
		t.Error("a refused plan was stored")
	}
	for _, again := range []bool{false, true} {
		result, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{})
		if must(t, err); result.Already != again || result.Plan.Number != 1 {
			t.Errorf("got %+v", result)
		}
	}
	r.reached(plan.Goal)
	result, err := deploy.Deploy(t.Context(), r.store, &itt.PlanFile{Plan: &pddl.Plan{}, Current: plan.Goal, Goal: plan.Goal}, deploy.Options{})
	if must(t, err); result.Plan.State != deploy.Successful {
		t.Errorf("an empty plan ends as %+v", result)
	}
}

func TestAnErrorOrATimeoutAborts(t *testing.T) {
	t.Parallel()
	for want, prepare := range map[string]func(context.Context) error{
		`broker "d": the disk is full`: func(context.Context) error { return errors.New("the disk is full") },
		"within 1s": func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		},
	} {
		plan := threeSteps()
		r := newRig(t, plan, nil)
		r.onPrepare(func(ctx context.Context, broker string, a overlay.Change) error {
			if broker == "d" && a.Actions[0].Brokers[0] == "a" {
				return prepare(ctx)
			}
			return nil
		})
		_, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{Timeout: time.Second})
		fails(t, err, deploy.ErrAborted, "step 2 of 3: (shift a c d) (shift f d c): ")
		fails(t, err, deploy.ErrAborted, want)
		r.reached(tree("ac bc cd de df eg"))
		if p := r.settle().Plan; p.State != deploy.Aborted || p.Done != 1 || !strings.Contains(p.Error, want) {
			t.Errorf("the store has %+v", p)
		}
		_, err = deploy.Deploy(t.Context(), r.store, plan, deploy.Options{})
		fails(t, err, deploy.ErrRefused, "another topology")
		r.replan(plan.Goal)
	}
}

func TestAnAbsentBrokerChangesNothing(t *testing.T) {
	t.Parallel()
	plan := threeSteps()
	r := newRig(t, plan, nil)
	r.cluster.Stop("g")
	_, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{Timeout: 50 * time.Millisecond})
	fails(t, err, deploy.ErrAborted, `before its first step: no answer from broker "g"`)
	r.reached(plan.Current)
}

func TestStatusIsATopologyAndKeepsSecrets(t *testing.T) {
	t.Parallel()
	odd, err := itt.NewTopology("", [][2]string{{"a/b c", ".."}, {"..", "Zürich \"1\""}, {"..", "%2E"}, {"%2E", "agent"}, {"agent", "\x01😀"}})
	must(t, err)
	for _, topology := range []*itt.Topology{odd, {Brokers: []string{"alone"}}} {
		r := newRig(t, &itt.PlanFile{Current: topology, Goal: topology}, nil)
		data, err := json.Marshal(r.settle())
		must(t, err)
		read, err := itt.ParseTopology(pddl.Source{Name: "status.json", Text: data})
		must(t, err)
		if !slices.Equal(linksOf(read), linksOf(topology)) || len(read.Brokers) != len(topology.Brokers) || strings.Contains(string(data), "secret") {
			t.Errorf("got %s", data)
		}
	}
}
