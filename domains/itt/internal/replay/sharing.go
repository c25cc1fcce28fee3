package replay

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// interference applies Graphplan's rule to links, and to the brokers that join or leave.
func (r *runner) interference(changes []Change) *pddl.PlanError {
	owners := map[int]int{}
	for i, c := range changes {
		for _, l := range c.Removed {
			r.remover[r.tree.lowerEnd(l)] = int32(i) + 1
		}
		if len(c.Added) != len(c.Removed) {
			owners[c.Brokers[0]] = i
		}
	}
	for i, c := range changes {
		for _, l := range r.needs(&c) {
			if other := int(r.remover[r.tree.lowerEnd(l)]) - 1; other >= 0 && other != i {
				return faultf(c, "it needs %s, which %s removes in the same step", r.link(l), changes[other].Call)
			}
		}
		for _, b := range c.Brokers {
			if other, ok := owners[b]; ok && other != i {
				return faultf(c, "it names broker %q, which joins or leaves by %s in the same step", r.Names[b], changes[other].Call)
			}
		}
	}
	for i := range changes {
		for _, l := range changes[i].Removed {
			r.remover[r.tree.lowerEnd(l)] = 0
		}
	}
	return nil
}

// limits checks a step against the degree limit and the exclusive use of brokers.
// In the worst order, a broker gains all its new links before it loses any.
func (t *Task) limits(changes []Change, degree func(int) int) *pddl.PlanError {
	if !t.Exclusive && t.MaxDegree <= 0 {
		return nil
	}
	users, gains := map[int]int{}, map[int]int{}
	for i, c := range changes {
		for _, b := range c.Brokers {
			if !t.Exclusive {
				break
			}
			if other, taken := users[b]; taken {
				return faultf(c, "it shares broker %q with %s in the same step", t.Names[b], changes[other].Call)
			}
			users[b] = i
		}
		if t.MaxDegree <= 0 {
			continue
		}
		var lost []int
		for _, l := range c.Removed {
			lost = append(lost, l[:]...)
		}
		for _, l := range c.Added {
			for _, b := range l {
				if k := slices.Index(lost, b); k >= 0 {
					lost = slices.Delete(lost, k, k+1)
					continue
				}
				gains[b]++
				if degree(b)+gains[b] > t.MaxDegree {
					return faultf(c, "broker %q can reach %d links in this step, and the limit is %d", t.Names[b], degree(b)+gains[b], t.MaxDegree)
				}
			}
		}
	}
	return nil
}
