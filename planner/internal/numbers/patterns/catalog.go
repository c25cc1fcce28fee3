// Package patterns finds plans of linear numeric tasks with an integer program in which actions have a fixed order, and
// each runs an integer number of times (Cardellini, Giunchiglia and Maratea, AAAI 2024). So a plan of hundreds of actions needs few variables.
//
// The order and the limits on repeats are guesses, and the numbers are floats. Nothing here is a proof, and each solution is replayed.
package patterns

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/layers"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

const (
	// orderWork ends the planning graph that orders the actions.
	orderWork = 30 * work.Millisecond
)

// Catalog is what patterns need to know of a task's actions.
type Catalog struct {
	*numeric.Task
	// order has the actions as the planning graph reaches them.
	order []int
	// rolls says of each action that its repeats in a row all add the same.
	rolls []bool
	// rates says of each fluent that an action which rolls adds a multiple of it.
	rates []bool
	// groups has the mutex groups of each fact.
	groups [][]int32
	// changes has for each action the fluents and then the facts that it changes, and involves also those that it reads.
	changes, involves [][]int32
	ranges            []numeric.Interval
}

// NewCatalog analyses a linear task.
func NewCatalog(ctx context.Context, t *numeric.Task) *Catalog {
	c := &Catalog{Task: t, ranges: t.Ranges(), rates: make([]bool, len(t.Fluents)), groups: make([][]int32, len(t.Logic.Facts))}
	for i, group := range t.Logic.Groups {
		for _, f := range group {
			c.groups[f] = append(c.groups[f], int32(i))
		}
	}
	for a := range t.Actions {
		c.order, c.rolls = append(c.order, a), append(c.rolls, c.canRoll(&t.Actions[a]))
		c.addSubjects(a)
		for i := 0; i < len(t.Actions[a].Updates) && c.rolls[a]; i++ {
			t.Actions[a].Updates[i].By.EachFluent(func(f grounding.Fluent) { c.rates[f] = true })
		}
	}
	work.Of(ctx).Spend(work.Microsecond * work.Units(len(t.Actions)))
	rank := c.levels(ctx)
	for a := range rank { // within a level, those come last that take a fact from the others
		if rank[a] *= 2; t.Actions[a].Consumes() {
			rank[a]++
		}
	}
	slices.SortStableFunc(c.order, func(x, y int) int { return rank[x] - rank[y] })
	return c
}

func (c *Catalog) addSubjects(action int) {
	var subjects []int32
	addFact := func(l grounding.Literal) { subjects = append(subjects, int32(len(c.Fluents))+int32(l.Fact())) }
	a := &c.Actions[action]
	for i := range a.Updates {
		subjects = append(subjects, int32(a.Updates[i].Fluent))
	}
	ground.EachEffect(&c.Logic.Actions[action], addFact)
	changed := len(subjects)
	for _, f := range a.Reads {
		subjects = append(subjects, int32(f))
	}
	for _, l := range a.Needs {
		addFact(l)
	}
	c.changes, c.involves = append(c.changes, subjects[:changed]), append(c.involves, subjects)
}

// levels returns the layer of the planning graph in which each action first applies.
func (c *Catalog) levels(ctx context.Context) []int {
	ctx, cancel := work.Limit(ctx, orderWork)
	defer cancel()
	level := slices.Repeat([]int{math.MaxInt32 / 4}, len(c.Actions))
	for l, time := layers.First(c.Task), 0; ; time++ {
		for _, a := range l.Actions {
			level[a] = min(level[a], time)
		}
		if len(l.Actions) == len(c.Actions) || ctx.Err() != nil {
			return level
		}
		l = l.Next(ctx, func(a int) float64 { return layers.Repeats(&c.Actions[a]) })
	}
}

// canRoll reports whether an action only increases fluents, by amounts and under conditions that it does not change.
// Its own comparisons may change, since a linear one that holds at the first and the last repeat holds at all.
func (c *Catalog) canRoll(a *numeric.Action) bool {
	rolls := len(a.Updates) > 0 && len(a.Conditional) == 0 && !a.Consumes()
	steady := func(s *numeric.Sum) {
		rolls = rolls && !slices.ContainsFunc(a.Updates, func(u numeric.Update) bool { return s.Factor(u.Fluent) != 0 })
		rolls = rolls && (s.IsConstant() || !slices.ContainsFunc(s.Terms, func(term numeric.Term) bool { return !c.Fluents[term.Fluent].Whole }))
	}
	conditions := slices.DeleteFunc(slices.Clone(a.Pre), func(l grounding.Literal) bool { return !c.Logic.Derived(l) })
	for i := range a.Updates {
		u := &a.Updates[i]
		rolls, conditions = rolls && u.Kind == grounding.Increase, append(conditions, u.When...)
		steady(&u.By)
		rolls = rolls && (len(u.When) == 0 || !slices.Contains(a.Reads, u.Fluent))
	}
	for i := range a.Charges {
		conditions = append(conditions, a.Charges[i].When...)
		steady(&a.Charges[i].Amount)
	}
	for _, l := range c.Logic.Support(conditions) {
		if comparison := c.Comparison(l.Fact()); comparison != nil {
			steady(&comparison.Sum)
		}
	}
	return rolls
}
