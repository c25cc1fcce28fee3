package ground

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
)

// Merge returns a task in which facts that always agree are one: those with
// the same initial value, adders and deleters. Actions keep their indexes,
// though a precondition may turn out to contradict itself.
func Merge(task *grounding.Task) *grounding.Task {
	class := agreeing(task)
	merged := *task
	merged.Facts, merged.Init = nil, nil
	renamed := make([]grounding.Fact, len(task.Facts))
	first := map[int]grounding.Fact{}
	for f, c := range class {
		if _, seen := first[c]; !seen {
			first[c] = grounding.Fact(len(merged.Facts))
			merged.Facts = append(merged.Facts, task.Facts[f])
			merged.Init = append(merged.Init, task.Init[f])
		}
		renamed[f] = first[c]
	}
	if len(merged.Facts) == len(task.Facts) {
		return task
	}

	var arena []grounding.Literal
	rename := func(literals []grounding.Literal) []grounding.Literal {
		if len(literals) > cap(arena)-len(arena) {
			arena = make([]grounding.Literal, 0, len(literals)+min(len(task.Actions)*4, 1<<16))
		}
		list := arena[len(arena):]
		for _, l := range literals {
			list = append(list, renamed[l.Fact()].Is(l.Positive()))
		}
		slices.Sort(list)
		list = slices.Compact(list)
		arena = arena[:len(arena)+len(list)]
		return slices.Clip(list)
	}
	merged.Goal = rename(task.Goal)
	merged.Actions = slices.Clone(task.Actions)
	for i := range merged.Actions {
		a := &merged.Actions[i]
		a.Pre, a.Effects, a.Conditional = rename(a.Pre), rename(a.Effects), slices.Clone(a.Conditional)
		for j, e := range a.Conditional {
			a.Conditional[j] = grounding.Effect{When: rename(e.When), Then: renamed[e.Then.Fact()].Is(e.Then.Positive())}
		}
	}
	merged.Rules = slices.Clone(task.Rules)
	for i := range merged.Rules {
		r := &merged.Rules[i]
		r.Head, r.Body = renamed[r.Head], rename(r.Body)
	}
	merged.Groups = nil
	for _, group := range task.Groups {
		var facts []grounding.Fact
		for _, f := range group {
			facts = append(facts, renamed[f])
		}
		slices.Sort(facts)
		merged.Groups = append(merged.Groups, slices.Compact(facts))
	}
	merged.Limits = slices.Clone(task.Limits)
	for i := range merged.Limits {
		weights := slices.Clone(task.Limits[i].Facts)
		for j := range weights {
			weights[j].Index = int(renamed[weights[j].Index])
		}
		merged.Limits[i].Facts = weights
	}
	return &merged
}

// agreeing gives each fact a class, by refining a partition with each action's adds and deletes.
func agreeing(task *grounding.Task) []int {
	class := make([]int, len(task.Facts))
	// split[2c+sign] is the class that members of c move to under the action at hand.
	type move struct{ action, to int }
	split := make([]move, 4)
	size := []int{0, 0}
	var free []int
	fresh := func() int {
		if n := len(free); n > 0 {
			c := free[n-1]
			free = free[:n-1]
			return c
		}
		split, size = append(split, move{}, move{}), append(size, 0)
		return len(size) - 1
	}
	var emptied []int
	assign := func(f grounding.Fact, to int) {
		size[class[f]]--
		if size[class[f]] == 0 {
			emptied = append(emptied, class[f])
		}
		class[f] = to
		size[to]++
	}
	for f, value := range task.Init {
		if value {
			class[f] = 1
		}
		size[class[f]]++
	}
	for f, atom := range task.Facts {
		if atom.Derived {
			assign(grounding.Fact(f), fresh())
		}
	}
	for i := range task.Actions {
		a := &task.Actions[i]
		for _, l := range a.Effects {
			key := 2*class[l.Fact()] + int(l&1)
			if split[key].action != i+1 {
				to := fresh()
				split[key] = move{i + 1, to}
			}
			assign(l.Fact(), split[key].to)
		}
		for _, e := range a.Conditional {
			assign(e.Then.Fact(), fresh())
		}
		free, emptied = append(free, emptied...), emptied[:0]
	}
	return class
}

// Keeping returns a task in which only some actions can run. The others keep
// their indexes, with a precondition that contradicts itself, and no effects.
func (t *Task) Keeping(actions []int32) *grounding.Task {
	kept, never := *t.Task, []grounding.Literal{grounding.Fact(0).True(), grounding.Fact(0).False()}
	kept.Actions = make([]grounding.Action, len(t.Actions))
	for i, a := range t.Actions {
		kept.Actions[i] = grounding.Action{Operator: a.Operator, Args: a.Args, Cost: a.Cost, Pre: never}
	}
	for _, i := range actions {
		kept.Actions[i] = t.Actions[i]
	}
	return &kept
}
