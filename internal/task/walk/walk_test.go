package walk

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// checkRuns compares each action's run from a state with as many single actions.
func checkRuns(t *numeric.Task, from numeric.State, most int32) error {
	w := New(t)
	for a := range t.Actions {
		w.Place(from, 0)
		times := w.Repeat(Run{int32(a), most})
		s := from.Clone()
		cost, valid := t.Run(s, Spell(nil, w.Way...))
		switch name := t.Logic.ActionName(a); {
		case !valid || cost != w.Cost || !slices.Equal(s.State, w.State.State) || !slices.Equal(s.Values, w.State.Values):
			return fmt.Errorf("%s %d times is not the same as one by one", name, times)
		case times > most || times < most && t.Applies(s, a) && !w.Dropped:
			return fmt.Errorf("%s ran %d times of %d", name, times, most)
		}
	}
	return nil
}

func TestARunIsItsActionsOneByOne(t *testing.T) {
	numerictest.Each(t, 4, func(c numerictest.Case) error {
		for _, s := range c.States[:min(len(c.States), 20)] {
			if err := checkRuns(c.Task, s, 12); err != nil {
				return err
			}
		}
		return nil
	}, numerictest.Simple, numerictest.Nonlinear, numerictest.Endless)
}

func TestLongRunsStopWhereTheyMust(t *testing.T) {
	task := numerictest.Ground(t, tasktest.Parse(t, `(define (domain tank) (:predicates (wet)) (:functions (level) (spilt))
		(:action fill :precondition (< (+ (level) (spilt)) 100) :effect (and (wet) (increase (level) 0.5) (increase (spilt) 0.25)))
		(:action dip :precondition (not (= (level) 20)) :effect (increase (level) 1))
		(:action swirl :precondition (> (* (- (level) 30) (- (level) 30)) 4) :effect (increase (level) 1))
		(:action splash :precondition (not (wet)) :effect (and (wet) (increase (spilt) 1)))
		(:action drain :effect (decrease (level) 3)))`,
		`(define (problem p) (:domain tank) (:init (= (level) 0) (= (spilt) 0)) (:goal (and (wet) (= (level) 51))))`))
	for _, most := range []int32{1, 6, 7, 133, 134, 135, 500} {
		if err := checkRuns(task, task.Start(), most); err != nil {
			t.Error(err)
		}
	}
}
