package search_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

func TestAStarProvesTheMinimumWithEveryPruning(t *testing.T) {
	var with, without int64
	spacetest.Each(t, func(s *spacetest.Space) error {
		space, want := search.NewSpace(s.Task.Task), s.Distance[0]
		for _, heuristic := range []func(*search.Space) search.Heuristic{search.Blind, search.LMCut, search.Abstractions} {
			var bound pddl.Cost
			prove := func(below pddl.Cost, symmetries bool) search.Result {
				return search.LazyAStar(t.Context(), space, search.LazyOptions{
					Options: search.Options{Heuristic: heuristic(space), Pruning: search.StubbornSets(space), OnBound: func(c pddl.Cost) { bound = max(bound, c) }},
					Below:   func() pddl.Cost { return below }, Symmetries: symmetries,
				})
			}
			none := prove(want, true)
			with, without = with+none.Expanded, without+prove(want, false).Expanded
			err := tasktest.Differ("the outcome below the minimum", none.Outcome, search.Exhausted)
			if want != spacetest.DeadEnd {
				best := prove(want+1, true)
				err = cmp.Or(err, tasktest.Differ("the cost", best.Cost, want), tasktest.Differ("optimal", best.Optimal, true),
					s.Task.Check(slices.Collect(slices.Chunk(best.Plan, 1))))
			}
			if bound > want {
				err = fmt.Errorf("the bound %d is above the minimum %d", bound, want)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if 10*with > 9*without {
		t.Errorf("symmetries leave %d of %d expansions", with, without)
	}
}
