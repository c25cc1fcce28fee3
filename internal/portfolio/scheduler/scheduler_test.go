package scheduler_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/support/work"
)

const slice = 10 * work.Millisecond

func job(run func(context.Context)) scheduler.Job {
	return scheduler.Job{Run: run, Share: func() float64 { return 1 }, Gain: func(work.Units) float64 { return 0 }}
}

// run returns the first failure.
func run(ctx context.Context, options scheduler.Options, jobs ...scheduler.Job) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	options.Changed, options.Fail = func() <-chan struct{} { return nil }, end
	scheduler.Run(ctx, jobs, options)
	return context.Cause(ctx)
}

// writing notes its letter in each of some slices. One core needs no lock.
func writing(log *string, letter string, slices int) scheduler.Job {
	return job(func(ctx context.Context) {
		for range slices {
			*log += letter
			work.Of(ctx).Spend(slice)
		}
	})
}

func TestOneCoreTakesTurnsAndKeepsConditions(t *testing.T) {
	var log string
	late := writing(&log, "c", 1)
	late.Ready = func() bool { return strings.Count(log, "b") == 3 }
	paused := job(func(ctx context.Context) {
		scheduler.Await(ctx, func() bool { return strings.Contains(log, "c") })
		log += "d"
	})
	never := writing(&log, "x", 1)
	never.Ready = func() bool { return false }
	err := run(t.Context(), scheduler.Options{Cores: 1}, writing(&log, "a", 2), writing(&log, "b", 3), late, paused, never)
	if want := "ababbcd"; err != nil || log != want {
		t.Errorf("got %s and %v, want %s", log, err, want)
	}
}

func TestASchedulerWithinAJobSharesThatJobsTime(t *testing.T) {
	var log string
	host := job(func(ctx context.Context) {
		if err := run(ctx, scheduler.Options{Cores: 1}, writing(&log, "a", 2), writing(&log, "b", 2)); err != nil {
			t.Error(err)
		}
	})
	if err := run(t.Context(), scheduler.Options{Cores: 1}, host, writing(&log, "x", 4)); err != nil || log != "axbxaxbx" {
		t.Errorf("got %s and %v", log, err)
	}
}

func TestNoMoreJobsRunThanThereAreCores(t *testing.T) {
	var running, slicesDone atomic.Int32
	busy := job(func(ctx context.Context) {
		for range 200 {
			if n := running.Add(1); n > 3 {
				t.Errorf("%d jobs run on 3 cores", n)
			}
			slicesDone.Add(1)
			running.Add(-1)
			work.Of(ctx).Spend(slice)
		}
	})
	if err := run(t.Context(), scheduler.Options{Cores: 3}, slices.Repeat([]scheduler.Job{busy}, 8)...); err != nil || slicesDone.Load() != 1600 {
		t.Errorf("%d slices, and %v", slicesDone.Load(), err)
	}
}

func TestAJobThatHangsOrPanicsDoesNotHoldUpTheEnd(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	err := run(t.Context(), scheduler.Options{Cores: 2}, job(func(context.Context) { <-release }), job(func(context.Context) { panic(errors.New("oh")) }))
	if err == nil || !strings.HasPrefix(err.Error(), "internal error: oh") {
		t.Errorf("got %v", err)
	}
}

func TestMemoryOfAJobThatEndsGoesToTheOthers(t *testing.T) {
	const limit, large = 1 << 30, 500 << 20
	var granted []bool
	holder := job(func(ctx context.Context) {
		granted = append(granted, work.Of(ctx).Hold(large))
		work.Of(ctx).Spend(slice)
	})
	other := job(func(ctx context.Context) {
		granted = append(granted, work.Of(ctx).Hold(large))
		work.Of(ctx).Spend(slice)
		granted = append(granted, work.Of(ctx).Hold(large), work.Of(ctx).Hold(limit))
	})
	err := run(t.Context(), scheduler.Options{Cores: 1, Memory: limit}, holder, other)
	if want := []bool{true, false, true, false}; err != nil || !slices.Equal(granted, want) {
		t.Errorf("got %v and %v, want %v", granted, err, want)
	}
}

func TestOnceIsBuiltByTheFirstWhileTheOthersWait(t *testing.T) {
	var got []int
	builds := 0
	value := scheduler.Once(func(ctx context.Context) int {
		builds++
		work.Of(ctx).Spend(slice)
		return 7
	})
	ask := job(func(ctx context.Context) {
		v := value(ctx)
		got = append(got, v)
	})
	if err := run(t.Context(), scheduler.Options{Cores: 1}, ask, ask, ask); err != nil || builds != 1 || !slices.Equal(got, []int{7, 7, 7}) {
		t.Errorf("%d builds gave %v, and %v", builds, got, err)
	}
}
