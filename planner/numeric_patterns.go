package planner

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/planner/internal/numbers/patterns"
)

// patternPatience is how many windows in a row may fail before window-ip waits for another plan.
const patternPatience = 150

// patternSolver returns nil if the task is not linear, or HiGHS cannot be had.
func (r *numericRun) patternSolver(ctx context.Context, w *portfolio.Worker) *patterns.Solver {
	if !r.task.Linear || len(r.task.Actions) == 0 || r.solver() == nil {
		return nil
	}
	return &patterns.Solver{
		Catalog: patterns.NewCatalog(ctx, r.task), Solver: r.solver(), Seed: r.solverOptions().Seed,
		Offer: func(sequence []int) { r.offerSequence(ctx, w.Author, sequence) },
	}
}

// solvePatterns looks for plans in which each action may repeat (Cardellini, Giunchiglia and Maratea, AAAI 2024).
func (r *numericRun) solvePatterns(ctx context.Context, w *portfolio.Worker) {
	ctx, cancel := r.board.While(ctx, func(k board.Known) bool { return k.Best == nil || !r.options.ProofOnly })
	defer cancel()
	if s := r.patternSolver(ctx, w); s != nil {
		s.Grow(ctx, r.costToBeat)
	}
}

// improveByPatterns takes the best plan for a pattern.
func (r *numericRun) improveByPatterns(ctx context.Context, w *portfolio.Worker) {
	s := r.patternSolver(ctx, w)
	if s == nil {
		return
	}
	m := patterns.NewImprover(s, rand.New(rand.NewPCG(uint64(r.options.Seed), uint64(w.Copy))))
	var seen *board.Plan
	for failures := 0; ; failures++ {
		scheduler.Await(ctx, func() bool { return failures < patternPatience || r.board.Now().Best != seen })
		if best := r.board.Now().Best; best != seen && ctx.Err() == nil {
			sequence, known := r.bestSequence()
			if seen, failures = best, 0; !known {
				failures = patternPatience
				continue
			}
			m.Adopt(ctx, sequence)
		}
		if ctx.Err() != nil {
			return
		}
		if improved := m.Try(ctx); improved {
			failures = 0
		}
	}
}
