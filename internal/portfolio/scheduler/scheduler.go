// Package scheduler shares cores and memory among jobs.
//
// A job is a plain function on a goroutine of its own. It counts its work on the
// meter of its context, which makes it yield after each slice. The next slice goes
// by shares and by recent gains, and no job starves.
package scheduler

import (
	"context"
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Job is work that the scheduler gives turns to.
type Job struct {
	// Run does the work, and counts it on the meter of its context.
	Run func(ctx context.Context)
	// Ready, if set, keeps the job from starting until it returns true.
	Ready func() bool
	// Share returns the job's present claim on time, relative to the others'. It must be positive.
	Share func() float64
	// Floor, if set, returns a part of the weight of all jobs without a floor, bonuses included, that its share is never below.
	Floor func() float64
	// Gain is told what a slice took, and returns what it achieved, where 1 is a better plan.
	Gain func(done work.Units) float64
	// HeadStart is work that the job does before any other begins.
	HeadStart work.Units
	// OnCore, if set, is called when the job gets a core, and its result when the job gives that back.
	OnCore func() (off func())
}

// Options steer [Run].
type Options struct {
	Cores int
	// Memory is the most bytes that the process may have; 0 is the machine's.
	Memory int64
	// Changed returns a channel that closes when a job's condition may have come true.
	Changed func() <-chan struct{}
	// Fail is told of a job's panic.
	Fail func(error)
}

type scheduler struct {
	Options
	ctx    context.Context
	policy policy
	turns  []*turn
	memory *budget
	yields chan yield
	busy   atomic.Int32 // cores
}

// yield is a job's report on the slice that it has just ended.
type yield struct {
	job           int
	counted, took work.Units
	ended         bool
	until         func() bool // nil if it can go on at once
}

// Run gives out turns until each job has ended or waits for what no other can
// bring about. When ctx ends it returns at once, and the jobs wind down by themselves.
// Their work also counts on the meter of ctx, so that a job may run a scheduler of its own.
func Run(ctx context.Context, jobs []Job, options Options) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &scheduler{Options: options, ctx: ctx, memory: newBudget(options.Memory), yields: make(chan yield, len(jobs))}
	for i, job := range jobs {
		s.policy = append(s.policy, newAccount(job.HeadStart))
		s.turns = append(s.turns, &turn{Job: job, scheduler: s, index: i, until: job.Ready, resume: make(chan struct{}, 1)})
	}
	outer := work.Of(ctx)
	for ctx.Err() == nil {
		changed := s.Changed()
		s.fillCores()
		if s.busy.Load() == 0 {
			return
		}
		if int(s.busy.Load()) == s.Cores {
			changed = nil
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case y := <-s.yields:
			s.settle(y)
			outer.Spend(y.counted)
		}
	}
}

// fillCores gives each free core to a ready job.
func (s *scheduler) fillCores() {
	for i, t := range s.turns {
		a := &s.policy[i]
		if a.status == waiting && (t.until == nil || t.until()) {
			a.status = ready
		}
		if a.status != ended {
			a.share = t.Share()
		}
		if a.status != ended && t.Floor != nil {
			a.floor = t.Floor()
		}
	}
	s.policy.raiseToFloors()
	var chosen []*turn
	for int(s.busy.Load()) < s.Cores {
		i := s.policy.next()
		if i < 0 {
			break
		}
		s.busy.Add(1)
		chosen = append(chosen, s.turns[i])
	}
	for _, t := range chosen {
		t.resume <- struct{}{}
		if !t.started {
			t.started = true
			await.Go(s.Fail, t.run)
		}
	}
}

// settle takes a core back. One core goes by counted work alone, so that a run
// repeats itself. Several cannot repeat anyway, and go by the clock, which is fairer.
func (s *scheduler) settle(y yield) {
	s.busy.Add(-1)
	done, now := y.counted, waiting
	if s.Cores > 1 {
		done = y.took
	}
	if y.ended {
		now = ended
	}
	t := s.turns[y.job]
	t.until = y.until
	s.policy.charge(y.job, done, t.Gain(done), now)
}
