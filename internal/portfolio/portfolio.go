// Package portfolio runs a table of workers on one [board.Board], under one
// scheduler. The planner has a table, and a domain may bring its own.
package portfolio

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// Problem is what a domain brings to a run.
type Problem struct {
	// Pruned and CostValue are those of [board.Rules].
	Pruned    bool
	CostValue func(pddl.Cost) float64
	// Choice says which workers of the table run.
	Choice Choice
	// Begin, if set, posts what must be in the result however soon the run ends. It is quick, and may end the run.
	Begin func(b *board.Board)
	// Prepare does what else comes before any worker, and returns their table. It may end the run instead.
	Prepare func(ctx context.Context, b *board.Board) []Row
}

// Row is a worker: a named method that posts plans, bounds or both.
type Row struct {
	// Name is empty for a row that is never listed or chosen by name, as it only carries others.
	Name    string
	Kind    string // board.Search, board.IP or board.SAT
	Summary string
	// Phase is the part of the run that its time counts towards, if any.
	Phase string

	// Fits says that it runs for this task and these options. One that is chosen by name runs regardless.
	Fits bool
	// After names the workers that must have ended before it starts, where they run at all.
	After []string
	// Ready, if set, is a further condition for its start.
	Ready func() bool
	// Within names workers that take this one's method as a step of their own, and post under its name.
	// Where one of them runs, it does not run by itself.
	Within []string

	// Share is its claim on time once there is a plan, and Seeking before. Both are relative to the others'.
	Share, Seeking float64
	// Floor is a part of the others' weight that its share never falls below once there is a plan, however much they gain.
	Floor float64
	// Races says that it tries to raise the cost bound to the best plan's by itself. Its shares and its floor are then those
	// of all such workers together, and most of that goes to the one that seems nearest to the end.
	Races bool
	// Boost, if set, returns a positive factor on both.
	Boost func() float64
	// HeadStart is work that it does before any other starts.
	HeadStart work.Units
	// Copies says that with n cores it runs n-1 times, each copy with its own random choices.
	Copies bool

	// Run counts its work on the meter of ctx, and returns soon after ctx ends.
	// It is nil for a worker that is through after [Problem.Begin].
	Run func(ctx context.Context, w *Worker)
}
