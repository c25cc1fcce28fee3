package itt

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/pddl"
)

// Validate replays a plan from current to goal, and returns its cost. The error
// is a [*pddl.PlanError] if the plan is invalid, and matches [ErrInput] if the
// topologies or the rules are, or if the cost has too many digits to be exact.
//
// Every order of every step must keep a tree: each action can run before its
// step, and none removes a link that another needs. No action removes a link of
// the goal. Only absent brokers of the goal join, and only leaves that the goal
// lacks leave. Without Rules.Operations, every built-in operation is accepted.
// The time is linear in the topologies, the plan and the paths of its exchanges.
//
// With Rules.Domain, the plan is replayed on the task that [PDDL] writes, and
// has that task's cost. Its "conn" atoms must form a tree after each action, in
// the plan's order and with each step reversed.
func Validate(current, goal *Topology, plan *pddl.Plan, rules Rules) (cost float64, err error) {
	current, goal, plan = respelt(current, goal, plan)
	task, err := newReplayTask(current, goal, rules)
	if err != nil {
		return 0, err
	}
	if plan == nil {
		return 0, inputErrorf("there is no plan to validate")
	}
	costs, err := rules.Costs.table(task.Names)
	if err != nil {
		return 0, err
	}
	if rules.Domain != nil {
		return validateLifted(task, current, goal, plan, rules)
	}
	var sum int64
	err = task.Run(plan, func(c *replay.Change) {
		if sum <= costs.limit() { // beyond it, the sum could overflow
			sum += costs.of(c)
		}
	})
	if err != nil {
		return 0, err
	}
	return costs.value(sum)
}

// newReplayTask checks the topologies and the rules, and numbers all brokers.
func newReplayTask(current, goal *Topology, rules Rules) (*replay.Task, error) {
	brokers, members, err := numberBrokers(current, goal, rules.MaxDegree)
	if err != nil {
		return nil, err
	}
	task := &replay.Task{
		Names: brokers.Names(), IDs: brokers, Present: len(current.Brokers), Stays: make([]bool, len(brokers.Names())),
		Current: current.Links, Goal: make([][2]int, len(goal.Links)), MaxDegree: rules.MaxDegree, Exclusive: rules.ExclusiveBrokers,
	}
	for _, b := range members[1] {
		task.Stays[b] = true
	}
	for i, link := range goal.Links {
		task.Goal[i] = [2]int{int(members[1][link[0]]), int(members[1][link[1]])}
	}
	for _, op := range rules.Operations {
		if op != Shift && op != Move && op != Exchange {
			return nil, inputErrorf("there is no operation %q; give shift, move or exchange", op)
		}
		task.Operations = append(task.Operations, string(op))
	}
	return task, nil
}

// checkDegrees names a broker that has more links than limit, unless that is 0.
func (t *Topology) checkDegrees(limit int) error {
	if limit < 0 {
		return inputErrorf("the degree limit %d is negative", limit)
	}
	degrees := make([]int, len(t.Brokers))
	for _, link := range t.Links {
		degrees[link[0]]++
		degrees[link[1]]++
	}
	if most := slices.Max(degrees); limit > 0 && most > limit {
		return inFile(t.Name, inputErrorf("broker %q has %d links, and the degree limit is %d",
			t.Brokers[slices.Index(degrees, most)], most, limit))
	}
	return nil
}

// validateLifted is [Validate] for a user's own domain.
func validateLifted(task *replay.Task, current, goal *Topology, plan *pddl.Plan, rules Rules) (float64, error) {
	domain, problem, err := writePDDL(current, goal, rules)
	if err != nil {
		return 0, err
	}
	ctx := context.Background()
	lifted, err := pddl.Parse(ctx, pddl.Source{Name: rules.Domain.Name, Text: domain}, pddl.Source{Name: "problem.pddl", Text: problem})
	if err != nil {
		return 0, inputError{err}
	}
	return task.RunLifted(ctx, lifted, ObjectName, plan)
}
