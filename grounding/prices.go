package grounding

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

const (
	// maxCases is the most copies that an action is split into by the literals that its cost depends on.
	maxCases = 32
	// maxSums is the most derived facts for partial sums of costs, in all actions together. Each state must derive them.
	maxSums = 2000
)

// price is a cost, and the condition under which it is due.
type price struct {
	when []Literal
	cost pddl.Cost
}

// splitByCost replaces each action by one copy for each case of its charges, all of which are constant.
// It reports false, and changes nothing, if there would be too many.
func (g *grounder) splitByCost(scale int64) (done bool) {
	t := g.task
	s := &summer{task: t, known: map[string][]price{}, facts: len(t.Facts), rules: len(t.Rules)}
	var actions []Action
	for _, a := range t.Actions {
		var prices []price
		for _, c := range a.Numeric.Charges {
			prices = append(prices, price{c.When, c.inUnits(scale)})
		}
		cases := casesOf(nil, price{a.Pre, a.Cost}, prices)
		if len(cases) > maxCases {
			cases = s.cases(price{a.Pre, a.Cost}, prices)
		}
		if cases == nil || g.stopped() {
			t.Facts, t.Init, t.Rules = t.Facts[:s.facts], t.Init[:s.facts], t.Rules[:s.rules]
			return false
		}
		for _, c := range cases {
			g.count("the cost of action "+g.lifted.Operators[a.Operator].Name, g.lifted.Operators[a.Operator].Pos)
			actions = append(actions, Action{
				Operator: a.Operator, Args: a.Args, Pre: c.when, Cost: c.cost,
				Effects: slices.Clone(a.Effects), Conditional: slices.Clone(a.Conditional),
			})
		}
	}
	t.Actions = actions
	return true
}

// casesOf appends the totals of some prices, beyond what is given, with conditions that exclude each other.
// It stops soon after maxCases.
func casesOf(into []price, given price, prices []price) []price {
	for i, p := range prices {
		if slices.ContainsFunc(p.when, func(l Literal) bool { return has(given.when, l.Not()) }) {
			continue
		}
		open := slices.IndexFunc(p.when, func(l Literal) bool { return !has(given.when, l) })
		if open < 0 {
			given.cost += p.cost
			continue
		}
		for _, l := range []Literal{p.when[open], p.when[open].Not()} {
			if len(into) <= maxCases {
				into = casesOf(into, price{normalize(append(slices.Clone(given.when), l)), given.cost}, prices[i:])
			}
		}
		return into
	}
	return append(into, given)
}

// summer adds prices up in derived facts, one for each sum that the first so many can have.
// That takes as many cases as there are totals, where conditions of their own would take one for each subset.
type summer struct {
	task         *Task
	known        map[string][]price
	facts, rules int // how many the task had before
}

// cases is like casesOf. It returns nil if the sums are too many.
func (s *summer) cases(given price, prices []price) (cases []price) {
	prices = slices.DeleteFunc(prices, func(p price) bool {
		if len(p.when) == 0 {
			given.cost += p.cost
		}
		return len(p.when) == 0
	})
	key := fmt.Sprint(prices)
	if s.known[key] == nil {
		s.known[key] = s.totals(prices)
	}
	for _, total := range s.known[key] {
		cases = append(cases, price{normalize(slices.Concat(given.when, total.when)), given.cost + total.cost})
	}
	return cases
}

func (s *summer) totals(prices []price) []price {
	sums := []price{{}}
	for _, p := range prices {
		due := p.when[0]
		if len(p.when) > 1 {
			due = s.derive([][]Literal{slices.Clone(p.when)})
		}
		ways := map[pddl.Cost][][]Literal{}
		for _, sum := range sums {
			ways[sum.cost] = append(ways[sum.cost], normalize(append(slices.Clone(sum.when), due.Not())))
			ways[sum.cost+p.cost] = append(ways[sum.cost+p.cost], normalize(append(slices.Clone(sum.when), due)))
		}
		if len(s.task.Facts)+len(ways) > s.facts+maxSums {
			return nil
		}
		sums = nil
		for _, cost := range slices.Sorted(maps.Keys(ways)) {
			sums = append(sums, price{[]Literal{s.derive(ways[cost])}, cost})
		}
	}
	return sums
}

// derive returns a new literal that holds where one of the bodies does.
func (s *summer) derive(bodies [][]Literal) Literal {
	t := s.task
	f := t.addFact(Atom{Predicate: -1, Derived: true})
	t.Init = append(t.Init, false)
	for _, body := range bodies {
		t.Rules = append(t.Rules, Rule{Head: f, Body: body})
	}
	return f.True()
}
