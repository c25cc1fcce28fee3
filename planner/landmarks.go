package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/search"
)

// maxCounted is the most actions for which landmarks in a program pay for their time.
const maxCounted = 5_000

func (r *run) small() bool { return r.task != nil && len(r.task.Actions) <= maxCounted }

// boundByLandmarks computes LM-cut for the initial state (Helmert and Domshlak, ICAPS 2009).
func (r *run) boundByLandmarks(ctx context.Context, w *portfolio.Worker) {
	landmarks, bound := search.Landmarks(ctx, r.space())
	if bound != search.DeadEnd {
		r.landmarks.Store(&landmarks)
		r.board.BoundCost(w.Author, bound)
	}
}

// knownLandmarks returns sets of actions of which every plan has one each, if that worker has run.
func (r *run) knownLandmarks() [][]int {
	if landmarks := r.landmarks.Load(); landmarks != nil {
		return *landmarks
	}
	return nil
}
