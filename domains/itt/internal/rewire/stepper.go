package rewire

import "slices"

// stepper gathers the actions of one step of a descent.
type stepper struct {
	*Descender
	actions      []Action      // with the problem's numbers
	replacements []replacement // for each of them
	use          []linkUse     // for each child
	gained       []int32       // for each broker
	busy         []bool
	path         []int32 // of the exchange that is being tried
}

// replacement is what an action does to the links of the view.
type replacement struct {
	index int32
	by    Link
}

// linkUse says how a step uses a link.
type linkUse uint8

const (
	removed   linkUse = 1 << iota
	needed            // in any way
	upwards           // a shift slides over it, towards the parent
	downwards         // or towards the child
)

func newStepper(d *Descender) stepper {
	return stepper{Descender: d, use: make([]linkUse, d.N), gained: make([]int32, d.N), busy: make([]bool, d.N)}
}

func (s *stepper) begin() {
	s.actions, s.replacements = s.actions[:0], s.replacements[:0]
	clear(s.use[:s.size()])
	clear(s.gained[:s.size()])
	clear(s.busy[:s.size()])
}

func (s *stepper) full(b int32) bool {
	degree := s.tree.degree[b] + s.gained[b]
	if s.Reserved != nil {
		degree += s.Reserved[s.name[b]]
	}
	return s.MaxDegree > 0 && int(degree) >= s.MaxDegree
}

// hasRoom reports whether the step leaves an action the link that it removes, and its brokers.
func (s *stepper) hasRoom(a Action) bool {
	switch {
	case s.use[s.tree.child(a.I, a.J)] != 0:
		return false
	case s.MaxDegree > 0 && slices.ContainsFunc(a.Gainers(), s.full):
		return false
	}
	return !s.Exclusive || !slices.ContainsFunc(a.Brokers(), func(b int32) bool { return s.busy[b] })
}

// take adds an action if it can share the step.
func (s *stepper) take(a Action) bool {
	if !s.hasRoom(a) {
		return false
	}
	t := s.tree
	if a.Op == Shift {
		// Two shifts over one link, from opposite ends, would cancel.
		over, direction := t.child(a.J, a.K), upwards
		if over == a.K {
			direction = downwards
		}
		if s.use[over]&^(needed|direction) != 0 {
			return false
		}
		s.use[over] |= needed | direction
	} else {
		needs := a.Needs()
		if slices.ContainsFunc(needs, func(l Link) bool { return s.use[t.child(l.A, l.B)]&^needed != 0 }) {
			return false
		}
		use := needed
		if a.Op == Move {
			use |= upwards | downwards
		}
		for _, l := range needs {
			s.use[t.child(l.A, l.B)] = use
		}
	}
	s.use[t.child(a.I, a.J)] = removed
	if s.MaxDegree > 0 || s.Exclusive {
		for _, b := range a.Gainers() {
			s.gained[b]++
		}
		for _, b := range a.Brokers() {
			s.busy[b] = true
		}
	}
	s.actions = append(s.actions, s.inProblem(a))
	s.replacements = append(s.replacements, replacement{t.link[t.child(a.I, a.J)], a.Creates()})
	return true
}

// neighbours lists each broker's, in random order.
func (s *stepper) neighbours() [][]int32 {
	lists := make([][]int32, s.size())
	for _, i := range s.random.Perm(len(s.links)) {
		l := s.links[i]
		lists[l.A], lists[l.B] = append(lists[l.A], l.B), append(lists[l.B], l.A)
	}
	return lists
}

// slideAway takes some action that moves a removable link off a broker.
func (s *stepper) slideAway(j int32, around [][]int32, spare func(Link) bool) bool {
	try := func(a Action) bool {
		return s.Allows(a.Op) && s.permits(a) && s.take(a)
	}
	for _, i := range around[j] {
		if !s.removable(i, j) || spare(Between(i, j)) {
			continue
		}
		for _, k := range around[j] {
			if k == i {
				continue
			}
			if taken := try(Action{Op: Shift, I: i, J: j, K: k}); taken {
				return true
			}
			for _, l := range around[i] {
				if l == j {
					continue
				}
				if taken := try(Action{Op: Move, I: i, J: j, K: k, L: l}); taken {
					return true
				}
			}
		}
	}
	return false
}

// makeRoom frees a link at a broker that is too full for an action, or else at the nearest one that can.
func (s *stepper) makeRoom(blocked Action) {
	around, needs := s.neighbours(), blocked.Needs()
	spare := func(l Link) bool { return slices.Contains(needs, l) && s.random.IntN(4) > 0 }
	queue := slices.DeleteFunc(blocked.Gainers(), func(b int32) bool { return !s.full(b) })
	for i := 0; i < len(queue) && !s.slideAway(queue[i], around, spare); i++ {
		for _, b := range around[queue[i]] {
			if s.full(b) && !slices.Contains(queue, b) && len(queue) < 32 {
				queue = append(queue, b)
			}
		}
	}
}

// wander takes any action at all, near the path in focus if it can.
func (s *stepper) wander() {
	around := s.neighbours()
	ends := s.open[slices.IndexFunc(s.open, func(d demand) bool { return d.index == s.focus })].ends
	path := s.tree.path(nil, Between(ends[0], ends[1]))
	starts := []int32{path[s.random.IntN(len(path))], path[s.random.IntN(len(path))]}
	for _, b := range s.random.Perm(s.size()) {
		starts = append(starts, int32(b))
	}
	for _, b := range starts {
		if s.slideAway(b, around, func(Link) bool { return false }) {
			return
		}
	}
}

// commit applies the step to the links.
func (s *stepper) commit() []Action {
	for i, r := range s.replacements {
		s.links[r.index], s.stays[r.index] = r.by, s.goal.has(s.actions[i].Creates())
	}
	return slices.Clone(s.actions)
}
