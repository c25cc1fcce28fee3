// Package relaxed builds the delete relaxation of a ground task, on which hmax,
// hadd and LM-cut are computed. hFF has a factored form of it, the [Circuit].
package relaxed

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// Task is a task with deletes ignored: literals, once reached, stay.
// Its propositions are the literals that something needs, and a few of its own.
// Each operator has at least one precondition.
type Task struct {
	Props int   // how many propositions there are
	Goal  int32 // the one that stands for the whole goal

	Actions   []int32   // for each operator; -1 for a rule or the goal
	Pre, Post csr.Lists // for each operator
	Users     csr.Lists // for each proposition, the operators that need it

	Literals []grounding.Literal // of the first propositions
	start    int32               // it always holds
}

type operator struct {
	action    int32
	pre, post []int32
}

// New builds the relaxation. With split, each conditional effect is an
// operator of its own; without, its conditions are ignored, so that one
// operator carries the action's whole cost.
func New(t *ground.Task, split bool) *Task {
	r := &Task{}
	index := r.numberLiterals(t)
	r.start, r.Goal, r.Props = int32(len(r.Literals)), int32(len(r.Literals)+1), len(r.Literals)+2
	var arena []int32
	props := func(lists ...[]grounding.Literal) []int32 {
		if cap(arena)-len(arena) < 64 {
			arena = make([]int32, 0, 4096)
		}
		list := arena[len(arena):]
		for _, literals := range lists {
			for _, l := range literals {
				if index[l] >= 0 {
					list = append(list, index[l])
				}
			}
		}
		arena = arena[:min(len(arena)+len(list), cap(arena))]
		return slices.Clip(list)
	}
	ops := make([]operator, 0, len(t.Actions)+1)
	add := func(action int, pre, post []int32) {
		if len(pre) == 0 {
			pre = []int32{r.start}
		}
		if len(post) > 0 {
			ops = append(ops, operator{int32(action), pre, post})
		}
	}
	add(-1, props(t.Goal), []int32{r.Goal})
	for i := range t.Actions {
		a := &t.Actions[i]
		var ignored []grounding.Literal
		for _, e := range a.Conditional {
			then := []grounding.Literal{e.Then}
			if split {
				add(i, props(a.Pre, e.When), props(then))
			} else {
				ignored = append(ignored, then...)
			}
		}
		add(i, props(a.Pre), props(a.Effects, slices.Compact(ignored)))
	}
	// A derived fact is false once each of its rules has a false literal.
	// Within a recursive component that may be so for no reason but the cycle.
	failures := map[grounding.Fact][]int32{}
	for _, rule := range t.Rules {
		add(-1, props(rule.Body), props([]grounding.Literal{rule.Head.True()}))
		cyclic := slices.ContainsFunc(rule.Body, func(l grounding.Literal) bool { return t.ComponentOf(l.Fact()) == rule.Component })
		if index[rule.Head.False()] >= 0 && !cyclic {
			fails := int32(r.Props)
			r.Props++
			failures[rule.Head] = append(failures[rule.Head], fails)
			for _, l := range rule.Body {
				add(-1, []int32{index[l.Not()]}, []int32{fails})
			}
		}
	}
	for _, l := range r.Literals {
		if t.Derived(l) && !l.Positive() {
			add(-1, failures[l.Fact()], []int32{index[l]})
		}
	}
	r.store(ops)
	return r
}

func (r *Task) numberLiterals(t *ground.Task) []int32 {
	index := slices.Repeat([]int32{-1}, 2*len(t.Facts))
	var need func(l grounding.Literal)
	need = func(l grounding.Literal) {
		if index[l] >= 0 {
			return
		}
		index[l] = int32(len(r.Literals))
		r.Literals = append(r.Literals, l)
		for _, rule := range t.RulesFor(l.Fact()) {
			for _, b := range t.Rules[rule].Body {
				need(b ^ l&1)
			}
		}
	}
	needAll := func(literals []grounding.Literal) {
		for _, l := range literals {
			need(l)
		}
	}
	needAll(t.Goal)
	for i := range t.Actions {
		needAll(t.Actions[i].Pre)
		for _, e := range t.Actions[i].Conditional {
			needAll(e.When)
		}
	}
	return index
}

func (r *Task) store(ops []operator) {
	each := func(n int, visit func(op int32, o *operator, add func(key, item int32))) csr.Lists {
		return csr.Build(n, func(add func(key, item int32)) {
			for i := range ops {
				visit(int32(i), &ops[i], add)
			}
		})
	}
	r.Pre = each(len(ops), func(op int32, o *operator, add func(key, item int32)) {
		for _, p := range o.pre {
			add(op, p)
		}
	})
	r.Post = each(len(ops), func(op int32, o *operator, add func(key, item int32)) {
		for _, p := range o.post {
			add(op, p)
		}
	})
	r.Users = each(r.Props, func(op int32, o *operator, add func(key, item int32)) {
		for _, p := range o.pre {
			add(p, op)
		}
	})
	for _, o := range ops {
		r.Actions = append(r.Actions, o.action)
	}
}

// Holding appends the propositions that are true in a state.
func (r *Task) Holding(into []int32, s ground.State) []int32 {
	for p, l := range r.Literals {
		if s.Holds(l) {
			into = append(into, int32(p))
		}
	}
	return append(into, r.start)
}

// Weights returns the weight of each operator: its action's, or 0.
func (r *Task) Weights(weight func(action int) pddl.Cost) []int64 {
	weights := make([]int64, len(r.Actions))
	for op, a := range r.Actions {
		if a >= 0 {
			weights[op] = int64(min(max(weight(int(a)), 0), ground.Uncountable))
		}
	}
	return weights
}
