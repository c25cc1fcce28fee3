package pddl

import (
	"fmt"
	"slices"
	"strings"
)

// hierarchy is a set of type declarations under which the types of a task, which
// are mere sets, get exactly their objects.
type hierarchy struct {
	names   []string // the task's types, then those made up for objects of several types
	parents [][]int
	typeOf  []int // the type to declare each object with
}

func newHierarchy(t *Task) *hierarchy {
	h := &hierarchy{parents: make([][]int, len(t.Types)), typeOf: make([]int, len(t.Objects))}
	taken := map[string]bool{}
	memberships := make([][]int, len(t.Objects))
	for id, typ := range t.Types {
		// Not every planner accepts "(either a b)", so it becomes the type either-a-b.
		h.names = append(h.names, unusedName(strings.Join(strings.Fields(strings.Trim(typ.Name, "()")), "-"), taken))
		for _, o := range typ.Objects {
			memberships[o] = append(memberships[o], id)
		}
	}

	// A type lies below those that include it. Of equal sets, the first is on top.
	above := make([][]int, len(t.Types))
	for id, typ := range t.Types {
		if len(typ.Objects) == 0 {
			continue
		}
		for _, other := range memberships[typ.Objects[0]] {
			larger := &t.Types[other]
			if (other < id || len(larger.Objects) > len(typ.Objects)) &&
				!slices.ContainsFunc(typ.Objects, func(o Object) bool { return !larger.has(o) }) {
				above[id] = append(above[id], other)
			}
		}
	}
	for id := range t.Types {
		h.parents[id] = lowest(above[id], above)
	}

	declared := map[string]int{} // the type for each set of memberships
	for o, types := range memberships {
		key := fmt.Sprint(types)
		if _, ok := declared[key]; !ok {
			declared[key] = h.meet(lowest(types, above), taken)
		}
		h.typeOf[o] = declared[key]
	}
	return h
}

// lowest returns those of types that lie above none of the others, or "object".
func lowest(types []int, above [][]int) []int {
	if len(types) == 0 {
		return []int{0}
	}
	covered := map[int]bool{}
	for _, id := range types {
		for _, upper := range above[id] {
			covered[upper] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(types), func(id int) bool { return covered[id] })
}

// meet returns a type that lies directly below all of types, or is the only one.
func (h *hierarchy) meet(types []int, taken map[string]bool) int {
	if len(types) == 1 {
		return types[0]
	}
	words := make([]string, len(types))
	for i, id := range types {
		words[i] = h.names[id]
	}
	h.names = append(h.names, unusedName(strings.Join(words, "-and-"), taken))
	h.parents = append(h.parents, types)
	return len(h.names) - 1
}
