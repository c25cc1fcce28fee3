package manager_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/broker"
	"github.com/ipplan/ipplan/overlay/client"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/cluster"
	"github.com/ipplan/ipplan/overlay/manager"
	"github.com/ipplan/ipplan/overlay/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func degrees(t *itt.Topology) []int {
	degree := make([]int, len(t.Brokers))
	for _, l := range t.Links {
		degree[l[0]]++
		degree[l[1]]++
	}
	return degree
}

// Every single shift is tried on the proposal, and none within the degree limit may do better.
func TestByTrafficReachesALocalMinimum(t *testing.T) {
	const limit = 5
	proposals := 0
	for seed := range 60 {
		current, _, err := itt.Generate(itt.Workload{Size: 3 + seed%20, Seed: int64(seed)})
		must(t, err)
		r, s := rand.New(rand.NewPCG(uint64(seed), 0)), manager.Snapshot{Status: &deploy.Status{Topology: current}}
		pick := func() string { return current.Brokers[r.IntN(len(current.Brokers))] }
		for range seed % 12 {
			s.Flows = append(s.Flows, manager.Flow{From: pick(), To: pick(), Count: 1 + r.Int64N(100)})
		}
		goal, err := manager.ByTraffic(0)(t.Context(), s)
		if must(t, err); goal == nil {
			continue
		}
		proposals++
		if s.Hops(goal) >= 0.9*s.Hops(current) || slices.Max(degrees(goal)) > limit || len(goal.Brokers) != len(current.Brokers) {
			t.Fatalf("seed %d: from %g hops to %g, with %v", seed, s.Hops(current), s.Hops(goal), goal)
		}
		for n, link := range goal.Links {
			for _, other := range goal.Links {
				for end := range 4 {
					i, j, also, k := link[end/2], link[1-end/2], other[end%2], other[1-end%2]
					shifted := &itt.Topology{Brokers: goal.Brokers, Links: slices.Clone(goal.Links)}
					shifted.Links[n] = [2]int{i, k}
					if j == also && i != k && degrees(goal)[k] < limit && s.Hops(shifted) < s.Hops(goal) {
						t.Fatalf("seed %d: shift %d %d %d improves %v", seed, i, j, k, goal)
					}
				}
			}
		}
	}
	if proposals < 20 {
		t.Errorf("only %d proposals", proposals)
	}
}

// talking returns the path a-b-c-d, on which a has sent d three publications.
func talking(t *testing.T) (store.Store, *cluster.Cluster[*broker.Broker]) {
	ctx, memory := t.Context(), &store.Memory{}
	s, brokers := memory.Connect(), &cluster.Cluster[*broker.Broker]{
		New:     func(name string) (*broker.Broker, error) { return broker.Listen(name, broker.Options{}) },
		Connect: func(string) store.Store { return memory.Connect() },
		Agent:   agent.Options{ReportEvery: 10 * time.Millisecond},
	}
	t.Cleanup(brokers.Close)
	path, _ := itt.NewTopology("", [][2]string{{"a", "b"}, {"b", "c"}, {"c", "d"}})
	must(t, errors.Join(deploy.Init(ctx, s, path), brokers.Start(path.Brokers...)))
	_, err := brokers.Settle(ctx, s)
	must(t, err)
	subscription, err := client.Subscribe(ctx, brokers.Host("d").Address(), "*", client.Options{})
	must(t, err)
	t.Cleanup(subscription.Close)
	publisher, err := client.Dial(ctx, brokers.Host("a").Address(), client.Options{})
	must(t, err)
	t.Cleanup(publisher.Close)
	for range 3 {
		must(t, publisher.Publish([]byte("{}")))
	}
	for ; ; time.Sleep(10 * time.Millisecond) {
		status, err := brokers.Settle(ctx, s)
		if must(t, err); status.Brokers[3].Received["a"] == 3 {
			return s, brokers
		}
	}
}

func TestTheLoopFitsTheTopologyToTheTraffic(t *testing.T) {
	s, brokers := talking(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var rounds []manager.Round
	err := manager.New(s, manager.Options{Period: time.Millisecond, PlanTime: time.Minute}).Run(ctx, func(round manager.Round) {
		switch rounds = append(rounds, round); len(rounds) {
		case 1:
			status, err := brokers.Settle(ctx, s)
			if must(t, err); !slices.Contains(status.Links(), [2]string{"a", "d"}) {
				t.Errorf("the links are %v", status.Links())
			}
		case 2:
			brokers.Stop("b")
		default:
			stop()
		}
	})
	must(t, err)
	if first := rounds[0]; first.Outcome != manager.Deployed || first.Hops != 3 || first.GoalHops != 1 || first.Plan.Actions != 2 {
		t.Errorf("the first round is %+v", first)
	}
	if rounds[1] != (manager.Round{Outcome: manager.Kept}) || rounds[2].Outcome != manager.Skipped {
		t.Errorf("with no new traffic, and then with a broker down: %+v", rounds[1:])
	}
}

func TestAnUnfinishedPlanComesFirst(t *testing.T) {
	s, _ := talking(t)
	ctx, kill := context.WithCancel(t.Context())
	defer kill()
	dying := manager.New(s, manager.Options{Deploy: deploy.Options{OnStep: func(int, int) { kill() }}})
	if round, err := dying.Round(ctx); !errors.Is(err, context.Canceled) || round.Outcome != manager.Failed {
		t.Fatalf("got %+v, %v", round, err)
	}
	round, err := manager.New(s, manager.Options{}).Round(t.Context())
	if must(t, err); round.Outcome != manager.Resumed || round.Plan.Done != 2 {
		t.Errorf("got %+v", round)
	}
}

func TestCommand(t *testing.T) {
	s, _ := talking(t)
	for _, c := range []struct {
		script  string
		outcome manager.Outcome
		reason  string
	}{
		{`grep '"flows":\[{"from":"a","to":"d","count":3}\]' | grep -q '"links":\[\["a","b"\]'`, manager.Kept, ""},
		{"cat", manager.Kept, ""},
		{"echo no licence >&2; exit 3", manager.Failed, `the evaluator: sh: exit status 3: "no licence"`},
		{`printf 'a b\nb c\nc a\n'`, manager.Failed, "cycle"},
		{"sleep 600", manager.Failed, "no answer within 2s"},
		{`printf 'a b\na c\na d\n'`, manager.Deployed, ""},
	} {
		round, _ := manager.New(s, manager.Options{PlanTime: 2 * time.Second, Evaluator: manager.Command("sh", "-c", c.script)}).Round(t.Context())
		if round.Outcome != c.outcome || !strings.Contains(round.Reason, c.reason) {
			t.Errorf("%s: %+v", c.script, round)
		}
	}
}

func TestARoundTellsOfTheEvaluatorsWarnings(t *testing.T) {
	s, _ := talking(t)
	evaluator := manager.Command("printf", `a,b,fibre\nb,c,fibre\nc,d,fibre\n`)
	round, err := manager.New(s, manager.Options{Evaluator: evaluator}).Round(t.Context())
	if must(t, err); round.Outcome != manager.Kept || !strings.Contains(round.Warning, `such as "fibre", are ignored`) {
		t.Errorf("got %+v", round)
	}
}

func TestACancelledRoundSaysSo(t *testing.T) {
	s, _ := talking(t)
	star, err := itt.NewTopology("", [][2]string{{"a", "b"}, {"a", "c"}, {"a", "d"}})
	must(t, err)
	reason := errors.New("shutting down")
	for name, answer := range map[string]struct {
		goal *itt.Topology
		err  error
	}{"nothing": {}, "a topology": {goal: star}, "the cause": {err: reason}} {
		ctx, cancel := context.WithCancelCause(t.Context())
		round, err := manager.New(s, manager.Options{Evaluator: func(context.Context, manager.Snapshot) (*itt.Topology, error) {
			cancel(reason)
			return answer.goal, answer.err
		}}).Round(ctx)
		if !errors.Is(err, context.Canceled) || round.Outcome != manager.Failed {
			t.Errorf("the evaluator returns %s: got %+v, %v", name, round, err)
		}
	}
}
