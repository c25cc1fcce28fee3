package seek

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
	"github.com/ipplan/ipplan/pddl"
)

// bytesPerCell is about what the record of one takes.
const bytesPerCell = 40

// Cells is uniform-cost search that keeps one state of each cell of a grid (as hybrid A* does; Dolgov, Thrun, Montemerlo and
// Diebel, IJRR 2010). Where fluents are not whole, hardly two ways lead to the same state, and nothing else keeps a search small.
// Two states share a cell if they agree but for such fluents, and on so many binary digits of those. The states that it
// keeps are exact, so its plans are. It looks only for one that costs less than some limit.
func Cells(ctx context.Context, t *numeric.Task, digits int, below pddl.Cost) Result {
	e := newExplorer(subgoals.Router{Walker: walk.New(t)}, t.Start())
	var open queue.Heap[states.ID]
	cheapest := map[uint64]pddl.Cost{cellOf(t, e.State, digits): 0}
	for open.Push(queue.Key{}, states.Root); open.Len() > 0 && e.goesOn(ctx, open.Bytes()+bytesPerCell*int64(len(cheapest))); {
		at, parent := open.Pop()
		if e.resume(parent); t.IsGoal(e.State) {
			e.finish(parent)
			break
		}
		e.parent.Copy(e.State)
		for _, a := range e.applicable() {
			e.Place(e.parent, 0)
			e.Repeat(walk.Run{Action: int32(a), Times: 1})
			e.Spent += work.Units(100 + 20*len(t.Fluents))
			cell, cost := cellOf(t, e.State, digits), numeric.AddCosts(pddl.Cost(at.Value), max(e.Cost, 0))
			if known, seen := cheapest[cell]; seen && known <= cost || cost >= below {
				continue
			}
			cheapest[cell] = cost
			if id, isNew := e.arrive(parent); isNew {
				open.Push(queue.Key{Value: int64(cost), Tie: at.Tie + 1}, id)
			}
		}
	}
	return e.close(ctx)
}

// cellOf returns a hash of a state's cell. Cells are as wide below 1 as they are just above it.
func cellOf(t *numeric.Task, s numeric.State, digits int) (hash uint64) {
	for _, word := range s.State {
		hash = mix(hash, word)
	}
	for f, value := range s.Values {
		bits := math.Float64bits(value)
		if !t.Fluents[f].Whole {
			bits = math.Float64bits(value+math.Copysign(1, value)) >> (52 - digits)
		}
		hash = mix(hash, bits)
	}
	return hash
}
