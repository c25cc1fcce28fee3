package grounding

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// The search for mutex groups gives up after this many candidates, or after
// this much work for each action. Fewer groups only make models weaker.
const (
	maxCandidates = 20_000
	workPerAction = 40
	minGroupWork  = 2_000_000
)

// invariant is a candidate family of mutex groups: atoms of its parts are in
// one group if they agree on their key columns. Parts are sorted by predicate.
type invariant []invariantPart

type invariantPart struct {
	predicate int
	key       []int
}

type groupFinder struct {
	*grounder
	byPredicate csr.Lists // facts
	adders      csr.Lists // actions that may add a fact of a predicate
	groupOf     []int32   // under the candidate at hand, or -1
	queue       []invariant
	tried       map[string]bool
	work        int
}

// findGroups guesses invariants from the predicates, in the manner of
// Helmert's synthesis, and proves each group by induction over the ground
// actions: it starts with at most one fact true, and whatever adds one
// consumes another.
func (g *grounder) findGroups() {
	t := g.task
	n := len(g.lifted.Predicates)
	finder := &groupFinder{
		grounder: g, tried: map[string]bool{}, groupOf: slices.Repeat([]int32{-1}, len(t.Facts)),
		work: minGroupWork + workPerAction*len(t.Actions),
	}
	finder.byPredicate = csr.Build(n, func(add func(key, item int32)) {
		for f, atom := range t.Facts {
			if !atom.Derived && atom.Predicate >= 0 {
				add(int32(atom.Predicate), int32(f))
			}
		}
	})
	finder.adders = csr.Build(n, func(add func(key, item int32)) {
		last := slices.Repeat([]int{-1}, n) // an action is listed once, however many facts of a predicate it adds
		for i := range t.Actions {
			t.Actions[i].eachEffect(func(l Literal) {
				if p := t.Facts[l.Fact()].Predicate; p >= 0 && l.Positive() && last[p] != i {
					last[p] = i
					add(int32(p), int32(i))
				}
			})
		}
	})
	for p, predicate := range g.lifted.Predicates {
		if len(finder.byPredicate.Of(int32(p))) > 0 {
			finder.seed(p, len(predicate.Params))
		}
	}
	for next := 0; next < len(finder.queue) && finder.work > 0 && !g.poll(); next++ {
		finder.try(finder.queue[next])
	}
	t.Groups = maximal(t.Groups, len(t.Facts))
}

// seed proposes a predicate keyed by all its columns, by all but one, and by none.
func (g *groupFinder) seed(predicate, arity int) {
	g.propose(invariant{{predicate, nil}})
	for counted := -1; counted < arity; counted++ {
		var key []int
		for at := range arity {
			if at != counted {
				key = append(key, at)
			}
		}
		g.propose(invariant{{predicate, key}})
	}
}

func (g *groupFinder) propose(candidate invariant) {
	slices.SortFunc(candidate, func(x, y invariantPart) int { return cmp.Compare(x.predicate, y.predicate) })
	if name := fmt.Sprint(candidate); !g.tried[name] && len(g.queue) < maxCandidates {
		g.tried[name] = true
		g.queue = append(g.queue, candidate)
	}
}

func (g *groupFinder) try(candidate invariant) {
	t := g.task
	keys := tuple.NewSet[pddl.Object](len(candidate[0].key))
	var members []Fact
	var key []pddl.Object
	var initial []int // true facts in each group; over 1 marks a group that failed
	for _, part := range candidate {
		for _, f := range g.byPredicate.Of(int32(part.predicate)) {
			key = key[:0]
			for _, at := range part.key {
				key = append(key, t.Facts[f].Args[at])
			}
			group, isNew := keys.Add(key)
			if isNew {
				initial = append(initial, 0)
			}
			if t.Init[f] {
				initial[group]++
			}
			g.groupOf[f] = group
			members = append(members, Fact(f))
		}
	}
	g.work -= len(members)
	g.unspent += lookupWork * work.Units(len(members))
	failed := make([]bool, len(initial))
	alive := 0
	for group, n := range initial {
		failed[group] = n > 1
		if n <= 1 {
			alive++
		}
	}
	if anyLeft := g.verify(candidate, keys, failed, alive); anyLeft {
		groups := make([][]Fact, len(failed))
		for _, f := range members {
			if group := g.groupOf[f]; !failed[group] {
				groups[group] = append(groups[group], f)
			}
		}
		t.Groups = append(t.Groups, slices.DeleteFunc(groups, func(group []Fact) bool { return len(group) < 2 })...)
	}
	for _, f := range members {
		g.groupOf[f] = -1
	}
}

// verify marks the groups that some action breaks, proposes repairs, and
// reports whether any group is left.
func (g *groupFinder) verify(candidate invariant, keys *tuple.Set[pddl.Object], failed []bool, alive int) bool {
	var repaired []int // the operators whose failure has led to proposals
	for _, part := range candidate {
		for _, i := range g.adders.Of(int32(part.predicate)) {
			if alive == 0 {
				return false
			}
			g.work--
			a := &g.task.Actions[i]
			g.unspent += literalWork * work.Units(a.size())
			check := func(l Literal, when []Literal) {
				group := g.groupOf[l.Fact()]
				if !l.Positive() || group < 0 || failed[group] {
					return
				}
				heavy, balanced := g.balance(a, l, when)
				if balanced {
					return
				}
				failed[group] = true
				alive--
				if !heavy && len(repaired) < 3 && !slices.Contains(repaired, a.Operator) {
					repaired = append(repaired, a.Operator)
					g.repair(candidate, keys.At(group), a, when)
				}
			}
			for _, l := range a.Effects {
				check(l, nil)
			}
			for _, e := range a.Conditional {
				check(e.Then, e.When)
			}
		}
	}
	return alive > 0
}

// balance tells whether adding a fact keeps its group's count at one. An
// action is too heavy if it may add a second fact of the group.
func (g *groupFinder) balance(a *Action, added Literal, when []Literal) (heavy, balanced bool) {
	group := g.groupOf[added.Fact()]
	held := Literal(-1)
	for _, literals := range [2][]Literal{a.Pre, when} {
		for _, l := range literals {
			if l.Positive() && g.groupOf[l.Fact()] == group && l != held {
				if held >= 0 {
					return false, true // it needs two facts of the group, so it never fires
				}
				held = l
			}
		}
	}
	rival := func(l Literal) bool { return l != added && l.Positive() && g.groupOf[l.Fact()] == group }
	heavy = slices.ContainsFunc(a.Effects, rival)
	g.work -= len(a.Conditional)
	for _, e := range a.Conditional {
		excluded := func(l Literal) bool {
			return has(when, l.Not()) || held >= 0 && l != held && l.Positive() && g.groupOf[l.Fact()] == group
		}
		heavy = heavy || rival(e.Then) && !slices.ContainsFunc(e.When, excluded)
	}
	return heavy, !heavy && held >= 0 && (held == added || deletes(a, held.Fact(), when))
}

// deletes reports whether the action is sure to delete f where when holds.
func deletes(a *Action, f Fact, when []Literal) bool {
	return has(a.Effects, f.False()) || slices.ContainsFunc(a.Conditional, func(e Effect) bool {
		return e.Then == f.False() && !slices.ContainsFunc(e.When, func(l Literal) bool { return !has(when, l) })
	})
}

// repair proposes the candidate with each predicate that the action consumes for the same key.
func (g *groupFinder) repair(candidate invariant, key []pddl.Object, a *Action, when []Literal) {
	for _, l := range slices.Concat(a.Pre, when) {
		atom := g.task.Facts[l.Fact()]
		known := slices.ContainsFunc(candidate, func(p invariantPart) bool { return p.predicate == atom.Predicate })
		if !l.Positive() || known || !deletes(a, l.Fact(), when) {
			continue
		}
		var extend func(columns []int)
		extend = func(columns []int) {
			if len(columns) == len(key) {
				g.propose(append(slices.Clone(candidate), invariantPart{atom.Predicate, slices.Clone(columns)}))
				return
			}
			for at, o := range atom.Args {
				if o == key[len(columns)] && !slices.Contains(columns, at) && len(g.queue) < maxCandidates {
					extend(append(columns, at))
				}
			}
		}
		extend(nil)
	}
}

// maximal sorts groups, largest first, and drops those that lie within another.
func maximal(groups [][]Fact, facts int) [][]Fact {
	for _, group := range groups {
		slices.Sort(group)
	}
	slices.SortFunc(groups, func(x, y []Fact) int { return cmp.Or(cmp.Compare(len(y), len(x)), slices.Compare(x, y)) })
	containing := make([][]int, facts)
	var kept [][]Fact
	for _, group := range groups {
		within := slices.ContainsFunc(containing[group[0]], func(other int) bool {
			return !slices.ContainsFunc(group, func(f Fact) bool { return !slices.Contains(containing[f], other) })
		})
		if !within {
			for _, f := range group {
				containing[f] = append(containing[f], len(kept))
			}
			kept = append(kept, group)
		}
	}
	return kept
}
