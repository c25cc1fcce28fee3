package rewire

import "slices"

// stepper gathers the actions of one step of a descent.
type stepper struct {
	*Descender
	actions []Action
	use     []linkUse // for each child
	gained  []int32   // for each broker
	busy    []bool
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
	s.actions = nil
	clear(s.use)
	clear(s.gained)
	clear(s.busy)
}

func (s *stepper) full(b int32) bool {
	degree := s.tree.degree[b] + s.gained[b]
	if s.Reserved != nil {
		degree += s.Reserved[b]
	}
	return s.MaxDegree > 0 && int(degree) >= s.MaxDegree
}

// take adds an action if it can share the step.
func (s *stepper) take(a Action) bool {
	t := s.tree
	own := t.child(a.I, a.J)
	if s.use[own] != 0 || s.MaxDegree > 0 && slices.ContainsFunc(a.Gainers(), s.full) ||
		s.Exclusive && slices.ContainsFunc(a.Brokers(), func(b int32) bool { return s.busy[b] }) {
		return false
	}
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
	s.use[own] = removed
	if s.MaxDegree > 0 || s.Exclusive {
		for _, b := range a.Gainers() {
			s.gained[b]++
		}
		for _, b := range a.Brokers() {
			s.busy[b] = true
		}
	}
	s.actions = append(s.actions, a)
	return true
}

// neighbours lists each broker's, in random order.
func (s *stepper) neighbours() [][]int32 {
	lists := make([][]int32, s.N)
	for _, i := range s.random.Perm(len(s.links)) {
		l := s.links[i]
		lists[l.A], lists[l.B] = append(lists[l.A], l.B), append(lists[l.B], l.A)
	}
	return lists
}

// slideAway takes some action that moves a removable link off a broker.
func (s *stepper) slideAway(j int32, around [][]int32, spare func(Link) bool) bool {
	try := func(a Action) bool {
		return s.Allows(a.Op) && (s.Allowed == nil || s.Allowed(a.Brokers())) && s.take(a)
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
	path := s.open[slices.IndexFunc(s.open, func(d demand) bool { return d.index == s.focus })].path
	starts := []int32{path[s.random.IntN(len(path))], path[s.random.IntN(len(path))]}
	for _, b := range s.random.Perm(s.N) {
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
	for _, a := range s.actions {
		i := s.tree.link[s.tree.child(a.I, a.J)]
		s.links[i] = a.Creates()
		s.stays[i] = s.wanted[s.links[i]]
	}
	return s.actions
}
