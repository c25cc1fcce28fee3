package routing

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/overlay/internal/filter"
)

type subscription struct {
	id     uint64
	text   string
	filter filter.Filter
	hop    *hop
	place  int // in its list of the index

	// pending says that hop waits to hear that all brokers know the
	// subscription, and waiting lists the links that have not said so yet.
	pending bool
	waiting []*hop
}

// table holds the subscriptions, indexed by an equality of their filters.
type table struct {
	byID  map[uint64]*subscription
	byKey map[filter.Key][]*subscription
}

func newTable() table {
	return table{map[uint64]*subscription{}, map[filter.Key][]*subscription{}}
}

func (t table) add(s *subscription) {
	key := s.filter.Key()
	s.place = len(t.byKey[key])
	t.byID[s.id], t.byKey[key] = s, append(t.byKey[key], s)
}

func (t table) remove(s *subscription) {
	key := s.filter.Key()
	list := t.byKey[key]
	last := len(list) - 1
	list[s.place], list[last].place = list[last], s.place
	t.byKey[key] = slices.Delete(list, last, last+1)
	if last == 0 {
		delete(t.byKey, key)
	}
	delete(t.byID, s.id)
}

// where returns the subscriptions that pass a test, in a fixed order.
func (t table) where(test func(*subscription) bool) (found []*subscription) {
	for _, s := range t.byID {
		if test(s) {
			found = append(found, s)
		}
	}
	slices.SortFunc(found, func(x, y *subscription) int { return cmp.Compare(x.id, y.id) })
	return found
}

func (t table) behind(h *hop) []*subscription {
	return t.where(func(s *subscription) bool { return s.hop == h })
}
