package itt_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func topologyOf(t *testing.T, s linkSet) *itt.Topology {
	var links [][2]string
	for a := range 8 {
		for _, b := range s.neighbours(a) {
			links = append(links, [2]string{strconv.Itoa(a), strconv.Itoa(b)})
		}
	}
	tree, err := itt.NewTopology("", links)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// randomTree hangs each broker from an earlier one. Most trees are long, as their paths are what the bounds rest on.
func randomTree(r *rand.Rand, brokers []int, keep linkSet) (s linkSet) {
	straight := r.Float64() * 1.5
	var candidates [][2]int
	for i := 1; i < len(brokers); i++ {
		for _, j := range r.Perm(i) {
			if r.Float64() < straight {
				candidates = append(candidates, [2]int{brokers[i], brokers[i-1]})
			}
			candidates = append(candidates, [2]int{brokers[i], brokers[j]})
		}
	}
	s = keep
	for _, l := range candidates {
		if s.path(-1, l[0], l[1]) == 0 {
			s |= bit(l[0], l[1])
		}
	}
	return s
}

// eachSmallTrial is like eachTrial, for trees of any shape on up to 8 brokers that differ in few enough links for the oracle.
func eachSmallTrial(t *testing.T, n int, churn bool, property func(*trial) error) {
	t.Helper()
	for seed := range tasktest.Seeds(n) {
		c := &trial{Rand: rand.New(rand.NewPCG(seed, 8))}
		size, changes := 8-c.IntN(3), 1+c.IntN(3)
		before, after := c.Perm(size), c.Perm(size)
		if churn {
			before, changes = slices.DeleteFunc(before, func(b int) bool { return b == 0 && seed%3 != 0 }), c.IntN(2)
			after = slices.DeleteFunc(after, func(b int) bool { return b == 1 && seed%3 != 1 })
		}
		start, keep := randomTree(c.Rand, before, 0), linkSet(0)
		for _, a := range after {
			for _, b := range start.neighbours(a) {
				if slices.Contains(after, b) {
					keep |= bit(a, b)
				}
			}
		}
		for range changes {
			a := after[c.IntN(len(after))]
			for _, b := range keep.neighbours(a)[:min(len(keep.neighbours(a)), 1)] {
				keep &^= bit(a, b)
			}
		}
		c.current, c.goal = topologyOf(t, start), topologyOf(t, randomTree(c.Rand, after, keep))
		c.drawRules()
		if err := property(c); err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, c)
		}
	}
}

func (c *trial) drawRules() {
	o := &c.options
	o.Planner.Threads = 1
	o.Operations = [][]itt.Operation{nil, nil, nil, nil, {itt.Move}, {itt.Shift, itt.Move}, {itt.Shift, itt.Exchange}}[c.IntN(7)]
	o.ExclusiveBrokers = c.IntN(4) == 0
	if c.IntN(4) == 0 {
		for b := range 8 {
			o.MaxDegree = max(o.MaxDegree, len(setOf(c.current).neighbours(b))+1, len(setOf(c.goal).neighbours(b))+1)
		}
	}
	if c.IntN(3) == 0 {
		o.Costs = &itt.Costs{Brokers: map[string]float64{}, Links: map[[2]string]float64{}}
		for i, a := range c.current.Brokers {
			o.Costs.Brokers[a] = float64(c.IntN(4)) / 2
			for _, b := range c.goal.Brokers[:min(i, len(c.goal.Brokers))] {
				if a != b {
					o.Costs.Links[edge(a, b)] = float64(c.IntN(3))
				}
			}
		}
	}
}

func TestBoundsFromTheTreesHoldUnderEachOption(t *testing.T) {
	t.Parallel()
	for _, churn := range []bool{false, true} {
		tight := 0
		eachSmallTrial(t, map[bool]int{false: 200, true: 40}[churn], churn, func(c *trial) error {
			ended, cancel := context.WithCancel(t.Context())
			cancel()
			r, err := itt.Solve(ended, c.current, c.goal, c.options)
			if err != nil {
				return err
			}
			brute := oracle{setOf(c.goal), c.options.Rules}
			steps, _, solvable := brute.optimum(setOf(c.current), false)
			_, millionths, _ := brute.optimum(setOf(c.current), true)
			if solvable && (r.StepsBound > steps || r.CostBound > millionths/1e6) {
				return fmt.Errorf("the bounds are %d and %v, but %d steps suffice, and so does cost %v", r.StepsBound, r.CostBound, steps, millionths/1e6)
			}
			if steps > 1 && r.StepsBound == steps && r.CostBound == millionths/1e6 {
				tight++
			}
			return nil
		})
		if !churn && tight < 20 {
			t.Errorf("only %d bounds are tight", tight)
		}
	}
}

func TestTheBottleneckNamesItsCause(t *testing.T) {
	t.Parallel()
	parse := func(text string) *itt.Topology {
		tree, err := itt.ParseTopology(pddl.Source{Name: "tree.txt", Text: []byte(text)})
		if err != nil {
			t.Fatal(err)
		}
		return tree
	}
	for _, c := range []struct {
		current, goal string
		exclusive     bool
		want          itt.Bottleneck
		text          string
	}{{
		current: "x a\na b\nb c\nc d\n", goal: "x d\na b\nb c\nc d\n",
		want: itt.Bottleneck{Steps: 3, Cause: itt.LongPath, Links: []itt.ChangedLink{{[2]string{"x", "d"}, true, 4, 3}, {[2]string{"x", "a"}, false, 4, 3}}},
		text: `at least 3 steps: the ends of the new link "x"-"d" are 4 links apart now, and 3 of those never move; likewise "x"-"a"`,
	}, {
		current: "a b\na x\na y\na z\n", goal: "a b\nb x\nb y\nb z\n", exclusive: true,
		want: itt.Bottleneck{Steps: 3, Cause: itt.BusyBroker, Links: []itt.ChangedLink{}, Broker: "a"},
		text: `at least 3 steps: as many actions name the broker "a", and no two may share it`,
	}, {
		current: "a b\nb c\nc d\n", goal: "b d\nd a\na c\n",
		want: itt.Bottleneck{Steps: 3, Cause: itt.Interference, Links: []itt.ChangedLink{
			{[2]string{"a", "d"}, true, 3, 0}, {[2]string{"a", "c"}, true, 2, 0}, {[2]string{"b", "d"}, true, 2, 0},
		}},
		text: `at least 3 steps: no fewer let these new links all come about: "a"-"d", "a"-"c", "b"-"d"`,
	}} {
		var got itt.Bottleneck
		_, err := itt.Solve(t.Context(), parse(c.current), parse(c.goal), itt.Options{
			Rules: itt.Rules{ExclusiveBrokers: c.exclusive}, Planner: planner.Options{Threads: 1}, OnBottleneck: func(b itt.Bottleneck) { got = b },
		})
		if err != nil || !reflect.DeepEqual(got, c.want) || got.String() != c.text {
			t.Errorf("got %#v, %v\n%s", got, err, got)
		}
	}
}
