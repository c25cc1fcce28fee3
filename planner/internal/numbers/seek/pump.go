package seek

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
)

const (
	// firstLook is the work for one search for a cycle; one for the goal has half. It doubles whenever all stages fail.
	firstLook, lastLook = 20 * work.Millisecond, work.Second
	// A cycle is repeated at most maxLaps times, and leaves enough for spareLaps more.
	maxLaps, spareLaps = 500, 2
	maxStages          = 40
)

// stage is a way to a cycle, and so many laps of that.
type stage struct {
	way, cycle []int
	laps       int
}

func spell(stages []stage) (plan []int) {
	for _, s := range stages {
		plan = slices.Concat(plan, s.way, slices.Repeat(s.cycle, s.laps))
	}
	return plan
}

// Pump lays in stocks before it looks for the goal. Each stage finds a short cycle, which leads back to the same facts with more
// of some fluent, and repeats it for as long as the others last. That is the acceleration of Karp and Miller (1969).
// It finds plans of thousands of actions, as where supplies must be ferried from depot to depot.
func Pump(ctx context.Context, t *numeric.Task, h *subgoals.Heuristic, random *rand.Rand) Result {
	for look := firstLook; look <= lastLook && ctx.Err() == nil; look *= 2 {
		var stages []stage
		s := t.Start()
		most := slices.Clone(s.Values)
		for len(stages) < maxStages && ctx.Err() == nil {
			next, outcome := findCycle(ctx, t, s, most, look)
			if outcome == TooLarge {
				return Result{Outcome: TooLarge}
			}
			if stages == nil && outcome != Found && look > firstLook {
				return Result{}
			}
			if outcome != Found {
				break
			}
			stages = append(stages, next)
			t.Run(s, spell([]stage{next}))
			for f, value := range s.Values {
				most[f] = max(most[f], value)
			}
			limited, cancel := work.Limit(ctx, look/2)
			result := greedyFrom(limited, s, h, random, false, look)
			cancel()
			if result.Outcome == Found {
				return Result{Found, trim(ctx, t, append(stages, stage{way: result.Plan}))}
			}
		}
	}
	return Result{}
}

// findCycle searches breadth first, for the stage that raises a fluent furthest above the most that it has had, as a ratio.
func findCycle(ctx context.Context, t *numeric.Task, start numeric.State, most []float64, look work.Units) (best stage, _ Outcome) {
	limited, cancel := work.Limit(ctx, look)
	defer cancel()
	e := newExplorer(subgoals.Router{Walker: walk.New(t)}, start)
	plain, earlier, highest := plainFacts(t), start.Clone(), 2.0
	facts := []uint64{hashFacts(start, plain)} // of each state
	parent := states.Root
	for ; int(parent) < len(facts) && e.goesOn(limited, 8*int64(cap(facts))); parent++ {
		e.resume(parent)
		e.eachSuccessor(false, func() {
			id, isNew := e.arrive(parent)
			if !isNew {
				return
			}
			facts = append(facts, hashFacts(e.State, plain))
			for from := parent; from >= 0; from = e.tree.Nodes[from].Parent {
				if e.Spent += 10; facts[from] != facts[id] {
					continue
				}
				e.tree.Load(from, earlier)
				e.Spent += e.tree.Work()
				if laps, ratio := project(t, earlier.Values, e.State.Values, most); ratio > highest {
					way := e.planTo(from)
					if next := (stage{way, e.planTo(id)[len(way):], laps}); e.holdsUp(start, next) {
						best, highest = next, ratio
					}
				}
			}
		})
	}
	if int(parent) == len(facts) {
		e.exhaust()
	}
	if outcome := e.close(ctx).Outcome; best.laps == 0 {
		return best, outcome
	}
	return best, Found
}

// project returns how many laps the fluents' ranges allow if each does what the first has done, and the best ratio after them.
func project(t *numeric.Task, before, after, most []float64) (laps int, ratio float64) {
	room := float64(maxLaps)
	for f, fluent := range t.Fluents {
		switch change := after[f] - before[f]; {
		case change < 0:
			room = min(room, math.Floor((fluent.Range.Least-before[f])/change)-spareLaps)
		case change > 0:
			room = min(room, math.Floor((fluent.Range.Most-before[f])/change))
		}
	}
	if room < 2 || math.IsNaN(room) {
		return 0, 0
	}
	for f, fluent := range t.Fluents {
		if end := before[f] + room*(after[f]-before[f]); end > most[f] && len(t.Readers(grounding.Fluent(f))) > 0 {
			ratio = max(ratio, (end-fluent.Init+1)/(most[f]-fluent.Init+1))
		}
	}
	return int(room), ratio
}

// holdsUp reports whether all of a stage applies. A second lap is tried first, since most fail there.
func (e *explorer) holdsUp(start numeric.State, s stage) bool {
	for _, laps := range []int{2, s.laps} {
		plan := spell([]stage{{s.way, s.cycle, laps}})
		e.Spent += 500 + work.Units(len(plan))*e.Task.ApplyWork(s.cycle[0])
		if _, valid := e.Task.Run(start.Clone(), plan); !valid {
			return false
		}
	}
	return true
}

// trim returns the plan of some stages with as few laps as bisection finds, from the last stage to the first.
func trim(ctx context.Context, t *numeric.Task, stages []stage) []int {
	for i := len(stages) - 1; i >= 0; i-- {
		for tooFew, enough := -1, stages[i].laps; enough-tooFew > 1 && ctx.Err() == nil; stages[i].laps = enough {
			stages[i].laps = (tooFew + enough) / 2
			s, plan := t.Start(), spell(stages)
			if _, valid := t.Run(s, plan); valid && t.IsGoal(s) {
				enough = stages[i].laps
			} else {
				tooFew = stages[i].laps
			}
			work.Of(ctx).Spend(work.Units(len(plan)) * t.ApplyWork(stages[i].cycle[0]))
		}
	}
	return spell(stages)
}
