package rewire

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/partition"
)

// Part is a set of actions, in a window of a plan, that has nothing to do with
// the window's other actions. So it can be planned anew by itself, as a small
// problem on brokers numbered from 0.
type Part struct {
	Problem
	// Brokers gives each broker's number in the whole problem.
	Brokers []int32
	// Plan is the part's share of the window, without empty steps at its end.
	Plan Plan
	// Wanted tells whether a link is in the whole problem's goal, and so can never be removed.
	Wanted func(Link) bool
}

// window is steps from..to-1 of a plan, split into independent groups of actions.
type window struct {
	problem  *Problem
	wanted   map[Link]bool
	from, to int
	groups   [][]timed
	degree   []int32 // at the start; nil without a degree limit
}

type timed struct {
	Action
	step int // within the window
}

// split joins two actions if one changes a link that the other uses, or, where
// a limit ties them together, if they share a broker.
func split(p *Problem, wanted map[Link]bool, plan Plan, from, to int) *window {
	var actions []timed
	for t, step := range plan[from:to] {
		for _, a := range step {
			actions = append(actions, timed{a, t})
		}
	}
	together := partition.New(len(actions))
	owner := make(map[Link]int, 2*len(actions))
	claim := func(l Link, i int) {
		if other, taken := owner[l]; taken {
			together.Join(other, i)
		}
		owner[l] = i
	}
	for i, a := range actions {
		claim(a.Removes(), i)
		claim(a.Creates(), i)
	}
	for i, a := range actions {
		for _, l := range a.Needs() {
			if _, changes := owner[l]; changes {
				claim(l, i)
			}
			if p.tiesBrokers() {
				claim(Link{l.A, l.A}, i)
				claim(Link{l.B, l.B}, i)
			}
		}
	}
	w := &window{problem: p, wanted: wanted, from: from, to: to}
	for i, group := range together.Numbers() {
		if group == len(w.groups) {
			w.groups = append(w.groups, nil)
		}
		w.groups[group] = append(w.groups[group], actions[i])
	}
	if p.MaxDegree > 0 {
		w.degree = p.DegreesAfter(plan[:from])
	}
	return w
}

func (p *Problem) tiesBrokers() bool { return p.MaxDegree > 0 || p.Exclusive }

// DegreesAfter returns each broker's, once some steps have run. Without any, those are the start's.
func (p *Problem) DegreesAfter(plan Plan) []int32 {
	degree := make([]int32, p.N)
	change := func(l Link, by int32) { degree[l.A] += by; degree[l.B] += by }
	for _, l := range p.Start {
		change(l, 1)
	}
	for _, step := range plan {
		for _, a := range step {
			change(a.Removes(), -1)
			change(a.Creates(), 1)
		}
	}
	return degree
}

// renamed returns the action with other numbers for its brokers.
func (a Action) renamed(number func(int32) int32) Action {
	b := Action{Op: a.Op, I: number(a.I), J: number(a.J), K: number(a.K)}
	if a.Op != Shift {
		b.L = number(a.L)
	}
	for _, broker := range a.Path {
		b.Path = append(b.Path, number(broker))
	}
	return b
}

// part makes a group into a problem of its own, over the links that it uses.
func (w *window) part(group []timed) *Part {
	whole := w.problem
	p := &Part{Problem: Problem{Ops: whole.Ops, MaxDegree: whole.MaxDegree, Exclusive: whole.Exclusive}}
	local := map[int32]int32{}
	number := func(b int32) int32 {
		if _, known := local[b]; !known {
			local[b], p.Brokers = int32(len(p.Brokers)), append(p.Brokers, b)
		}
		return local[b]
	}
	p.Plan = make(Plan, group[len(group)-1].step+1)
	present, seen := map[Link]bool{}, []Link{}
	recordLink := func(l Link) (isNew bool) {
		_, known := present[l]
		if !known {
			present[l], seen = true, append(seen, l)
		}
		return !known
	}
	for _, g := range group {
		a := g.renamed(number)
		p.Plan[g.step] = append(p.Plan[g.step], a)
		for _, l := range a.Needs() {
			if isNew := recordLink(l); isNew {
				p.Start = append(p.Start, l)
			}
		}
		recordLink(a.Creates())
		present[a.Removes()], present[a.Creates()] = false, true
	}
	p.N, p.Goal = len(p.Brokers), slices.DeleteFunc(seen, func(l Link) bool { return !present[l] })
	p.Wanted = func(l Link) bool { return w.wanted[Between(p.Brokers[l.A], p.Brokers[l.B])] }
	if whole.Cost != nil {
		p.Cost = func(a Action) int64 { return whole.Cost(a.renamed(p.global)) }
	}
	if whole.Allowed != nil {
		p.Allowed = func(brokers []int32) bool {
			global := make([]int32, len(brokers))
			for i, b := range brokers {
				global[i] = p.Brokers[b]
			}
			return whole.Allowed(global)
		}
	}
	if w.degree != nil {
		p.Reserved = p.DegreesAfter(nil)
		for i, b := range p.Brokers {
			p.Reserved[i] = w.degree[b] - p.Reserved[i]
		}
	}
	return p
}

func (p *Part) global(b int32) int32 { return p.Brokers[b] }

// legal reports whether a plan leaves the goal's links alone, and exchanges only into them.
func (p *Part) legal(plan Plan) bool {
	for _, step := range plan {
		for _, a := range step {
			if p.Wanted(a.Removes()) || a.Op == Exchange && !p.Wanted(a.Creates()) {
				return false
			}
		}
	}
	return true
}

// group turns a part's plan back into actions of the whole problem.
func (p *Part) group() []timed {
	group := []timed{}
	for t, step := range p.Plan {
		for _, a := range step {
			group = append(group, timed{a.renamed(p.global), t})
		}
	}
	return group
}

// join returns the plan with the window's groups as they now are.
func (w *window) join(plan Plan) Plan {
	middle := make(Plan, w.to-w.from)
	for _, group := range w.groups {
		for _, a := range group {
			for a.step >= len(middle) {
				middle = append(middle, nil)
			}
			middle[a.step] = append(middle[a.step], a.Action)
		}
	}
	return w.problem.Compact(slices.Concat(plan[:w.from], middle, plan[w.to:]))
}
