package sequence

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

type verdict int

const (
	undecided verdict = iota
	solved
	unsolvable
)

// arrival says how a search came to a state.
type arrival struct{ from, step int32 }

func pathTo(state int32, arrivals []arrival) (steps []int32) {
	for ; state != 0; state = arrivals[state].from {
		steps = append(steps, arrivals[state].step)
	}
	slices.Reverse(steps)
	return steps
}

// search looks depth first for a plan within the budgets.
func (p *projection) search(ctx context.Context, most int) (steps []int32, _ verdict) {
	next, prune, meter := p.start(), newPruner(p), work.Of(ctx)
	states := tuple.NewSet[int32](len(next))
	states.Add(next)
	arrivals, stack := []arrival{{}}, []int32{0}
	meter.Spend(work.Units(2000 + 10*len(p.number) + 1200*len(p.classes)))
	for len(stack) > 0 {
		if states.Len() > most || ctx.Err() != nil {
			return nil, undecided
		}
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		state := states.At(at)
		if unmet(state, p.goal) < 0 {
			return pathTo(at, arrivals), solved
		}
		meter.Spend(work.Units(150 + 45*len(state)))
		if prune.isDeadEnd(state) {
			continue
		}
		for _, step := range prune.worstFirst(state, prune.stubbornSet(state)) {
			p.apply(state, step, next)
			if to, isNew := states.Add(next); isNew {
				arrivals, stack = append(arrivals, arrival{at, step}), append(stack, to)
			}
		}
	}
	return nil, unsolvable
}

// pruner spares a search most of its states.
type pruner struct {
	*projection
	first            []int32   // for each variable, the index of its first value
	users, achievers csr.Lists // for each value
	// touchers has, for each variable, the classes that need or set it.
	touchers csr.Lists

	reached, chosen []bool
	lacking, queue  []int32
	harm            []int
}

func newPruner(p *projection) *pruner {
	r := &pruner{projection: p, chosen: make([]bool, len(p.classes)), lacking: make([]int32, len(p.classes))}
	r.harm = make([]int, len(p.classes))
	values := 0
	for v, number := range p.number {
		if number >= 0 {
			r.first = append(r.first, int32(values))
			values += p.task.Variables[v].Size()
		}
	}
	r.reached = make([]bool, values)
	index := func(keys int, key func(finite.Assignment) int32, of func(class) []finite.Assignment) csr.Lists {
		return csr.Build(keys, func(add func(key, item int32)) {
			for i, c := range p.classes {
				for _, a := range of(c) {
					add(key(a), int32(i))
				}
			}
		})
	}
	r.users = index(values, r.index, func(c class) []finite.Assignment { return c.pre })
	r.achievers = index(values, r.index, func(c class) []finite.Assignment { return c.effects })
	r.touchers = index(len(p.init), func(a finite.Assignment) int32 { return a.Var },
		func(c class) []finite.Assignment { return slices.Concat(c.pre, c.effects) })
	return r
}

func (r *pruner) index(a finite.Assignment) int32 { return r.first[a.Var] + a.Value }

// isDeadEnd reports whether the classes that are left miss the goal even if nothing is deleted.
func (r *pruner) isDeadEnd(state []int32) bool {
	clear(r.reached)
	r.queue = r.queue[:0]
	reach := func(value int32) {
		if !r.reached[value] {
			r.reached[value], r.queue = true, append(r.queue, value)
		}
	}
	fireIfReady := func(c int32) {
		if r.lacking[c] == 0 && r.left(state, c) != 0 {
			for _, e := range r.classes[c].effects {
				reach(r.index(e))
			}
		}
	}
	for v, first := range r.first {
		reach(first + state[v])
	}
	for c := range r.classes {
		r.lacking[c] = int32(len(r.classes[c].pre))
		fireIfReady(int32(c))
	}
	for i := 0; i < len(r.queue); i++ {
		for _, c := range r.users.Of(r.queue[i]) {
			r.lacking[c]--
			fireIfReady(c)
		}
	}
	return slices.ContainsFunc(r.goal, func(g finite.Assignment) bool { return !r.reached[r.index(g)] })
}

// stubbornSet returns steps that apply, such that every plan can be reordered to begin
// with one of them (Valmari's weak stubborn sets; Röger et al., SoCS 2020).
func (r *pruner) stubbornSet(state []int32) (steps []int32) {
	clear(r.chosen)
	r.queue = r.queue[:0]
	choose := func(c int32) {
		if !r.chosen[c] && r.left(state, c) != 0 {
			r.chosen[c], r.queue = true, append(r.queue, c)
		}
	}
	enable := func(a finite.Assignment) {
		for _, c := range r.achievers.Of(r.index(a)) {
			choose(c)
		}
	}
	enable(r.goal[unmet(state, r.goal)])
	for i := 0; i < len(r.queue); i++ {
		c := &r.classes[r.queue[i]]
		if at := unmet(state, c.pre); at >= 0 {
			enable(c.pre[at])
			continue
		}
		steps = append(steps, r.queue[i])
		for _, e := range c.effects {
			for _, other := range r.touchers.Of(e.Var) {
				if contradicts(r.classes[other].pre, e) || contradicts(r.classes[other].effects, e) {
					choose(other)
				}
			}
		}
	}
	return steps
}

// worstFirst sorts steps by the harm they do: each effect that holds already is wasted, and each other may disable steps that are left.
func (r *pruner) worstFirst(state, steps []int32) []int32 {
	for _, step := range steps {
		r.harm[step] = 0
		for _, e := range r.classes[step].effects {
			if state[e.Var] == e.Value {
				r.harm[step] += len(r.classes)
				continue
			}
			for _, user := range r.users.Of(r.first[e.Var] + state[e.Var]) {
				if r.left(state, user) != 0 {
					r.harm[step]++
				}
			}
		}
	}
	slices.SortStableFunc(steps, func(a, b int32) int { return r.harm[b] - r.harm[a] })
	return steps
}

func contradicts(list []finite.Assignment, a finite.Assignment) bool {
	value := finite.ValueIn(list, a.Var)
	return value >= 0 && value != a.Value
}
