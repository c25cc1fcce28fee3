package anneal

import "github.com/ipplan/ipplan/domains/itt/internal/rewire"

// Each rewrite reports whether it could be made. One that fails may leave a part of itself to be undone.

// mostRiders is how many a link may have for a rewrite that must touch them all.
const mostRiders = 32

// slid returns what a shift over one link makes of another, if they have exactly one broker in common.
func slid(l, over rewire.Link) (rewire.Link, bool) {
	switch {
	case l == over:
	case over.Has(l.A):
		return rewire.Between(l.B, other(over, l.A)), true
	case over.Has(l.B):
		return rewire.Between(l.A, other(over, l.B)), true
	}
	return l, false
}

func shift(from, over, to int32) action { return action{from: from, over: [2]int32{over}, to: to} }

// put adds an action at a random time between two others.
func (s *search) put(a action, after, before instant) bool {
	if before-after < 2 || s.Allowed != nil && !s.Allowed(s.spell(&a).Brokers()) {
		return false
	}
	if first, last := after.step()+1, before.step()-1; s.inSteps && first <= last {
		after, before = instant(first)*oneStep-1, instant(last+1)*oneStep
	}
	a.at, a.cost = s.between(after, before), s.costOf(&a)
	s.add(a)
	return true
}

// replace puts one action in the place of some others.
func (s *search) replace(a action, old ...int32) bool {
	after, before := s.window(&a)
	if before-after < 2 {
		return false
	}
	for _, id := range old {
		s.remove(id)
	}
	return s.put(a, after, before)
}

// walk puts two shifts in the place of some actions, which lead from one link to another.
func (s *search) walk(from, first, second, to int32, old ...int32) bool {
	middle, ok := slid(s.links[from].Link, s.links[first].Link)
	if !ok {
		return false
	}
	x, y := shift(from, first, noLink), shift(noLink, second, to)
	xAfter, xBefore := s.window(&x)
	yAfter, yBefore := s.window(&y)
	xBefore = min(xBefore, yBefore-1)
	if xBefore-xAfter < 2 || yBefore-yAfter < 2 || s.wanted(middle) {
		return false
	}
	if early := yBefore - oneStep; s.inSteps && early.step() > xAfter.step()+1 {
		xBefore = min(xBefore, early) // leave a step for the second
	}
	for _, id := range old {
		s.remove(id)
	}
	x.to = s.newLink(middle)
	if added := s.put(x, xAfter, xBefore); !added {
		return false
	}
	y.from = x.to
	return s.put(y, max(yAfter, s.actions[s.links[x.to].born].at), yBefore)
}

// handOver gives a link's death, and its riders after some time, to another life of it.
func (s *search) handOver(old, heir int32, after instant) {
	death := s.remove(s.links[old].died)
	death.from = heir
	s.add(death)
	for i := len(s.links[old].riders) - 1; i >= 0; i-- {
		if id := s.links[old].riders[i]; s.actions[id].at > after {
			rider := s.remove(id)
			for end, l := range rider.over {
				if l == old {
					rider.over[end] = heir
				}
			}
			s.add(rider)
		}
	}
}

// passing returns the shifts that make and remove a link, if nothing else uses it.
func (s *search) passing(l int32) (x, y *action, ok bool) {
	e := &s.links[l]
	x, y = &s.actions[e.born], &s.actions[e.died]
	return x, y, e.born != start && e.died != end && len(e.riders) == 0 && x.isShift() && y.isShift()
}

// shorten does with fewer actions what the two shifts around a link do: with none if they
// cancel, with a shift if a link then leads there directly, or with a move.
func (s *search) shorten(l int32) bool {
	x, y, ok := s.passing(l)
	if !ok {
		return false
	}
	from, to, born, died := x.from, y.to, s.links[l].born, s.links[l].died
	direct, sameEnd := slid(s.links[from].Link, s.links[to].Link)
	switch {
	case s.links[from].Link == s.links[to].Link:
		if len(s.links[to].riders) > mostRiders {
			return false
		}
		s.remove(born)
		s.remove(died)
		s.handOver(to, from, -1)
		return true
	case !sameEnd:
		return s.Allows(rewire.Move) && s.replace(action{from: from, over: [2]int32{x.over[0], y.over[0]}, to: to}, born, died)
	}
	for over := s.table[s.slot(direct)]; over != noLink; over = s.links[over].next {
		if s.links[over].Link != direct || !s.links[over].exists() {
			continue
		}
		a := shift(from, over, to)
		if after, before := s.window(&a); before-after >= 2 {
			return s.replace(a, born, died)
		}
	}
	return false
}

// flip exchanges the two shifts around a link, if they move different ends.
func (s *search) flip(l int32) bool {
	x, y, ok := s.passing(l)
	if !ok {
		return false
	}
	from, to := s.links[x.from].Link, s.links[y.to].Link
	return !from.Has(to.A) && !from.Has(to.B) && s.walk(x.from, y.over[0], x.over[0], y.to, s.links[l].born, s.links[l].died)
}

// split makes two shifts of a move.
func (s *search) split(id int32) bool {
	a, first := &s.actions[id], s.below(2)
	return s.walk(a.from, a.over[first], a.over[1-first], a.to, id)
}

// detour takes a shift round the other two sides of a triangle. That is formed by
// the three links of another shift, and one of them is the link that this one rides over.
func (s *search) detour(id int32) bool {
	x := &s.actions[id]
	base := s.anyUser(x.over[0])
	y := &s.actions[base]
	if base < firstAction || base == id || !y.isShift() {
		return false
	}
	first, second := y.from, y.to
	switch x.over[0] {
	case first:
		first = y.over[0]
	case second:
		second = y.over[0]
	}
	if !s.links[first].Has(s.spell(x).J) {
		first, second = second, first
	}
	return s.walk(x.from, first, second, x.to, id)
}

// swap lets two removable links trade their futures: the one that a shift rides over
// makes the new link instead, and the other takes its place.
func (s *search) swap(id int32) bool {
	over := s.actions[id].over[0]
	if s.links[over].died == end || len(s.links[over].riders) > mostRiders {
		return false
	}
	x := s.remove(id)
	heir := s.newLink(s.links[over].Link)
	s.handOver(over, heir, x.at)
	return s.replace(shift(over, x.from, x.to)) && s.replace(shift(x.from, x.to, heir))
}

// unswap is the reverse of swap.
func (s *search) unswap(id int32) bool {
	x := s.actions[id]
	second := s.links[x.over[0]].died
	if y := &s.actions[second]; second == end || y.over != [2]int32{x.to} || len(s.links[y.to].riders) > mostRiders {
		return false
	}
	y := s.remove(second)
	s.remove(id)
	s.handOver(y.to, x.from, -1)
	return s.replace(shift(x.over[0], x.from, x.to))
}

// bridge makes one shift of two that move the same end. A removable link that they ride over stretches to carry it, and goes back.
func (s *search) bridge(l int32) bool {
	x, y, ok := s.passing(l)
	if !ok {
		return false
	}
	direct, sameEnd := slid(s.links[x.from].Link, s.links[y.to].Link)
	rider := action{from: x.from, to: y.to}
	if s.below(2) == 0 {
		x, y = y, x
	}
	a, b, at := x.over[0], y.over[0], x.at
	lasts := s.actions[s.links[b].born].at < at && at < s.actions[s.links[b].died].at
	if !sameEnd || !lasts || s.links[a].died == end || len(s.links[a].riders) > mostRiders || s.wanted(direct) {
		return false
	}
	s.remove(s.links[l].born)
	s.remove(s.links[l].died)
	heir, span := s.newLink(s.links[a].Link), s.newLink(direct)
	s.handOver(a, heir, at)
	out, back := shift(a, b, span), shift(span, b, heir)
	rider.over[0] = span
	after, _ := s.window(&out)
	_, before := s.window(&back)
	return s.put(out, after, at) && s.put(back, at, before) && s.put(rider, at-1, at+1)
}
