package numerictest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// NoPlan is the cost and the steps where brute force has found no plan.
	NoPlan = math.MaxInt64
	// maxStates is how many states brute force looks at.
	maxStates = 500
)

// Case is a random task that is still numeric after grounding, with what brute force knows of it.
// Costs are in the units of Task, and rounded down as there. Where Task.MayFall, they mean nothing.
type Case struct {
	Lifted *pddl.Task
	Text   string
	Task   *numeric.Task

	// States are reachable, and the initial one is the first. Complete says that there are no others, as is
	// so in every language but Endless. Only then is what follows exact; otherwise it is the best that was seen.
	States   []numeric.State
	Complete bool
	// Distance is the cost of the cheapest plan from each state, or NoPlan.
	Distance []pddl.Cost
}

// Each checks a property on about n cases of each language. Most have a plan, and some way to go.
func Each(t *testing.T, n int, property func(Case) error, languages ...Language) {
	for _, language := range languages {
		t.Run(language.String(), func(t *testing.T) {
			t.Parallel()
			for seed := range tasktest.Seeds(n) {
				c := Random(t, seed, language)
				if err := property(c); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, c.Text)
				}
			}
		})
	}
}

// Random returns the case of a seed.
func Random(t tasktest.Failer, seed uint64, language Language) Case {
	for dice := rand.New(rand.NewPCG(seed, 2)); ; {
		domain, problem := Text(dice.Uint64(), language)
		c := Case{Lifted: tasktest.Parse(t, domain, problem), Text: domain + "\n" + problem}
		if c.Task = Ground(t, c.Lifted); c.Task == nil || c.Task.MayFall && language != Paying || c.Task.Unsolvable != "" && dice.IntN(10) > 0 {
			continue
		}
		length := c.explore()
		if (c.Complete || language == Endless) && (length >= 3 || length < 0 && dice.IntN(6) == 0 || dice.IntN(30) == 0) {
			return c
		}
	}
}

// Ground returns nil if nothing numeric is left of a task.
func Ground(t tasktest.Failer, lifted *pddl.Task) *numeric.Task {
	grounded, err := grounding.Ground(context.Background(), lifted, grounding.Options{Numeric: true})
	if err != nil {
		t.Fatalf("%v", err)
	}
	if grounded.Numbers == nil {
		return nil
	}
	task, err := numeric.Index(context.Background(), grounded)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return task
}

// explore fills in the states and their distances. It returns the fewest actions of a plan, or -1.
func (c *Case) explore() (length int) {
	type edge struct {
		from states.ID
		cost pddl.Cost
	}
	t := c.Task
	tree, next, into := t.NewTree(t.Start()), t.Start(), map[states.ID][]edge{}
	var open queue.Heap[states.ID]
	length, c.Complete = -1, true
	for id := states.ID(0); int(id) < min(len(tree.Nodes), maxStates); id++ {
		s := t.Start()
		tree.Load(id, s)
		c.States = append(c.States, s)
		if t.IsGoal(s) {
			open.Push(queue.Key{}, id)
			if length < 0 {
				length = len(tree.Path(id))
			}
		}
		for a := range t.Actions {
			if !t.Applies(s, a) {
				continue
			}
			if countable := t.Apply(s, a, next); !countable {
				c.Complete = false
				continue
			}
			to, _ := tree.Add(next, states.Node{Parent: id, Action: int32(a)})
			into[to] = append(into[to], edge{id, max(t.Cost(s, a), 0)})
		}
	}
	c.Complete = c.Complete && len(tree.Nodes) <= maxStates
	c.Distance = slices.Repeat([]pddl.Cost{NoPlan}, len(c.States))
	for open.Len() > 0 {
		if key, id := open.Pop(); c.Distance[id] == NoPlan {
			c.Distance[id] = pddl.Cost(key.Value)
			for _, e := range into[id] {
				open.Push(queue.Key{Value: key.Value + int64(e.cost)}, e.from)
			}
		}
	}
	return length
}

// Cheapest returns the cost of the cheapest plan, or NoPlan.
func (c *Case) Cheapest() pddl.Cost { return c.Distance[0] }

// Shortest returns the fewest steps of a plan and the lowest cost at those, or NoPlan. Where the case is not
// complete, it looks only at steps of up to four actions, and at so many states; the result is then the best that was seen.
func (c *Case) Shortest() (steps int, cost pddl.Cost) {
	type node struct {
		before, now numeric.State
		footprint   numeric.Footprint
		actions     int
	}
	t, packer := c.Task, c.Task.NewPacker()
	if t.IsGoal(t.Start()) {
		return 0, 0
	}
	seen, key := tuple.NewSet[uint64](2*packer.Words+len(t.NewFootprint().Words)), make([]uint64, 2*packer.Words)
	var open queue.Heap[node]
	open.Push(queue.Key{Value: 1}, node{t.Start(), t.Start(), t.NewFootprint(), 0})
	for open.Len() > 0 && c.Cheapest() != NoPlan && (c.Complete || seen.Len() < 20*maxStates) {
		at, n := open.Pop()
		if t.IsGoal(n.now) {
			return int(at.Value), pddl.Cost(at.Tie)
		}
		packer.Pack(n.before, key)
		packer.Pack(n.now, key[packer.Words:])
		if _, isNew := seen.Add(slices.Concat(key, n.footprint.Words)); !isNew {
			continue
		}
		open.Push(queue.Key{Value: at.Value + 1, Tie: at.Tie}, node{n.now, n.now, t.NewFootprint(), 0})
		for a := range t.Actions {
			if !n.footprint.Admits(n.before, a) || !c.Complete && n.actions == 4 {
				continue
			}
			next := node{n.before, t.Start(), t.NewFootprint(), n.actions + 1}
			copy(next.footprint.Words, n.footprint.Words)
			next.footprint.Add(n.before, a)
			if t.Apply(n.now, a, next.now) {
				open.Push(queue.Key{Value: at.Value, Tie: at.Tie + int64(max(t.Cost(n.now, a), 0))}, next)
			}
		}
	}
	return NoPlan, NoPlan
}
