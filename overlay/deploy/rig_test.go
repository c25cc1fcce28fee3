package deploy_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/cluster"
	"github.com/ipplan/ipplan/overlay/store"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fails(t *testing.T, err, kind error, text string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		t.Fatalf("got %v, want %v with %q", err, kind, text)
	}
}

// tree returns the topology of links such as "ab bc".
func tree(text string) *itt.Topology {
	var links [][2]string
	for link := range strings.FieldsSeq(text) {
		links = append(links, [2]string{link[:1], link[1:]})
	}
	t, err := itt.NewTopology(text, links)
	if err != nil {
		panic(err)
	}
	return t
}

// planOf returns a plan whose steps are such as "shift a b c, shift f e d".
func planOf(current, goal string, steps ...string) *itt.PlanFile {
	file := &itt.PlanFile{Current: tree(current), Goal: tree(goal), Plan: &pddl.Plan{Steps: make([][]pddl.Call, len(steps))}}
	for i, step := range steps {
		for action := range strings.SplitSeq(step, ",") {
			words := strings.Fields(action)
			file.Plan.Steps[i] = append(file.Plan.Steps[i], pddl.Call{Name: words[0], Args: words[1:]})
		}
	}
	return file
}

// threeSteps has actions side by side, two in one change, a joiner and a leaver.
func threeSteps() *itt.PlanFile {
	return planOf("ab bc cd de ef", "ad cd de cf eg", "shift a b c, shift f e d, append g e", "shift a c d, shift f d c", "detach b c")
}

func solve(t *testing.T, current, goal *itt.Topology, rules itt.Rules) *itt.PlanFile {
	t.Helper()
	result, err := itt.Solve(t.Context(), current, goal, itt.Options{Rules: rules, Planner: planner.Options{First: true}})
	must(t, err)
	return &itt.PlanFile{Plan: result.Plan, Current: current, Goal: goal}
}

func linksOf(t *itt.Topology) (links []string) {
	for _, l := range t.Links {
		a, b := t.Brokers[l[0]], t.Brokers[l[1]]
		links = append(links, min(a, b)+"-"+max(a, b))
	}
	slices.Sort(links)
	return links
}

// rig is an overlay of hosts without a network, which note what they are told.
type rig struct {
	t       *testing.T
	memory  *store.Memory
	store   store.Store
	cluster *cluster.Cluster[*host]

	mu sync.Mutex
	// prepare, if set, is what each host does to prepare.
	prepare func(ctx context.Context, broker string, a overlay.Change) error
	// done counts the commits of each action, at each broker.
	done map[string]int
	// step is the step of the latest commit.
	step string
}

func emptyRig(t *testing.T, wrap func(store.Store) store.Store) *rig {
	r := &rig{t: t, memory: &store.Memory{}, done: map[string]int{}}
	r.store = r.memory.Connect()
	r.cluster = &cluster.Cluster[*host]{
		New: func(name string) (*host, error) { return &host{rig: r, name: name}, nil },
		Connect: func(string) store.Store {
			if wrap != nil {
				return wrap(r.memory.Connect())
			}
			return r.memory.Connect()
		},
	}
	t.Cleanup(r.cluster.Close)
	return r
}

// newRig returns an overlay that is ready for a plan.
func newRig(t *testing.T, plan *itt.PlanFile, wrap func(store.Store) store.Store) *rig {
	t.Helper()
	r := emptyRig(t, wrap)
	must(t, deploy.Init(t.Context(), r.store, plan.Current))
	must(t, r.cluster.Start(slices.Compact(slices.Sorted(slices.Values(slices.Concat(plan.Current.Brokers, plan.Goal.Brokers))))...))
	r.settle()
	return r
}

func (r *rig) onPrepare(f func(ctx context.Context, broker string, a overlay.Change) error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.prepare = f
}

// settle waits until the hosts' own links are the store's.
func (r *rig) settle() *deploy.Status {
	r.t.Helper()
	ctx, cancel := context.WithTimeout(r.t.Context(), 30*time.Second)
	defer cancel()
	status, err := r.cluster.Settle(ctx, r.store)
	must(r.t, err)
	return status
}

// reached checks that the overlay is a topology, and that no action has happened twice.
func (r *rig) reached(goal *itt.Topology) {
	r.t.Helper()
	if got := linksOf(r.settle().Topology); !slices.Equal(got, linksOf(goal)) {
		r.t.Fatalf("the overlay is %v, want %v", got, linksOf(goal))
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if slices.Max(append(slices.Collect(maps.Values(r.done)), 1)) > 1 {
		r.t.Fatalf("an action has happened twice: %v", r.done)
	}
}

// replan checks that a new plan succeeds from wherever the overlay is.
func (r *rig) replan(goal *itt.Topology) {
	r.t.Helper()
	r.onPrepare(nil)
	_, err := deploy.Deploy(r.t.Context(), r.store, solve(r.t, r.settle().Topology, goal, itt.Rules{}), deploy.Options{})
	must(r.t, err)
	r.reached(goal)
}

// host is parallel, unless its name ends in g, 3 or 7.
type host struct {
	rig   *rig
	name  string
	place overlay.Place
	busy  []overlay.Change
}

func (h *host) Contact() overlay.Contact { return overlay.Contact{Address: h.name, Key: "secret"} }
func (h *host) Parallel() bool           { return !strings.Contains("g37", h.name[len(h.name)-1:]) }
func (h *host) Close()                   {}

func (h *host) Start(place overlay.Place, _ agent.Directory) {
	h.rig.mu.Lock()
	defer h.rig.mu.Unlock()
	h.place = place
}

func (h *host) Report() overlay.Report {
	h.rig.mu.Lock()
	defer h.rig.mu.Unlock()
	return overlay.Report{Connected: h.place.Neighbours}
}

func (h *host) Prepare(ctx context.Context, a overlay.Change) error {
	h.rig.mu.Lock()
	clashes := func(b overlay.Change) bool {
		x, y := a.Actions[0], b.Actions[0]
		return !h.Parallel() || x.Operation != overlay.Shift || y.Operation != overlay.Shift || x.Keeps() == y.Keeps()
	}
	if _, err := a.After(h.name, h.place); err != nil || slices.ContainsFunc(h.busy, clashes) || !h.Parallel() && len(a.Actions) > 1 {
		h.rig.t.Errorf("%s gets %s beside %s: %v", h.name, a, h.busy, err)
	}
	h.busy = append(h.busy, a)
	prepare := h.rig.prepare
	if h.rig.mu.Unlock(); prepare != nil {
		return prepare(ctx, h.name, a)
	}
	return nil
}

func (h *host) Finish(a overlay.Change, commit bool) {
	h.rig.mu.Lock()
	defer h.rig.mu.Unlock()
	if h.busy = slices.DeleteFunc(h.busy, func(b overlay.Change) bool { return b.ID == a.ID }); !commit {
		return
	}
	h.place, _ = a.After(h.name, h.place)
	for _, action := range a.Actions {
		h.rig.done[a.ID[:strings.LastIndex(a.ID, ".")]+action.String()+" at "+h.name]++
	}
	step := a.ID[:strings.LastIndex(a.ID, ".")]
	if before := h.rig.step; len(step) == len(before) && step < before {
		h.rig.t.Errorf("%s finishes %s after step %s has begun", h.name, a.ID, before)
	}
	h.rig.step = step
}

// faulty is a session whose write with a given number goes wrong.
type faulty struct {
	*store.Session
	writes *atomic.Int32
	at     int32
	fault  func(s *store.Session, write func() error) error
}

func (f faulty) Apply(ctx context.Context, ops ...store.Op) error {
	write := func() error { return f.Session.Apply(ctx, ops...) }
	if f.writes.Add(1) == f.at {
		return f.fault(f.Session, write)
	}
	return write()
}

// mishaps are what a process survives.
var mishaps = map[string]func(*store.Session, func() error) error{
	"the request is lost": func(*store.Session, func() error) error { return store.ErrUnavailable },
	"the reply is lost": func(_ *store.Session, write func() error) error {
		_ = write()
		return store.ErrUnavailable
	},
	"the session expires": func(s *store.Session, write func() error) error {
		_ = write()
		s.Expire()
		return store.ErrUnavailable
	},
}
