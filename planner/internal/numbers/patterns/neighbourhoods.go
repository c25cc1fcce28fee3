package patterns

import "slices"

// around returns the plan as a pattern in which the runs near some places may change their lengths.
func (m *Improver) around(places ...int) []slot {
	pattern := slices.Clone(m.plan)
	for _, place := range places {
		for i := max(place-margin, 0); i < min(place+margin, len(pattern)); i++ {
			pattern[i].least, pattern[i].most = max(1, m.plan[i].least-m.caps.repeats), m.free(m.plan[i]).most
		}
	}
	return pattern
}

// prune makes the runs of a window optional.
func (m *Improver) prune(from, to int) []slot {
	pattern := m.around(from, to)
	return slices.Concat(pattern[:from], m.freeAll(m.plan[from:to]), pattern[to:])
}

// recount makes the runs of a window optional, and offers actions with like effects beside them.
func (m *Improver) recount(from, to int) []slot {
	pattern := m.around(from, to)
	return slices.Concat(pattern[:from], m.withRelatives(m.plan[from:to]), pattern[to:])
}

// replan makes the runs of a window optional, and offers any actions before and after it.
func (m *Improver) replan(from, to int) []slot {
	pattern, window := m.around(from, to), m.freeAll(m.plan[from:to])
	return slices.Concat(pattern[:from], m.anyActions(), window, m.anyActions(), pattern[to:])
}

// relocate offers a window at another place too.
func (m *Improver) relocate(from, to int) []slot {
	place, window := m.random.IntN(len(m.plan)+1), m.withRelatives(m.plan[from:to])
	pattern := m.around(from, to, place)
	for i := max(place-1, 0); i < min(place+3, len(pattern)); i++ { // the way there and back may change
		pattern[i].least = 0
	}
	if place < from {
		return slices.Concat(pattern[:place], window, pattern[place:from], window, pattern[to:])
	}
	place = max(place, to)
	return slices.Concat(pattern[:from], window, pattern[to:place], window, pattern[place:])
}

func (m *Improver) free(run slot) slot { return m.optional(run.action, run.most, m.caps) }

func (m *Improver) freeAll(runs []slot) []slot {
	var pattern []slot
	for _, run := range runs {
		pattern = append(pattern, m.free(run))
	}
	return pattern
}

// withRelatives makes runs optional, and puts after each stretch of related ones the other actions that change what they do.
func (m *Improver) withRelatives(runs []slot) []slot {
	var pattern []slot
	var stretch, relatives []int
	flush := func() {
		relatives = slices.DeleteFunc(relatives, func(a int) bool { return slices.Contains(stretch, a) })
		pattern, stretch, relatives = append(pattern, m.sample(relatives)...), nil, nil
	}
	for _, run := range runs {
		if !slices.Contains(relatives, run.action) {
			flush()
			for _, i := range m.changes[run.action] {
				relatives = append(relatives, m.touching[i]...)
			}
		}
		pattern, stretch = append(pattern, m.free(run)), append(stretch, run.action)
	}
	flush()
	return pattern
}

func (m *Improver) anyActions() []slot { return m.sample(slices.Clone(m.order)) }

// sample returns optional slots for some of the actions, in their order.
func (m *Improver) sample(actions []int) []slot {
	var pattern []slot
	seen := map[int]bool{}
	for _, a := range actions {
		if !seen[a] && m.random.IntN(len(actions)) < maxInserted {
			pattern, seen[a] = append(pattern, m.optional(a, 0, m.caps)), true
		}
	}
	return pattern
}
