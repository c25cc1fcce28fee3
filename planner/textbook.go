package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

// defaultSearch is what the textbook worker runs if it is chosen without an algorithm.
const defaultSearch = "gbfs"

// searchParts looks up the algorithm and the heuristic that the options name.
func (o *Options) searchParts() (algorithm search.NamedAlgorithm, heuristic search.NamedHeuristic, err error) {
	algorithm, err = lookUp("search", cmp.Or(o.Search, defaultSearch), search.Algorithms(), func(a search.NamedAlgorithm) string { return a.Name })
	if err != nil {
		return algorithm, heuristic, err
	}
	heuristic, err = lookUp("heuristic", cmp.Or(o.Heuristic, algorithm.Heuristic), search.Heuristics(), func(h search.NamedHeuristic) string { return h.Name })
	return algorithm, heuristic, err
}

func lookUp[T any](what, name string, table []T, nameOf func(T) string) (found T, _ error) {
	var names []string
	for _, row := range table {
		names = append(names, nameOf(row))
	}
	if i := slices.Index(names, name); i >= 0 {
		return table[i], nil
	}
	return found, fmt.Errorf("there is no %s %q; give %s", what, name, strings.Join(names, ", "))
}

func (o *Options) checkSearch() error {
	algorithm, _, err := o.searchParts()
	switch {
	case err != nil:
		return err
	case o.Search == "" && (o.Heuristic != "" || o.Weight != 0):
		return errors.New("a heuristic or a weight needs a search to steer, such as astar or wastar")
	case o.Search == "":
		return nil
	case !(o.Weight >= 0) || math.IsInf(o.Weight, 1):
		return fmt.Errorf("the weight must be a positive number, not %v", o.Weight)
	case o.Weight != 0 && !algorithm.Weighted:
		return fmt.Errorf("%s takes no weight; wastar does", o.Search)
	case o.IPOnly || len(o.Workers)+len(o.Without) > 0 || o.MinHorizon+o.MaxHorizon > 0 || o.Start != nil:
		return fmt.Errorf("%s runs alone: without an integer program, other workers, horizons or a plan to improve", o.Search)
	}
	return nil
}

func (r *run) searchByTheBook(ctx context.Context, w *portfolio.Worker) {
	textbookRun{&r.options, r.board, &r.counts, r.offer}.search(ctx, w, search.NewSpace(r.original))
}

// textbookRun is what the textbook worker needs of a run, classical or numeric.
type textbookRun struct {
	options *Options
	board   *board.Board
	counts  *searchCounts
	offer   func(context.Context, board.Author, [][]int) bool
}

// search runs one algorithm on the task as grounded, and posts its plan as it is.
func (r textbookRun) search(ctx context.Context, w *portfolio.Worker, space *search.Space) {
	algorithm, heuristic, _ := r.options.searchParts() // the options have been checked
	if r.options.Heuristic != "" && !algorithm.Informed {
		r.board.Warn(fmt.Sprintf("%s uses no heuristic, so %s only estimates the initial state", algorithm.Name, heuristic.Name))
	}
	result := algorithm.Search(ctx, space, search.Options{
		Heuristic: heuristic.New(space), Weight: r.options.Weight,
		OnBound: func(cost pddl.Cost) { r.board.BoundCost(w.Author, cost) },
		OnCounts: func(counts search.Counts) {
			if ctx.Err() == nil { // or else the first estimate may have been cut short
				r.counts.store(counts)
			}
		},
	})
	if result.Optimal {
		r.board.BoundCost(w.Author, result.Cost)
	}
	switch result.Outcome {
	case search.Found:
		r.offer(ctx, w.Author, oneByOne(result.Plan))
		if r.options.Search != "" && r.board.Now().Best != nil {
			r.board.End(board.ErrAnswered)
		}
	case search.Exhausted:
		r.board.Unsolvable(exhaustedReason)
	case search.TooLarge:
		r.board.RecordObstacle(errTooManyStates)
	case search.GaveUp:
		r.board.GiveUp(algorithm.Name + " has nothing left to try; it is incomplete, so there may be a plan all the same")
	}
}

// searchCounts holds the latest counts of the textbook search, since Solve does not wait for it.
type searchCounts struct {
	mu     sync.Mutex
	latest search.Counts
}

func (c *searchCounts) store(counts search.Counts) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.latest = counts
}

func (c *searchCounts) report(scale int64, unsolvable bool) *SearchCounts {
	c.mu.Lock()
	defer c.mu.Unlock()
	counts := &SearchCounts{costUnits{scale: scale}.value(c.latest.InitialH), c.latest.Expanded, c.latest.Evaluated, c.latest.Generated}
	switch began := c.latest.Generated > 0; {
	case c.latest.InitialH == search.DeadEnd || !began && unsolvable:
		counts.InitialH = math.Inf(1)
	case !began:
		counts.InitialH = math.NaN()
	}
	return counts
}
