package grounding

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

func (g *grounder) atomLoads(atom Atom) []Load {
	if g.options.Side.Atom == nil || atom.Derived || atom.Predicate < 0 {
		return nil
	}
	return g.checked(g.options.Side.Atom(atom.Predicate, atom.Args))
}

// checked returns a copy of the loads that count.
func (g *grounder) checked(loads []Load) []Load {
	var result []Load
	for _, load := range loads {
		switch {
		case load.Limit < 0 || load.Limit >= len(g.options.Side.Limits) || load.Amount < 0:
			g.fail(fmt.Errorf("%w: the load %+v is negative or names no limit", ErrHook, load))
		case load.Amount > 0:
			result = append(result, load)
		}
	}
	return result
}

// groundLimits turns the side constraints into weights of facts and actions.
func (g *grounder) groundLimits() {
	t, side := g.task, g.options.Side
	if len(side.Limits) == 0 {
		return
	}
	limits := make([]GroundLimit, len(side.Limits))
	for i, limit := range side.Limits {
		limits[i] = GroundLimit{Name: limit.Name, Max: limit.Max}
	}
	// What the task's facts do not account for in the initial load is constant.
	var args []pddl.Object
	for _, atom := range g.lifted.Init {
		args = resolve(args[:0], atom.Args, nil)
		for _, load := range g.atomLoads(Atom{Predicate: atom.Predicate, Args: args}) {
			limits[load.Limit].Max -= load.Amount
		}
	}
	if i := slices.IndexFunc(limits, func(l GroundLimit) bool { return l.Max < 0 }); i >= 0 {
		t.Unsolvable = fmt.Sprintf("the initial state is over the limit %q by %d", limits[i].Name, -limits[i].Max)
		return
	}
	loads := make([][]Load, len(t.Facts))
	for f, atom := range t.Facts {
		loads[f] = g.atomLoads(atom)
		for _, load := range loads[f] {
			limit := &limits[load.Limit]
			limit.Facts = addWeight(limit.Facts, f, load.Amount)
			if t.Init[f] {
				limit.Max += load.Amount
			}
		}
	}
	for i := range t.Actions {
		a := &t.Actions[i]
		claims := gains(a, loads)
		if side.Action != nil {
			claims = append(claims, g.checked(side.Action(a.Operator, a.Args))...)
		}
		for _, load := range claims {
			limits[load.Limit].Actions = addWeight(limits[load.Limit].Actions, i, load.Amount)
		}
		if g.stopped() {
			return
		}
	}
	t.Limits = slices.DeleteFunc(limits, func(l GroundLimit) bool { return len(l.Actions) == 0 })
}

// gains returns the most by which an action can raise the load of the facts on
// each limit: all that it may add, less what it is sure to remove.
func gains(a *Action, loads [][]Load) []Load {
	var net []Load
	change := func(f Fact, sign int) {
		for _, load := range loads[f] {
			i := slices.IndexFunc(net, func(l Load) bool { return l.Limit == load.Limit })
			if i < 0 {
				i, net = len(net), append(net, Load{Limit: load.Limit})
			}
			net[i].Amount += sign * load.Amount
		}
	}
	last := Literal(-1)
	a.eachEffect(func(l Literal) {
		switch {
		case l == last: // one literal under several conditions
		case l.Positive():
			change(l.Fact(), 1)
		case has(a.Pre, l.Not()) && has(a.Effects, l):
			change(l.Fact(), -1)
		}
		last = l
	})
	return slices.DeleteFunc(net, func(l Load) bool { return l.Amount <= 0 })
}

func addWeight(weights []Weight, index, amount int) []Weight {
	if last := len(weights) - 1; last >= 0 && weights[last].Index == index {
		weights[last].Amount += amount
		return weights
	}
	return append(weights, Weight{index, amount})
}
