// Package deploy keeps an overlay's topology in the store, and carries out plans on it.
//
// All that a deployer knows is in the store, so one that is killed at any point
// can be followed by another, which goes on from there.
package deploy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// Errors, to be matched with [errors.Is].
var (
	// ErrRefused reports a plan or a topology that does not fit the overlay, which is left as it was.
	ErrRefused = errors.New("refused")
	// ErrAborted reports a plan that has been given up. The topology is a tree on the way to its goal.
	ErrAborted = errors.New("the plan was aborted")
	// ErrLocked reports that another deployer is at work.
	ErrLocked = errors.New("another deployer holds the lock")
	// ErrLayout reports a store without an overlay, or with one that is damaged or too new.
	ErrLayout = layout.ErrLayout
)

// The defaults of [Options].
const (
	DefaultTimeout  = 10 * time.Second
	DefaultLockWait = 15 * time.Second
	DefaultPatience = time.Minute
)

// Options steer [Deploy] and [Resume].
type Options struct {
	// Timeout is how long an action waits for its brokers: to be ready, to decide, and to confirm.
	Timeout time.Duration
	// LockWait is how long to wait for another deployer. The default outlasts the session of a dead one.
	LockWait time.Duration
	// Patience is how long the store may be unavailable. The plan can be resumed afterwards.
	Patience time.Duration

	// OnWait, OnAction and OnStep may be nil. They are called one at a time.
	// OnWait is told who holds the lock, if that is another.
	OnWait func(holder string)
	// OnAction is told of each action that has succeeded.
	OnAction func(action overlay.Action, took time.Duration)
	// OnStep is told of each step that has.
	OnStep func(done, steps int)
}

// State is how far a plan has come.
type State string

// The states of a plan.
const (
	Pending    State = "pending" // it is being written, and none of it has run
	Running    State = "running" // without a deployer, it waits to be resumed
	Successful State = "successful"
	Aborted    State = "error"
)

// Plan is what the store records of a plan.
type Plan struct {
	// Number counts the overlay's plans from 1.
	Number int    `json:"number"`
	State  State  `json:"status"`
	Error  string `json:"error,omitempty"`
	Steps  int    `json:"steps"`
	Done   int    `json:"steps_done"`
	// Actions counts a composite operation as its shifts.
	Actions int `json:"actions"`
}

func planOf(p layout.Plan) Plan {
	return Plan{p.Number, State(p.Status), p.Error, p.Steps, p.Done, p.Actions}
}

// Result is what a deployer has done.
type Result struct {
	// Plan is the store's latest, as this deployer last saw it.
	Plan Plan
	// Resumed says that an earlier deployer had begun the plan, and Already that it had finished it.
	Resumed, Already bool
	// Elapsed is the time that the steps took.
	Elapsed time.Duration
}

type deployer struct {
	Options
	*lock
	plan   layout.Plan
	result Result
}

// Deploy carries out a plan that records its topologies, or resumes it if it is
// the one under way. It replaces another unfinished plan whose deployer is gone.
// If ctx ends, the actions under way still finish, and the plan can be resumed.
func Deploy(ctx context.Context, s store.Store, file *itt.PlanFile, options Options) (Result, error) {
	file = file.Respelt()
	p, err := compile(file)
	if err != nil {
		return Result{}, err
	}
	return locked(ctx, s, options, func(ctx context.Context, d *deployer) error {
		stored, err := listBrokers(ctx, d.tree)
		if err != nil {
			return err
		}
		if alike := file.Respelt(stored...); alike != file {
			file = alike
			if p, err = compile(file); err != nil {
				return err
			}
		}
		same := d.plan.Digest == p.digest
		if same && d.plan.Status == layout.Running {
			d.result.Resumed = true
			return d.run(ctx)
		}
		if err := d.settle(ctx); err != nil {
			return err
		}
		live, _, err := readTopology(ctx, d.tree)
		if err != nil {
			return err
		}
		if same && d.plan.Status == layout.Successful && difference(live, file.Goal) == "" {
			d.result.Already = true
			return nil
		}
		if what := difference(live, file.Current); what != "" {
			return fmt.Errorf(`%w: the plan starts from another topology: %s; plan again from the output of "ipplan overlay status --json"`, ErrRefused, what)
		}
		if err := d.awaitBrokers(ctx, brokersOf(slices.Concat(p.steps...))); err != nil {
			return err
		}
		if err := d.store(ctx, p); err != nil {
			return err
		}
		return d.run(ctx)
	})
}

// Resume finishes the plan under way. Without one it does nothing, and Resumed is false.
func Resume(ctx context.Context, s store.Store, options Options) (Result, error) {
	return locked(ctx, s, options, func(ctx context.Context, d *deployer) error {
		d.result.Resumed = d.plan.Status == layout.Running
		if !d.result.Resumed {
			return nil
		}
		return d.run(ctx)
	})
}

// locked runs work as the overlay's one deployer.
func locked(ctx context.Context, s store.Store, o Options, work func(context.Context, *deployer) error) (Result, error) {
	o.Timeout, o.LockWait, o.Patience = cmp.Or(o.Timeout, DefaultTimeout), cmp.Or(o.LockWait, DefaultLockWait), cmp.Or(o.Patience, DefaultPatience)
	d := &deployer{Options: o}
	err := withLock(ctx, s, o, func(ctx context.Context, l *lock) error {
		d.lock = l
		if _, err := l.tree.Get(ctx, layout.PlanPath, &d.plan); err != nil {
			return err
		}
		return work(ctx, d)
	})
	d.result.Plan = planOf(d.plan)
	return d.result, err
}

// run takes the stored plan through its remaining steps.
func (d *deployer) run(ctx context.Context) error {
	start := time.Now()
	defer func() { d.result.Elapsed = time.Since(start) }()
	for d.plan.Status == layout.Running {
		number, next := d.plan.Done+1, d.plan
		actions, err := d.load(ctx, number)
		if err != nil {
			return err
		}
		mark := func(state layout.State) store.Op {
			return layout.Write(store.Set, layout.StepPath(number), layout.Step{Status: state, Actions: len(actions)}, store.Any)
		}
		if err := d.put(ctx, mark(layout.Running)); err != nil {
			return err
		}
		outcome := layout.Successful
		err = d.runStep(ctx, actions)
		if why, failed := errors.AsType[failure](err); failed {
			outcome, next.Status, next.Error = layout.Error, layout.Error, fmt.Sprintf("step %d of %d: %s", number, next.Steps, why)
		} else if err != nil {
			return err
		} else {
			next.Done++
			if next.Done == next.Steps {
				next.Status = layout.Successful
			}
		}
		if err := d.record(ctx, next, mark(outcome)); err != nil {
			return err
		}
		if d.OnStep != nil && outcome == layout.Successful {
			d.OnStep(next.Done, next.Steps)
		}
	}
	if d.plan.Status == layout.Error {
		return fmt.Errorf("%w in %s", ErrAborted, d.plan.Error)
	}
	return nil
}
