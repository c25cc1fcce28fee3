// Package rows says what holds of the counts of actions in every plan of a numeric task that stops at its first goal state
// and has no action without an effect (Piacentini, Castro, Cire and Beck, AAAI 2018). Some of that is rows, and some is choices between rows.
// No row has a guessed bound in it: what holds only if an action is used is a choice.
//
// All variables are whole and not negative. The first are the counts, and the others are totals over the uses of an action.
package rows

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/mincut"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/counting/flow"
	"github.com/ipplan/ipplan/planner/internal/counting/landmark"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// passes is how hard landmarks are looked for.
const passes = 2

// Model is the program of one task.
type Model struct {
	// Parts hold from the start.
	Parts
	// Costs has that of each variable, and Actions the action of each count.
	Costs   []int64
	Actions []int

	table *change.Table
	task  *numeric.Task
	start numeric.State
	ctx   context.Context
	meter work.Meter
	bytes int64 // of the claims that have been kept

	// relaxed has an operator for each count.
	relaxed   *finite.Task
	flows     *flow.Finder
	landmarks *landmark.Finder
	zones     *zones
	network   mincut.Network

	// changes has for each fluent what each count adds to it in all, and readings its totals before the uses of some.
	changes, readings [][]total
	// makers has for each literal the counts that may make it true, less those that surely use it up.
	makers []sum
	// last says that the plan ends with an action that may reach the goal, and leaves has what each of those leaves true.
	last       *Claim
	leaves     map[int32]*Claim
	endings    map[grounding.Literal]*Claim
	directions map[string]*direction
	once       []bool   // for each count
	needs      [][]need // for each count
}

// New makes the program for a task whose initial state is no goal. All the work of the Model goes on ctx, and it is of no use if that ends.
func New(ctx context.Context, table *change.Table, seed uint64) *Model {
	m := &Model{table: table, task: table.Task, start: table.Task.Start(), ctx: ctx, meter: work.Of(ctx), relaxed: relax(ctx, table)}
	if m.relaxed.Unsolvable || ctx.Err() != nil {
		m.Add(AnyOf())
		return m
	}
	for _, op := range m.relaxed.Operators {
		m.Actions, m.Costs = append(m.Actions, op.Action), append(m.Costs, int64(max(m.task.Actions[op.Action].Least, 0)))
	}
	m.flows, m.landmarks, m.zones = flow.New(ctx, m.relaxed), landmark.New(ctx, m.relaxed, seed), newZones(m.relaxed)
	m.Rows, m.network.Meter = m.flows.StateEquation(), m.meter
	for _, add := range []func(){m.addTotals, m.limitUses, m.addEnd, m.findNeeds, m.findOnce} {
		if ctx.Err() == nil {
			add()
		}
	}
	return m
}

// Cuts returns rows that a point breaks. It may take the counts that are not allowed to be 0.
func (m *Model) Cuts(point linear.Point, allowed func(count int32) bool) []*linear.Row {
	counts := m.Counts(point)
	return slices.Concat(m.landmarks.Find(counts, allowed, passes), m.flows.Merges(counts), m.cargoCuts(counts), m.onceCuts(counts))
}

// Suspects returns claims that a point may well break, beside those of Parts. The same claim is always the same pointer.
func (m *Model) Suspects(point linear.Point) []*Claim {
	counts := m.Counts(point)
	claims := slices.Concat(m.reachClaims(counts), m.peakClaims(counts), m.zones.claims(counts, m.meter))
	mayBeLast := func(count int32) bool {
		left, reachesGoal := m.leaves[count]
		return reachesGoal && left.Holds(point.Values)
	}
	if !slices.ContainsFunc(counts.Support, mayBeLast) {
		claims = append(claims, m.last)
	}
	return claims
}

// Counts returns a point with only counts in its support.
func (m *Model) Counts(point linear.Point) linear.Point {
	end, _ := slices.BinarySearch(point.Support, int32(len(m.Actions)))
	return linear.Point{Values: point.Values, Support: point.Support[:end]}
}

// Bytes returns about the memory that the model takes.
func (m *Model) Bytes() int64 {
	if m.relaxed.Unsolvable {
		return 0
	}
	return m.bytes + m.zones.bytes + m.landmarks.Bytes() + 1000*int64(len(m.Costs))
}

func (m *Model) action(count int32) *numeric.Action { return &m.task.Actions[m.Actions[count]] }
