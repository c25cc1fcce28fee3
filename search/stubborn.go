package search

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Pruning is given up if, over so many states, it removes less than a fifth of the successors.
const stubbornTrial = 300

// stubbornWork is about what it takes to look at one action of the set.
const stubbornWork = 25

type stubborn struct {
	metered
	task             *ground.Task
	writers, readers csr.Lists // for each literal

	inSet, writersAdded, readersAdded []int
	queue                             []int32
	states, before, after             int
}

// StubbornSets prunes by strong stubborn sets (Alkhazraji et al., ECAI 2012): where the
// order of independent actions cannot matter, it keeps one order. It returns nil,
// which prunes nothing, for a task with conditional effects, derived facts, side constraints or numbers.
func StubbornSets(space *Space) Pruning {
	t := space.task
	if !t.Simple || len(t.Limits) > 0 || space.numbers != nil {
		return nil
	}
	index := func(literals func(*grounding.Action) []grounding.Literal) csr.Lists {
		return csr.Build(2*len(t.Facts), func(add func(key, item int32)) {
			for i := range t.Actions {
				for _, l := range literals(&t.Actions[i]) {
					add(int32(l), int32(i))
				}
			}
		})
	}
	return &stubborn{
		metered: newMetered(), task: t,
		writers: index(func(a *grounding.Action) []grounding.Literal { return a.Effects }),
		readers: index(func(a *grounding.Action) []grounding.Literal { return a.Pre }),
		inSet:   make([]int, len(t.Actions)), writersAdded: make([]int, 2*len(t.Facts)), readersAdded: make([]int, 2*len(t.Facts)),
	}
}

// Prune keeps the applicable actions of a stubborn set.
func (p *stubborn) Prune(s State, applicable []int) []int {
	if p.states >= stubbornTrial && 5*p.after > 4*p.before {
		return applicable
	}
	p.states++
	p.queue = p.queue[:0]
	p.enable(s, p.task.Goal)
	for i := 0; i < len(p.queue); i++ {
		a := &p.task.Actions[p.queue[i]]
		blocked := p.enable(s, a.Pre)
		if blocked {
			continue
		}
		// It is applicable, so all that it interferes with must be in the set.
		for _, l := range a.Pre {
			p.add(&p.writers, p.writersAdded, l.Not())
		}
		for _, l := range a.Effects {
			p.add(&p.writers, p.writersAdded, l.Not())
			p.add(&p.readers, p.readersAdded, l.Not())
		}
	}
	p.meter.Spend(work.Units(stubbornWork * len(p.queue)))
	p.before += len(applicable)
	applicable = slices.DeleteFunc(applicable, func(a int) bool { return p.inSet[a] != p.states })
	p.after += len(applicable)
	return applicable
}

// enable adds the achievers of one false literal, and reports whether there was one.
func (p *stubborn) enable(s State, literals []grounding.Literal) bool {
	choice := grounding.Literal(-1)
	for _, l := range literals {
		switch {
		case s.Holds(l):
		case p.writersAdded[l] == p.states:
			return true
		case choice < 0:
			choice = l
		}
	}
	if choice >= 0 {
		p.add(&p.writers, p.writersAdded, choice)
	}
	return choice >= 0
}

func (p *stubborn) add(lists *csr.Lists, added []int, l grounding.Literal) {
	if added[l] == p.states {
		return
	}
	added[l] = p.states
	for _, a := range lists.Of(int32(l)) {
		if p.inSet[a] != p.states {
			p.inSet[a], p.queue = p.states, append(p.queue, a)
		}
	}
}
