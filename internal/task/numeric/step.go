package numeric

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/pddl"
)

// ErrUncountable reports a plan in which a value grows beyond what a search counts with.
var ErrUncountable = errors.New("a number in the plan has too many digits")

// findNeeds fills in what the step rule asks of an action.
func (t *Task) findNeeds(action int) {
	a := &t.Actions[action]
	literals := slices.Clone(t.Logic.Needs(action))
	bothWays := func(when []grounding.Literal) {
		for _, l := range when {
			literals = append(literals, l, l.Not())
		}
	}
	for i := range a.Updates {
		bothWays(a.Updates[i].When)
	}
	for i := range a.Charges {
		bothWays(a.Charges[i].When)
	}
	reads := slices.Clone(a.Reads)
	for _, l := range t.Logic.Support(literals) {
		if c := t.Comparison(l.Fact()); c == nil {
			a.Needs = append(a.Needs, l)
		} else {
			t.Logic.Numbers.Comparison(c.Fact).Sum.EachFluent(func(f grounding.Fluent) { reads = append(reads, f) })
		}
	}
	slices.Sort(reads)
	a.Reads = slices.Compact(reads)
}

// Footprint is what the actions of a step have claimed so far. Two actions share a step only if neither contradicts what the other
// needs or makes true, and neither changes a fluent that the other reads or changes, except that increases of one fluent commute.
// An action may be in a step several times, if it does not interfere with itself.
type Footprint struct {
	task *Task
	// Words has two bits for each literal, needed and made true, and then three for each fluent: read, increased and set.
	Words bitset.Set
}

// The claims on a literal, and on a fluent.
const (
	needed, made           = 0, 1
	read, increased, fixed = 0, 1, 2
)

// NewFootprint returns that of an empty step.
func (t *Task) NewFootprint() Footprint {
	return Footprint{t, bitset.New(4*len(t.Logic.Facts) + 3*len(t.Fluents))}
}

func onLiteral(l grounding.Literal, claim int32) int32 { return 2*int32(l) + claim }

func (t *Task) onFluent(f grounding.Fluent, claim int32) int32 {
	return int32(4*len(t.Logic.Facts)) + 3*int32(f) + claim
}

// Claims visits what an action claims in the state before its step, each with the two claims of others that rule it out.
// Claims are numbered as the bits of a [Footprint].
func (t *Task) Claims(s State, action int, visit func(claim, rival, otherRival int32)) {
	a := &t.Actions[action]
	for _, l := range a.Needs {
		visit(onLiteral(l, needed), onLiteral(l.Not(), made), onLiteral(l.Not(), made))
	}
	t.Logic.Fire(s.State, action, func(l grounding.Literal) {
		visit(onLiteral(l, made), onLiteral(l.Not(), made), onLiteral(l.Not(), needed))
	})
	for _, f := range a.Reads {
		visit(t.onFluent(f, read), t.onFluent(f, increased), t.onFluent(f, fixed))
	}
	for i := range a.Updates {
		switch u := &a.Updates[i]; {
		case !s.HoldsAll(u.When):
		case u.Kind == grounding.Increase:
			visit(t.onFluent(u.Fluent, increased), t.onFluent(u.Fluent, read), t.onFluent(u.Fluent, fixed))
		default:
			visit(t.onFluent(u.Fluent, fixed), t.onFluent(u.Fluent, read), t.onFluent(u.Fluent, increased))
			visit(t.onFluent(u.Fluent, fixed), t.onFluent(u.Fluent, fixed), t.onFluent(u.Fluent, fixed))
		}
	}
}

// Admits reports whether an action can join the step, which begins in s.
func (p Footprint) Admits(s State, action int) bool {
	admits := p.task.Applies(s, action)
	p.task.Claims(s, action, func(_, rival, otherRival int32) {
		admits = admits && !p.Words.Has(rival) && !p.Words.Has(otherRival)
	})
	return admits
}

// Add records that it has.
func (p Footprint) Add(s State, action int) {
	p.task.Claims(s, action, func(claim, _, _ int32) { p.Words.Add(claim) })
}

// Check returns the cost of some steps, rounded down action by action, or an error unless they are a plan.
func (t *Task) Check(steps [][]int) (cost pddl.Cost, _ error) {
	s, before, next := t.Start(), t.Start(), t.Start()
	footprint := t.NewFootprint()
	for i, step := range steps {
		before.Copy(s)
		clear(footprint.Words)
		for _, a := range step {
			switch {
			case !t.Applies(before, a):
				return 0, fmt.Errorf("step %d: %s is not applicable", i+1, t.Logic.ActionName(a))
			case !footprint.Admits(before, a):
				return 0, fmt.Errorf("step %d: %s interferes with another action", i+1, t.Logic.ActionName(a))
			}
			footprint.Add(before, a)
			cost = AddCosts(cost, t.Cost(s, a))
			if countable := t.Apply(s, a, next); !countable {
				return 0, ErrUncountable
			}
			s, next = next, s
		}
	}
	if !t.IsGoal(s) {
		return 0, errors.New("the goal does not hold at the end")
	}
	return cost, nil
}
