package board_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
)

var (
	finder = board.Author{Name: "finder", Kind: board.Search}
	prover = board.Author{Name: "prover", Kind: board.SAT}
)

// rig is a board, with the cause of its end and what it has said.
type rig struct {
	*board.Board
	cause    error
	messages []string
}

func newRig(rules board.Rules) *rig {
	r := &rig{}
	rules.CostValue = func(c pddl.Cost) float64 { return float64(c) }
	rules.OnEvent = func(e board.Event) { r.messages = append(r.messages, e.Message) }
	r.Board = board.New(rules, func(cause error) {
		if r.cause == nil {
			r.cause = cause
		}
	})
	return r
}

func plan(steps int, cost pddl.Cost) *board.Plan {
	return &board.Plan{Steps: steps, Cost: cost, Text: &pddl.Plan{}}
}

// play posts a script such as "plan 5 9; refute 4; within 5 9; cost 7; none".
func (r *rig) play(script string) {
	for event := range strings.SplitSeq(script, "; ") {
		var verb string
		var x, y int
		_, _ = fmt.Sscan(event, &verb, &x, &y) // not every verb has two numbers
		switch verb {
		case "plan":
			r.Offer(finder, plan(x, pddl.Cost(y)))
		case "refute":
			r.Refute(prover, x)
		case "within":
			r.BoundCostWithin(prover, x, pddl.Cost(y))
		case "cost":
			r.BoundCost(prover, pddl.Cost(x))
		case "none":
			r.Unsolvable("there is none")
		}
	}
}

func (r *rig) verdict() string {
	record, err := r.Close()
	switch {
	case err != nil || r.cause != nil && strings.HasPrefix(r.cause.Error(), "internal error"):
		return "fault"
	case record.Unsolvable:
		return "unsolvable"
	case record.Best == nil:
		return "no plan"
	}
	return fmt.Sprint(record.Best.Steps, record.Best.Cost, " over ", record.StepsBound, record.CostBound, " ", record.Proven, errors.Is(r.cause, board.ErrAnswered))
}

func TestWhatPostingsProve(t *testing.T) {
	steps, cost := board.Rules{}, board.Rules{ByCost: true}
	for _, c := range []struct {
		rules        board.Rules
		script, want string
	}{
		{steps, "plan 6 8; plan 5 9; plan 7 1; refute 4", "5 9 over 5 0 false false"},
		{steps, "plan 5 9; refute 4; within 5 9", "5 9 over 5 9 true true"},
		{steps, "within 5 9; refute 4; plan 6 8; plan 5 9", "5 9 over 5 9 true true"},
		{steps, "plan 6 8; within 5 9", "6 8 over 0 0 false false"},
		{steps, "plan 5 9; cost 9", "5 9 over 0 9 false false"},
		{cost, "plan 5 9; plan 6 8; cost 8", "6 8 over 0 8 true true"},
		{cost, "plan 5 9; within 5 9", "5 9 over 0 0 false false"},
		{board.Rules{MaxSteps: 4}, "plan 5 9", "no plan"},
		{board.Rules{First: true}, "plan 5 9; plan 4 9", "5 9 over 0 0 false true"},
		{board.Rules{Pruned: true}, "plan 5 9; refute 4; cost 9", "5 9 over 0 0 true true"},
		{board.Rules{Pruned: true}, "none", "no plan"},
		{steps, "none", "unsolvable"},
		{steps, "plan 5 9; none", "fault"},
		{steps, "refute 5; plan 5 9", "fault"},
		{cost, "plan 5 9; cost 10", "fault"},
	} {
		r := newRig(c.rules)
		r.play(c.script)
		if got := r.verdict(); got != c.want {
			t.Errorf("%+v, %s: got %s, want %s", c.rules, c.script, got, c.want)
		}
	}
}

// A bound for a horizon counts once there is a plan that short, and stays its prover's.
func TestEachRiseNamesItsProver(t *testing.T) {
	r := newRig(board.Rules{})
	r.play("refute 2; refute 1; within 5 7; plan 5 9")
	want := []string{"new bound from prover (clause learning): at least 3 steps", "new plan from finder", "new bound from prover (clause learning): cost at least 7"}
	if !slices.Equal(r.messages, want) {
		t.Errorf("got %q", r.messages)
	}
}

func TestAFloodOfRisesIsThinnedToTheLatest(t *testing.T) {
	r := newRig(board.Rules{ByCost: true})
	for cost := range pddl.Cost(100_000) {
		r.BoundCost(prover, cost+1)
	}
	record, err := r.Close()
	if n := len(record.Rises); err != nil || n > 2000 || record.Rises[n-1].CostBound != 100_000 {
		t.Errorf("%d rises up to %+v, and %v", n, record.Rises[n-1], err)
	}
}

func TestAPlanThatFailsItsReplayIsNeverShown(t *testing.T) {
	r, broken := newRig(board.Rules{}), errors.New("broken")
	r.Offer(finder, &board.Plan{Steps: 1, Replay: func() (*pddl.Plan, error) { return nil, broken }})
	if !errors.Is(r.cause, broken) || r.Now().Best != nil || len(r.messages) > 0 {
		t.Errorf("the cause is %v, after %q", r.cause, r.messages)
	}
}

func TestSlowReplaysAreSparedButTheBestIsShownInTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(board.Rules{})
		var replayed []int
		for _, steps := range []int{9, 8, 7} {
			r.Offer(finder, &board.Plan{Steps: steps, Replay: func() (*pddl.Plan, error) {
				time.Sleep(time.Second)
				replayed = append(replayed, steps)
				return &pddl.Plan{}, nil
			}})
		}
		time.Sleep(time.Minute)
		r.Say("later")
		if !slices.Equal(replayed, []int{9, 7}) || !slices.Equal(r.messages, []string{"new plan from finder", "new plan from finder", "later"}) {
			t.Errorf("replayed %v, and said %q", replayed, r.messages)
		}
	})
}

func TestWorkEndsWithThePostingThatMakesItNeedless(t *testing.T) {
	r := newRig(board.Rules{})
	ctx, cancel := r.While(t.Context(), func(k board.Known) bool { return k.StepsBound <= 3 })
	defer cancel()
	r.play("refute 2")
	before := ctx.Err()
	r.play("refute 3")
	if before != nil || ctx.Err() == nil {
		t.Errorf("before: %v; after: %v", before, ctx.Err())
	}
}
