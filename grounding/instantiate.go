package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// instantiator turns bindings into actions and rules over facts.
type instantiator struct {
	*grounder
	helpers     map[string]Fact // the derived fact of each disjunction
	memos       map[*condition]*memo
	comparisons map[string]Fact
	arena       []Literal // so that a short list costs no allocation

	pre, effects, when []Literal // scratch space
}

// instantiate makes the ground task from what exploration reached. Facts are
// numbered by arrival for now; a later stage closes the gaps.
func (g *grounder) instantiate() {
	t := g.task
	in := &instantiator{grounder: g, helpers: map[string]Fact{}, memos: map[*condition]*memo{}, comparisons: map[string]Fact{}}
	t.Facts = make([]Atom, len(g.arrivals))
	for f, a := range g.arrivals {
		if p := a.relation.predicate; p >= 0 {
			t.Facts[f] = Atom{p, a.relation.rows.At(a.row), g.lifted.Predicates[p].Derived}
		} else {
			t.Facts[f] = Atom{Predicate: -1}
		}
	}
	if t.Numbers != nil {
		in.findFluents()
	}
	total := 0
	for _, op := range g.operators {
		total += len(op.costs)
	}
	t.Actions = make([]Action, 0, total)
	for _, op := range g.operators {
		slots, n := make([]pddl.Object, op.Slots), len(op.Params)
		for i, cost := range op.costs {
			args := op.bindings[i*n : (i+1)*n : (i+1)*n]
			copy(slots, args)
			in.action(op, slots, Action{Operator: op.index, Args: args, Cost: cost})
			if g.stopped() {
				return
			}
		}
	}
	t.Removed.ImpossibleActions += total - len(t.Actions)
	for _, s := range g.axioms {
		in.rules(s)
	}
	goal, possible := in.conjunction(nil, g.goal, make([]pddl.Object, g.lifted.GoalSlots))
	t.Goal = normalize(goal)
	if !possible && g.err == nil {
		t.Unsolvable = g.explainGoal()
	}
	if t.Numbers != nil {
		in.chargeMetric()
	}
	in.initialState()
}

func (in *instantiator) initialState() {
	t := in.task
	t.Init = make([]bool, len(t.Facts))
	for f := range in.initial {
		t.Init[f] = true
	}
	if t.Numbers != nil {
		for _, c := range t.Numbers.Comparisons {
			t.Init[c.Fact] = c.Holds(t.Numbers.Initial)
		}
	}
}

func (in *instantiator) action(op *operator, slots []pddl.Object, a Action) {
	in.unspent += itemWork
	var possible bool
	in.pre, possible = in.conjunction(in.pre[:0], op.pre, slots)
	if !possible {
		return
	}
	in.pre = normalize(in.pre)
	if contradictory(in.pre) {
		return
	}
	in.effects = in.effects[:0]
	if in.task.Numbers != nil {
		if possible := in.numericPart(&a, op, slots); !possible {
			return
		}
	}
	for i := range op.effects {
		e := &op.effects[i]
		if len(e.Add)+len(e.Del) == 0 {
			continue
		}
		if len(e.Vars) == 0 {
			in.effect(&a, e, slots)
			continue
		}
		in.each(e.joins, slots, func() bool {
			in.count("an effect", op.Pos)
			in.effect(&a, e, slots)
			return true
		})
	}
	a.Pre, a.Effects = in.store(in.pre), in.store(normalize(in.effects))
	in.letAddsWin(&a)
	in.bytes += objectBytes*int64(a.size()) + effectBytes*int64(len(a.Conditional))
	in.task.Actions = append(in.task.Actions, a)
}

func (in *instantiator) effect(a *Action, e *effect, slots []pddl.Object) {
	var possible bool
	in.when, possible = in.conjunction(in.when[:0], e.when, slots)
	if !possible {
		return
	}
	var when []Literal
	if len(in.when) > 0 {
		when = in.store(normalize(in.when))
	}
	for _, add := range [2]bool{true, false} {
		atoms := e.Del
		if add {
			atoms = e.Add
		}
		for _, atom := range atoms {
			in.unspent += lookupWork
			r := in.relations[atom.Predicate]
			switch row := r.find(atom.Args, slots); {
			case row < 0: // never true, so there is nothing to delete
			case when == nil:
				in.effects = append(in.effects, r.facts[row].Is(add))
			default:
				a.Conditional = append(a.Conditional, Effect{when, r.facts[row].Is(add)})
			}
		}
	}
}

// letAddsWin makes each delete depend on no add of its fact firing.
func (in *instantiator) letAddsWin(a *Action) {
	a.Effects = slices.CompactFunc(a.Effects, func(x, y Literal) bool { return x.Fact() == y.Fact() })
	if len(a.Conditional) == 0 {
		return
	}
	adds := map[Fact][][]Literal{}
	for _, e := range a.Conditional {
		if e.Then.Positive() {
			adds[e.Then.Fact()] = append(adds[e.Then.Fact()], e.When)
		}
	}
	a.Effects = slices.DeleteFunc(a.Effects, func(l Literal) bool {
		contested := !l.Positive() && adds[l.Fact()] != nil
		if contested {
			a.Conditional = append(a.Conditional, Effect{Then: l})
		}
		return contested
	})
	a.Conditional = slices.DeleteFunc(a.Conditional, func(e Effect) bool { return has(a.Effects, e.Then.Fact().True()) })
	for i := range a.Conditional {
		e := &a.Conditional[i]
		if e.Then.Positive() {
			continue
		}
		for _, add := range adds[e.Then.Fact()] {
			if !slices.ContainsFunc(add, func(l Literal) bool { return has(e.When, l.Not()) }) {
				e.When = normalize(append(slices.Clone(e.When), in.unless(add, e.When)))
			}
		}
	}
}

// unless returns a literal that says "not all of these", where given is known to hold.
func (in *instantiator) unless(these, given []Literal) Literal {
	rest := slices.DeleteFunc(slices.Clone(these), func(l Literal) bool { return has(given, l) })
	if len(rest) == 1 {
		return rest[0].Not()
	}
	return in.helper([][]Literal{rest}).False()
}

func (in *instantiator) rules(s *schema) {
	head := s.heads[0]
	for i := range int32(s.seen.Len()) {
		copy(s.slots, s.seen.At(i))
		row := head.relation.find(head.terms, s.slots)
		if row < 0 || in.stopped() {
			continue
		}
		bodies, _ := in.alternatives(nil, s.body, s.slots)
		for _, body := range bodies {
			in.task.Rules = append(in.task.Rules, Rule{Head: head.relation.facts[row], Body: body})
			in.bytes += effectBytes + objectBytes*int64(len(body))
		}
	}
}

func (in *instantiator) store(literals []Literal) []Literal {
	if len(literals) > cap(in.arena)-len(in.arena) {
		in.arena = make([]Literal, 0, max(len(literals), min(2*cap(in.arena)+64, 1<<16)))
	}
	start := len(in.arena)
	in.arena = append(in.arena, literals...)
	return in.arena[start:len(in.arena):len(in.arena)]
}

// normalize sorts literals and drops repeats.
func normalize(literals []Literal) []Literal {
	slices.Sort(literals)
	return slices.Compact(literals)
}

// contradictory reports whether normalized literals hold one and its opposite.
func contradictory(literals []Literal) bool {
	for i := 1; i < len(literals); i++ {
		if literals[i] == literals[i-1].Not() {
			return true
		}
	}
	return false
}

func has(sorted []Literal, l Literal) bool {
	_, found := slices.BinarySearch(sorted, l)
	return found
}
