package seek

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/planner/internal/numbers/subgoals"
)

type width struct {
	explorer
	novelty *novelty
	open    queue.Heap[states.ID]
	parent  numeric.State
	actions []int
}

// Width is best-first width search (Lipovetzky and Geffner, AAAI 2017) by the distance to the goal in its own numbers.
// It prefers a state that is nearer than any other with the same facts and the same value of some fluent.
// So it can build up a quantity by a detour, as in buying to sell, where relaxations see no gain.
func Width(ctx context.Context, t *numeric.Task) Result {
	w := &width{explorer: newExplorer(t), novelty: newNovelty(t, besideTheGoal(t), true), parent: t.Start()}
	w.enqueue(states.Root)
	for w.goesOn(ctx, w.open.Bytes()+w.novelty.bytes()) {
		if w.open.Len() == 0 {
			w.exhaust()
			break
		}
		_, id := w.open.Pop()
		w.expand(id)
	}
	return w.close(ctx)
}

// besideTheGoal returns the fluents that no comparison of the goal reads.
func besideTheGoal(t *numeric.Task) (fluents []grounding.Fluent) {
	read := make([]bool, len(t.Fluents))
	for _, l := range t.Logic.Goal {
		if c := t.Comparison(l.Fact()); c != nil {
			c.EachFluent(func(f grounding.Fluent) { read[f] = true })
		}
	}
	for f, is := range read {
		if !is {
			fluents = append(fluents, grounding.Fluent(f))
		}
	}
	return fluents
}

func (w *width) expand(id states.ID) {
	w.load(id, w.parent)
	var spent work.Units
	w.actions, spent = w.task.Applicable(w.actions[:0], w.parent)
	w.spent += spent
	for _, a := range w.actions {
		w.place(w.parent, 0)
		if times := w.repeat(subgoals.Run{Action: int32(a), Times: 1}); times == 0 {
			continue
		}
		w.generate(id)
		if !w.wearsOut(a, w.parent) {
			continue
		}
		if times := w.repeat(subgoals.Run{Action: int32(a), Times: maxJump}); times > 0 {
			w.generate(id)
		}
	}
}

// wearsOut reports whether an action that has just led from one state to the walker's would soon fail, if it were repeated.
func (w *walker) wearsOut(action int, before numeric.State) bool {
	return slices.ContainsFunc(w.task.Actions[action].Pre, func(l grounding.Literal) bool {
		c := w.task.Comparison(l.Fact())
		if c == nil {
			return false
		}
		w.spent += 15
		left := math.Abs(c.Value(w.state.Values))
		return left < (math.Abs(c.Value(before.Values))-left)*maxJump
	})
}

func (w *width) generate(parent states.ID) {
	if id, isNew := w.arrive(parent); isNew {
		w.enqueue(id)
	}
}

func (w *width) enqueue(id states.ID) {
	if w.task.IsGoal(w.state) {
		w.finish(id)
	}
	distance := w.distance()
	w.spent += w.novelty.work() + 150
	w.open.Push(queue.Key{Value: w.novelty.record(w.state, distance), Tie: ordered(distance)}, id)
}

// distance counts the goals that do not hold, and adds by how much each comparison fails.
func (w *walker) distance() (total float64) {
	for _, l := range w.task.Logic.Goal {
		if w.spent += 5; w.state.Holds(l) {
			continue
		}
		total++
		if c := w.task.Comparison(l.Fact()); c != nil {
			total += math.Abs(c.Value(w.state.Values))
		}
	}
	return total
}
