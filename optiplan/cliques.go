package optiplan

import (
	"slices"

	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// maxComparisons bounds the actions that one action is compared with in search of its clique.
const maxComparisons = 100

// cliques splits actions into sets of which at most one can run in a step.
// One row for a whole clique is both smaller and tighter than a row for each action.
func (m *flow) cliques(t int, actions []action) [][]action {
	if len(actions) == 0 {
		return nil
	}
	if len(actions) == 1 {
		return [][]action{actions}
	}
	demand := map[int32]int{}
	for _, a := range actions {
		for _, lock := range m.locksOf(a) {
			demand[lock]++
		}
	}
	// First by the lock that is most in demand, which needs no comparisons.
	var byLock [][]action
	place := map[int32]int{}
	for _, a := range actions {
		at := len(byLock)
		if locks := m.locksOf(a); len(locks) > 0 {
			lock := slices.MaxFunc(locks, func(x, y int32) int { return demand[x] - demand[y] })
			if known, seen := place[lock]; seen {
				at = known
			}
			place[lock] = at
		}
		if at == len(byLock) {
			byLock = append(byLock, nil)
		}
		byLock[at] = append(byLock[at], a)
	}
	var cliques [][]action
	for _, part := range byLock {
		budget := maxComparisons * len(part)
		at := slices.IndexFunc(cliques, func(clique []action) bool { return m.allExclusive(t, part, clique, &budget) })
		if at < 0 {
			cliques = append(cliques, part)
		} else {
			cliques[at] = append(cliques[at], part...)
		}
	}
	return cliques
}

func (m *flow) allExclusive(t int, these, those []action, budget *int) bool {
	for _, a := range these {
		for _, b := range those {
			*budget--
			if *budget < 0 || !m.exclusive(t, a, b) {
				return false
			}
		}
	}
	return true
}

// exclusive reports whether two actions are mutex in a step.
func (m *flow) exclusive(t int, x, y action) bool {
	a, b := &m.task.Actions[x], &m.task.Actions[y]
	return graph.Interfere(m.task, x, y) || m.anyMutex(t, a.Pre, b.Pre) || m.anyMutex(t+1, a.Effects, b.Effects)
}

func (m *flow) anyMutex(time int, these, those []literal) bool {
	for _, p := range these {
		for _, q := range those {
			if m.horizon.MutexAt(time, p, q) {
				return true
			}
		}
	}
	return false
}

// locksOf lists what an action uses up: the mutex groups and the literals that
// it consumes. Two actions with a lock in common never share a step.
func (m *flow) locksOf(a action) []int32 {
	if m.locks[a] != nil {
		return m.locks[a]
	}
	act, locks := &m.task.Actions[a], []int32{}
	for _, l := range act.Pre {
		switch groups := m.horizon.Groups(l.Fact()); {
		case !ground.Has(act.Effects, l.Not()):
		case l.Positive() && len(groups) > 0:
			locks = append(locks, groups...)
		default:
			locks = append(locks, ^int32(l))
		}
	}
	slices.Sort(locks)
	m.locks[a] = slices.Compact(locks)
	return m.locks[a]
}
