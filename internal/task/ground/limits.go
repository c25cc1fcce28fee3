package ground

import "github.com/ipplan/ipplan/grounding"

func (t *Task) indexLimits() {
	if len(t.Limits) == 0 {
		return
	}
	t.factLoads = make([][]grounding.Load, len(t.Facts))
	t.actionLoads = make([][]grounding.Load, len(t.Actions))
	for i, limit := range t.Limits {
		for _, w := range limit.Facts {
			t.factLoads[w.Index] = append(t.factLoads[w.Index], grounding.Load{Limit: i, Amount: w.Amount})
		}
		for _, w := range limit.Actions {
			t.actionLoads[w.Index] = append(t.actionLoads[w.Index], grounding.Load{Limit: i, Amount: w.Amount})
		}
	}
}

// Loads returns an action's claims on the limits.
func (t *Task) Loads(action int) []grounding.Load {
	if t.actionLoads == nil {
		return nil
	}
	return t.actionLoads[action]
}

// Limited reports whether a fact counts against some limit.
func (t *Task) Limited(f grounding.Fact) bool { return t.factLoads != nil && len(t.factLoads[f]) > 0 }

// Fits reports whether an action, alone in its step, keeps every limit.
func (t *Task) Fits(s State, action int) bool {
	for _, load := range t.Loads(action) {
		if load.Amount > t.Room(s, load.Limit) {
			return false
		}
	}
	return true
}

// Room is what the true facts leave of a limit.
func (t *Task) Room(s State, limit int) int {
	room := t.Limits[limit].Max
	for _, w := range t.Limits[limit].Facts {
		if s.Holds(grounding.Fact(w.Index).True()) {
			room -= w.Amount
		}
	}
	return room
}

// brokenLimit returns a limit that a step exceeds, or -1.
func (t *Task) brokenLimit(s State, step []int) int {
	used := map[int]int{}
	for _, a := range step {
		for _, load := range t.Loads(a) {
			used[load.Limit] += load.Amount
			if used[load.Limit] > t.Room(s, load.Limit) {
				return load.Limit
			}
		}
	}
	return -1
}
