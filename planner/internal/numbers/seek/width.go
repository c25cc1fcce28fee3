package seek

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
)

type width struct {
	explorer
	novelty *novelty
	open    queue.Heap[states.ID]
}

func newWidth(t *numeric.Task, pairs bool) *width {
	w := &width{explorer: newExplorer(subgoals.Router{Walker: walk.New(t)}, t.Start()), novelty: newNovelty(t, besideTheGoal(t), pairs)}
	w.Spent += work.Units(w.novelty.bytes() / 4)
	return w
}

// Width is best-first width search (Lipovetzky and Geffner, AAAI 2017) by the distance to the goal in its own numbers.
// It needs no relaxation, and so is quick where that is slow to work out.
func Width(ctx context.Context, t *numeric.Task) Result {
	w := newWidth(t, false)
	for w.enqueue(states.Root, queue.Key{}); w.open.Len() > 0 && w.goesOn(ctx, w.bytes()); {
		_, parent := w.open.Pop()
		w.resume(parent)
		w.eachSuccessor(false, func() {
			if id, isNew := w.arrive(parent); isNew {
				distance := w.distance()
				w.enqueue(id, queue.Key{Value: w.rank(distance, false), Tie: ordered(distance)})
			}
		})
	}
	if w.open.Len() == 0 {
		w.exhaust()
	}
	return w.close(ctx)
}

// Records is breadth-first search that keeps a state only while no other is nearer to the goal that has the same facts and the same
// value of some fluent. So it builds up a quantity by detours, as in buying to sell, where relaxations see no gain. Its plans
// are short. It goes on while that is worthwhile at the length that it has reached.
// A coarse search runs each action until it is used up, and so has far fewer states.
func Records(ctx context.Context, t *numeric.Task, coarse bool, worthwhile func(length int) bool) Result {
	w := newWidth(t, true)
	for w.enqueue(states.Root, queue.Key{}); w.open.Len() > 0 && w.goesOn(ctx, w.bytes()); {
		length, parent := w.open.Pop()
		if !worthwhile(int(length.Value)) {
			break
		}
		w.resume(parent)
		if rank := w.rank(w.distance(), true); rank == notNovel {
			continue
		}
		w.eachSuccessor(coarse, func() {
			if rank := w.rank(w.distance(), false); rank < notNovel || t.IsGoal(w.State) {
				id, _ := w.arrive(parent)
				w.enqueue(id, queue.Key{Value: int64(w.tree.Nodes[id].Cost)})
			}
		})
	}
	return w.close(ctx)
}

func (w *width) bytes() int64 { return w.open.Bytes() + w.novelty.bytes() }

func (w *width) rank(distance float64, again bool) int64 {
	w.Spent += w.novelty.work()
	return w.novelty.record(w.State, distance, again)
}

func (w *width) enqueue(id states.ID, key queue.Key) {
	if w.Task.IsGoal(w.State) {
		w.finish(id)
	}
	w.Spent += 300
	w.open.Push(key, id)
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
