package seek

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/planner/internal/numbers/walk"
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
	w.actions, spent = w.Task.Applicable(w.actions[:0], w.parent)
	w.Spent += spent
	for _, a := range w.actions {
		w.Place(w.parent, 0)
		if times := w.Repeat(walk.Run{Action: int32(a), Times: 1}); times == 0 {
			continue
		}
		w.generate(id)
		if w.Room(a) == walk.MaxTimes {
			continue
		}
		if times := w.Repeat(walk.Run{Action: int32(a), Times: walk.MaxTimes}); times > 0 {
			w.generate(id)
		}
	}
}

func (w *width) generate(parent states.ID) {
	if id, isNew := w.arrive(parent); isNew {
		w.enqueue(id)
	}
}

func (w *width) enqueue(id states.ID) {
	if w.Task.IsGoal(w.State) {
		w.finish(id)
	}
	distance := w.distance()
	w.Spent += w.novelty.work() + 150
	w.open.Push(queue.Key{Value: w.novelty.record(w.State, distance), Tie: ordered(distance)}, id)
}

// distance counts the goals that do not hold, and adds by how much each comparison fails.
func (w *width) distance() (total float64) {
	for _, l := range w.Task.Logic.Goal {
		if w.Spent += 5; w.State.Holds(l) {
			continue
		}
		total++
		if c := w.Task.Comparison(l.Fact()); c != nil {
			total += math.Abs(c.Value(w.State.Values))
		}
	}
	return total
}
