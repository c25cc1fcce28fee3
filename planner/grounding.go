package planner

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// groundingHeadStart is more than most tasks take, so that they pay nothing for the lifted search.
	groundingHeadStart = 700 * work.Millisecond
	// lastWord is the time that is kept for reporting why grounding failed.
	lastWord = 200 * time.Millisecond
)

// ground grounds the task. Where that takes long, the lifted search runs beside
// it, and where it fails as too large, that search goes on alone before the failure is returned.
func (r *run) ground(ctx context.Context) (*grounding.Task, error) {
	if !r.maySearchEarly() {
		defer r.board.Phase("grounding")()
		return grounding.Ground(ctx, r.lifted, r.options.Grounding)
	}
	var task *grounding.Task
	var err error
	unfinished, finish := context.WithCancel(ctx)
	defer finish()
	r.runEarly(ctx, portfolio.Row{
		Phase: "grounding", Fits: true, Seeking: 1, Share: 1, HeadStart: groundingHeadStart,
		Run: func(ctx context.Context, _ *portfolio.Worker) {
			task, err = grounding.Ground(ctx, r.lifted, r.options.Grounding)
			finish()
		},
	}, earlyRow(func(ctx context.Context) {
		// Most of the memory is left to grounding, which alone can lead to a proof.
		meter := work.Of(ctx)
		r.searchEarly(ctx, work.With(unfinished, cappedMeter{meter, meter.Room() / 4}))
	}))
	if ctx.Err() != nil { // the jobs may still be running
		return nil, context.Cause(ctx)
	}
	if tooLarge(err) {
		r.searchAlone(ctx, err)
	}
	return task, err
}

// searchAlone gives the lifted search the time and the memory that a failed grounding has left.
func (r *run) searchAlone(ctx context.Context, failure error) {
	if !r.early.over {
		debug.FreeOSMemory()
		r.board.Say("going on without grounding: " + failure.Error())
	}
	r.runEarly(ctx, earlyRow(func(ctx context.Context) {
		searching := ctx
		if deadline, limited := ctx.Deadline(); limited { // without a plan, the failure says more than the clock
			var cancel context.CancelFunc
			searching, cancel = context.WithDeadline(ctx, deadline.Add(-min(time.Until(deadline)/10, lastWord)))
			defer cancel()
		}
		r.searchEarly(ctx, searching)
		r.offerEarly(ctx, true)
	}))
}

// runEarly runs some jobs under a scheduler of their own, as the workers' is yet to begin.
func (r *run) runEarly(ctx context.Context, rows ...portfolio.Row) {
	portfolio.Run(ctx, r.board, rows, portfolio.Choice{}, r.options.cores(), r.options.MemoryLimit)
}

func earlyRow(run func(context.Context)) portfolio.Row {
	return portfolio.Row{
		Name: liftedWidth, Kind: board.Search, Phase: "search", Fits: true, Seeking: 1, Share: 1,
		Run: func(ctx context.Context, _ *portfolio.Worker) { run(ctx) },
	}
}

// cappedMeter grants no more than some bytes.
type cappedMeter struct {
	work.Meter
	most int64
}

func (m cappedMeter) Hold(bytes int64) bool { return bytes <= m.most && m.Meter.Hold(bytes) }

func (m cappedMeter) Room() int64 { return min(m.most, m.Meter.Room()) }
