package pddl

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	// maxExhaustive is the largest group of actions that is run in every order.
	maxExhaustive = 6
	// samples is the number of rotations, and of shuffles, that a larger one gets.
	samples = 8
)

// simulation runs one step in different orders. Each is a real execution, so a
// step is never rejected on suspicion.
type simulation struct {
	*replay
	actions []action
	order   []int // the actions run so far

	// The written order's result: its fingerprint, and its trail.
	want    uint64
	changed []atomID
}

// simulate checks that the order of a step does not matter, and leaves the state
// after it. The group holds the actions under suspicion.
func (r *replay) simulate(actions []action, group []int) *PlanError {
	s := simulation{replay: r, actions: actions}
	written := make([]int, len(actions))
	for i := range written {
		written[i] = i
	}
	if fault := s.runAll(written); fault != nil {
		return fault
	}
	s.want, s.changed = r.fingerprint, slices.Clone(r.trail)

	if fault := s.tryOrders(written, group); fault != nil {
		return fault
	}
	s.asWritten()
	return nil
}

// asWritten goes to the state after the written order.
func (s *simulation) asWritten() {
	s.restart()
	for _, id := range s.changed {
		s.flip(id)
	}
}

func (s *simulation) tryOrders(written, group []int) *PlanError {
	if len(written) <= maxExhaustive {
		return s.tryAll(nil, written, nil)
	}
	if len(group) <= maxExhaustive {
		rest := slices.DeleteFunc(slices.Clone(written), func(i int) bool { return slices.Contains(group, i) })
		if fault := s.tryAll(rest, group, nil); fault != nil {
			return fault
		}
		if fault := s.tryAll(nil, group, rest); fault != nil {
			return fault
		}
	}
	for _, order := range sampleOrders(written) {
		if fault := s.tryAll(order, nil, nil); fault != nil {
			return fault
		}
	}
	return nil
}

// sampleOrders returns the reverse of an order, rotations and seeded shuffles.
func sampleOrders(written []int) [][]int {
	n := len(written)
	reversed := slices.Clone(written)
	slices.Reverse(reversed)
	orders := [][]int{reversed}
	random := rand.New(rand.NewPCG(1, uint64(n))) // The same plan must get the same verdict.
	for i := range samples {
		cut := 1 + i*(n-1)/samples
		orders = append(orders, slices.Concat(written[cut:], written[:cut]), random.Perm(n))
	}
	return orders
}

// tryAll runs before, then the group in every order, then after.
func (s *simulation) tryAll(before, group, after []int) *PlanError {
	s.restart()
	if fault := s.runAll(before); fault != nil {
		return fault
	}
	// Orders that reach one state with the same actions share their future.
	seen := map[[2]uint64]bool{}
	var explore func(done uint64) *PlanError
	explore = func(done uint64) *PlanError {
		key := [2]uint64{done, s.fingerprint}
		if seen[key] {
			return nil
		}
		seen[key] = true
		if done == 1<<len(group)-1 {
			return s.finish(after)
		}
		for i, a := range group {
			if done&(1<<i) != 0 {
				continue
			}
			changes, length := len(s.trail), len(s.order)
			if fault := s.runAll([]int{a}); fault != nil {
				return fault
			}
			if fault := explore(done | 1<<i); fault != nil {
				return fault
			}
			s.rewind(changes)
			s.order = s.order[:length]
		}
		return nil
	}
	return explore(0)
}

func (s *simulation) restart() {
	s.rewind(0)
	s.order = s.order[:0]
}

// runAll applies actions one after the other, each in the state that it finds.
func (s *simulation) runAll(order []int) *PlanError {
	for _, i := range order {
		call := s.actions[i].call
		a, reason := s.instantiate(call)
		if reason != "" || s.err != nil {
			return &PlanError{Call: call, Reason: fmt.Sprintf("if it runs after %s of the same step, %s", s.orderText(), reason)}
		}
		s.apply(&a)
		s.order = append(s.order, i)
	}
	return nil
}

// finish runs the last actions of an order and compares the result with the written order's.
func (s *simulation) finish(last []int) *PlanError {
	if fault := s.runAll(last); fault != nil || s.err != nil || s.fingerprint == s.want {
		return fault
	}
	// An atom differs if the two orders together flipped it an odd number of times.
	flips := slices.Concat(s.changed, s.trail)
	odd := map[atomID]bool{}
	for _, id := range flips {
		odd[id] = !odd[id]
	}
	at := slices.IndexFunc(flips, func(id atomID) bool { return id >= 0 && odd[id] })
	if at < 0 {
		return s.differentValue()
	}
	id := flips[at]
	holds := s.atoms[id].holds
	return &PlanError{
		Call: s.actions[s.blame(id)].call,
		Reason: fmt.Sprintf("the result of the step depends on the order of its actions: %s is %t after them as written, but %t after %s",
			s.atomText(id), !holds, holds, s.orderText()),
	}
}

// differentValue is finish, where the two orders agree on every atom.
func (s *simulation) differentValue() *PlanError {
	order, got := s.orderText(), slices.Clone(s.fluents)
	s.asWritten()
	id := fluentID(0)
	for valueText(s.fluents[id].value) == valueText(got[id].value) {
		id++
	}
	blamed := slices.IndexFunc(s.actions, func(a action) bool {
		return slices.ContainsFunc(a.schema.Effects, func(e Effect) bool {
			return !e.When.isTrue() && slices.ContainsFunc(e.Updates, func(u Update) bool { return u.Function == got[id].function })
		})
	})
	return &PlanError{
		Call: s.actions[max(blamed, 0)].call,
		Reason: fmt.Sprintf("the result of the step depends on the order of its actions: %s is %s after them as written, but %s after %s",
			s.fluentText(id), valueText(s.fluents[id].value), valueText(got[id].value), order),
	}
}

// blame returns the first action with a conditional effect on an atom's predicate.
func (s *simulation) blame(id atomID) int {
	same := func(atom Atom) bool { return atom.Predicate == s.atoms[id].predicate }
	return max(0, slices.IndexFunc(s.actions, func(a action) bool {
		return slices.ContainsFunc(a.schema.Effects, func(e Effect) bool {
			return !e.When.isTrue() && (slices.ContainsFunc(e.Add, same) || slices.ContainsFunc(e.Del, same))
		})
	}))
}

// orderText lists the actions run so far, or the last few of them.
func (s *simulation) orderText() string {
	var calls []string
	skipped := max(0, len(s.order)-maxExhaustive)
	if skipped > 0 {
		calls = append(calls, count(skipped, "other action"))
	}
	for _, i := range s.order[skipped:] {
		calls = append(calls, s.actions[i].call.String())
	}
	return strings.Join(calls, ", ")
}
