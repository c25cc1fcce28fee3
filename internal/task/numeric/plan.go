package numeric

import (
	"context"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// Run applies a sequence of actions to s, and returns its cost. It reports false if one does not apply; s then means nothing.
func (t *Task) Run(s State, sequence []int) (cost pddl.Cost, valid bool) {
	next := s.Clone()
	for _, a := range sequence {
		if !t.Applies(s, a) {
			return 0, false
		}
		cost = AddCosts(cost, t.Cost(s, a))
		if countable := t.Apply(s, a, next); !countable {
			return 0, false
		}
		s.Copy(next)
	}
	return cost, true
}

// Schedule packs a valid sequence of actions into steps, each as early as the actions before it allow.
func (t *Task) Schedule(sequence []int) (steps [][]int) {
	// For each claim, the first step after all that have made it. For each literal, the first after it was made true.
	after, ready := make([]int, 64*len(t.NewFootprint().Words)), make([]int, 2*len(t.Logic.Facts))
	s, next := t.Start(), t.Start()
	for _, a := range sequence {
		at := 0
		t.Claims(s, a, func(_, rival, otherRival int32) { at = max(at, after[rival], after[otherRival]) })
		for _, l := range t.Actions[a].Needs {
			at = max(at, ready[l])
		}
		if at == len(steps) {
			steps = append(steps, nil)
		}
		steps[at] = append(steps[at], a)
		t.Claims(s, a, func(claim, _, _ int32) { after[claim] = max(after[claim], at+1) })
		t.Logic.Fire(s.State, a, func(l grounding.Literal) {
			if !s.Holds(l) || at+1 < ready[l] {
				ready[l] = at + 1
			}
		})
		t.Apply(s, a, next)
		s, next = next, s
	}
	return steps
}

// Shorten drops needless actions from a plan: it tries the plan without each action, and without those
// that then no longer apply, and keeps that if it costs no more. It returns what it has if ctx ends.
func (t *Task) Shorten(ctx context.Context, sequence []int) []int {
	if !t.Logic.Numbers.Rest.IsConstant() { // the costs of its actions say too little
		return sequence
	}
	before, s, next := t.Start(), t.Start(), t.Start()
	left, _ := t.Run(t.Start(), sequence)
	var rest []int
	for i := 0; i < len(sequence) && ctx.Err() == nil; {
		s.Copy(before)
		cost, spent, countable := pddl.Cost(0), work.Units(0), true
		rest = rest[:0]
		for _, a := range sequence[i+1:] {
			if spent += 10; countable && t.Applies(s, a) {
				cost, spent, rest = AddCosts(cost, t.Cost(s, a)), spent+t.WorkIn(s, a), append(rest, a)
				countable = t.Apply(s, a, next)
				s, next = next, s
			}
		}
		work.Of(ctx).Spend(spent)
		if countable && t.IsGoal(s) && cost <= left {
			sequence, left = slices.Concat(sequence[:i], rest), cost
			continue
		}
		// Leaving out another of a run of equal actions comes to the same.
		for a := sequence[i]; i < len(sequence) && sequence[i] == a; i++ {
			left -= t.Cost(before, a)
			t.Apply(before, a, next)
			before, next = next, before
		}
	}
	return sequence
}

// Steps finds the actions of a valid plan. Those that grounding left out are dropped, which does no harm if they were of no use.
func (t *Task) Steps(plan *pddl.Plan) (steps [][]int) {
	meanings := map[string][]int{}
	for a := range t.Actions {
		name := t.Logic.ActionName(a)
		meanings[name] = append(meanings[name], a)
	}
	s, next := t.Start(), t.Start()
	for _, calls := range plan.Steps {
		var step []int
		for _, call := range calls {
			for _, a := range meanings[strings.ToLower(call.String())] {
				if t.Applies(s, a) && t.Apply(s, a, next) {
					step, s, next = append(step, a), next, s
					break
				}
			}
		}
		if step != nil {
			steps = append(steps, step)
		}
	}
	return steps
}
