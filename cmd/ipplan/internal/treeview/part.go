package treeview

import (
	"cmp"
	"fmt"
	"slices"
)

// keepPart reduces a large tree to the brokers whose links change and the paths
// between them. If those are too many, it keeps the changes nearest the centre.
func (v *View) keepPart() {
	total := len(v.brokers)
	if total <= maxBrokers {
		return
	}
	var changing []link
	for _, l := range v.links {
		if l.Kind != stays || len(l.Flips) > 1 {
			changing = append(changing, l)
		}
	}
	neighbours := v.neighbours()
	s := rootAt(neighbours, centre(neighbours))
	// Goal links come first, so that the part shows some of them being built from start to end.
	rank := func(l link) int {
		if l.Kind == wanted {
			return s.depth[l.Ends[0]] + s.depth[l.Ends[1]]
		}
		return s.depth[l.Ends[0]] + s.depth[l.Ends[1]] + 2*total
	}
	slices.SortStableFunc(changing, func(a, b link) int { return cmp.Compare(rank(a), rank(b)) })
	if len(changing) > 0 {
		s = rootAt(neighbours, changing[0].Ends[0])
	}

	which := "Every link that changes is among them."
	part, complete := s.cover(changing, maxBrokers)
	if !complete {
		which = "They are a part near the centre, and other links change too."
		part, _ = s.cover(changing, partBrokers)
	}
	for _, b := range s.order[:partBrokers/3] { // some surroundings
		part[b] = true
	}
	v.restrict(part)
	v.notes = append(v.notes, fmt.Sprintf("The tree is large, so only %d of its %d brokers are drawn. %s The totals cover the whole tree.",
		len(v.brokers), total, which))
}

// cover returns a subtree of at most limit brokers, around the root, with the
// ends of each link in turn that still fits. It reports whether all did.
func (s skeleton) cover(links []link, limit int) (part map[int]bool, complete bool) {
	part, complete = map[int]bool{s.order[0]: true}, true
	for _, l := range links {
		var added []int
		for _, b := range l.Ends {
			for ; !part[b] && len(part) <= limit; b = s.parent[b] {
				part[b], added = true, append(added, b)
			}
		}
		if len(part) > limit {
			complete = false
			for _, b := range added {
				delete(part, b)
			}
		}
	}
	return part, complete
}

// restrict keeps the brokers of a part, the links among them, and the entries about those links.
func (v *View) restrict(part map[int]bool) {
	var brokers []broker
	brokerIDs := map[int]int{}
	for id, b := range v.brokers {
		if part[id] {
			brokerIDs[id], brokers = len(brokers), append(brokers, b)
		}
	}
	var links []link
	linkIDs := map[int]int{}
	for id, l := range v.links {
		ends := renumber(l.Ends[:], brokerIDs)
		if len(ends) == 2 {
			l.Ends = [2]int(ends)
			linkIDs[id], links = len(links), append(links, l)
		} else if len(ends) == 1 {
			brokers[ends[0]].Cut = true
		}
	}
	for i, f := range v.frames {
		var entries []entry
		for _, e := range f.Entries {
			kept := entry{e.Text, renumber(e.Brokers, brokerIDs), renumber(e.Removed, linkIDs), renumber(e.Added, linkIDs)}
			if len(kept.Removed)+len(kept.Added) > 0 || len(kept.Brokers) == len(e.Brokers) {
				entries = append(entries, kept)
			}
		}
		v.frames[i].Entries = entries
	}
	v.brokers, v.links = brokers, links
}

// renumber returns the new ids of those that have one.
func renumber(old []int, ids map[int]int) (kept []int) {
	for _, id := range old {
		if next, ok := ids[id]; ok {
			kept = append(kept, next)
		}
	}
	return kept
}

// shortenLists cuts the longest lists of entries until all of them fit the limit.
func (v *View) shortenLists() {
	for limit := maxEntries; ; limit = limit * 3 / 4 {
		listed := 0
		for i := range v.frames {
			f := &v.frames[i]
			f.Entries = f.Entries[:min(limit, len(f.Entries))]
			listed += len(f.Entries)
		}
		if listed <= maxEntries {
			return
		}
	}
}
