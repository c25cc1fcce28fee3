// Package grounding turns a lifted task into a ground task of integer facts and actions.
//
// It explores the task with deletes ignored, as a Datalog program: each new
// atom is joined, through hash indexes, with the atoms before it, so the work
// follows the number of reachable actions and not the product of all objects.
// Quantifiers are split into their independent parts, and expanded by the same
// joins. A disjunction becomes a derived fact, so no normal form can blow up.
// Then whatever is constant or of no use for the goal is removed, and mutex
// groups are found. A schema that could have very many bindings gets only those
// that the goal may need in the first place.
//
// Numbers are simplified likewise. What no action changes is a constant, a
// comparison becomes a fact, and what only the metric reads is a cost. Often
// nothing is left of them, and the ground task is a classical one.
//
// A domain takes part through [Options]: it can filter or supply an
// operator's bindings, set costs, and add side constraints.
package grounding

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// Ground grounds a task. If ctx ends first, the error is its cause.
func Ground(ctx context.Context, lifted *pddl.Task, options Options) (*Task, error) {
	return groundWithin(ctx, lifted, options, defaultDemand)
}

func groundWithin(ctx context.Context, lifted *pddl.Task, options Options, limits demandLimits) (*Task, error) {
	if err := options.check(lifted); err != nil {
		return nil, err
	}
	g := newGrounder(ctx, lifted, options, limits)
	stages := []func(){
		g.compile,
		g.explore,
		g.instantiate,
		g.removeConstants,
		g.removeIrrelevant,
		g.settleNumbers,
		g.orderRules,
		g.groundLimits,
		g.findGroups,
	}
	for _, stage := range stages {
		stage()
		if g.poll() {
			return nil, g.err
		}
		if t := g.task; t.Unsolvable != "" {
			return &Task{Lifted: lifted, Pruned: t.Pruned, Unsolvable: t.Unsolvable, Warnings: t.Warnings}, nil
		}
	}
	return g.task, nil
}

// grounder is the state that the stages share.
type grounder struct {
	ctx     context.Context
	lifted  *pddl.Task // with its quantifiers split
	options Options
	task    *Task

	limits      demandLimits
	demand      *demand // nil unless some schema is large
	projections map[*pddl.Formula]pattern

	relations []*relation // one for each predicate
	arrivals  []arrival   // the fluent atoms in order of arrival; an atom's place is its fact
	initial   int         // how many of the arrivals hold at the start
	types     []*domain   // filled on demand
	functions []*function
	tables    []*table // of a numeric task's functions
	timed     bool     // whether its metric reads total-time

	operators   []*operator
	axioms      []*schema
	goal        *condition
	untriggered []trigger // the queries without a fluent atom
	waiting     []waiting
	reachable   []bool // for each literal, once constants are known
	renumbered  bool   // whether the facts are no longer those of the relations

	found int // bindings and conditions made, for the size limit
	// bytes is about the least memory that the task will take, and held what the meter has granted.
	bytes, held int64
	unspent     work.Units // done since the meter was last told
	err         error
}

func newGrounder(ctx context.Context, lifted *pddl.Task, options Options, limits demandLimits) *grounder {
	if options.MaxActions <= 0 {
		options.MaxActions = DefaultMaxActions
	}
	return &grounder{
		ctx: ctx, lifted: splitQuantifiers(lifted), options: options, limits: limits, projections: map[*pddl.Formula]pattern{},
		task:  &Task{Lifted: lifted, Pruned: len(options.Prune) > 0},
		types: make([]*domain, len(lifted.Types)),
	}
}
