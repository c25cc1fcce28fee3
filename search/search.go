// Package search finds plans by walking the states of a ground task.
//
// A search is put together from separate parts, each in a file of its own:
//
//	Algorithm   BreadthFirst, AStar, WeightedAStar, GreedyBestFirst,
//	            EnforcedHillClimbing, IteratedWidth; and with options of their own
//	            LazyAStar, LazyGreedy, BestFirstWidth, Beam
//	Heuristic   Blind, GoalCount, HMax, HAdd, FF, LMCut, LandmarkCount, Abstractions, or your own
//	Pruning     StubbornSets, or your own
//
// Ground a task, make its [Space], and give that to an algorithm. All parts work
// with negation, conditional effects, derived predicates, side constraints and numbers (see [NewNumericSpace]).
// A heuristic or a pruning serves one search at a time.
package search

import (
	"context"

	"github.com/ipplan/ipplan/pddl"
)

// Algorithm is a search for a plan. It returns soon after ctx ends.
type Algorithm func(ctx context.Context, space *Space, options Options) Result

// Options steer a search. The zero value has no heuristic, no pruning and no limit.
type Options struct {
	// Heuristic must have been made for the same space. Nil estimates 0 everywhere.
	Heuristic Heuristic
	// Weight is that of the heuristic in [WeightedAStar], where 0 means [DefaultWeight], and in [LazyGreedy] and [Beam].
	Weight float64
	// Pruning may be nil.
	Pruning Pruning
	// MaxBytes bounds the memory for states and queues; 0 is no bound.
	MaxBytes int64

	// OnBound, if set, is told each time it is proven that no plan costs less.
	OnBound func(pddl.Cost)
	// OnCounts, if set, is told of the counts before each expansion, and at the end.
	OnCounts func(Counts)
}

// Outcome says how a search ended.
type Outcome string

// The outcomes.
const (
	Found     Outcome = "found"     // there is a plan
	Exhausted Outcome = "exhausted" // it is proven that there is none
	GaveUp    Outcome = "gave up"   // an incomplete algorithm has nothing left to try
	Stopped   Outcome = "stopped"   // the context ended
	TooLarge  Outcome = "too large" // the states outgrew the memory allowed
)

// Result is the answer of a search.
type Result struct {
	Outcome Outcome
	// Plan lists indexes into the task's actions, in order. It is nil unless one was found.
	Plan []int
	// Cost is in the units of the task's action costs.
	Cost pddl.Cost
	// Optimal says that the algorithm and its heuristic prove that no plan is cheaper.
	Optimal bool
	Counts
}

// Counts say how much a search did.
type Counts struct {
	// InitialH is the heuristic's estimate for the initial state, which may be [DeadEnd].
	InitialH pddl.Cost
	// Expanded counts the states whose applicable actions were found, again if one is reopened.
	Expanded int64
	// Evaluated counts the calls of the heuristic.
	Evaluated int64
	// Generated counts the initial state and every successor, duplicates included.
	Generated int64
}
