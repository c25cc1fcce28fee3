package itt_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// trial is a random transformation.
type trial struct {
	*rand.Rand
	current, goal *itt.Topology
	options       itt.Options
}

func (c *trial) String() string {
	var text strings.Builder
	_, _ = c.current.WriteEdgeList(&text), text.WriteByte('\n')
	_ = c.goal.WriteEdgeList(&text)
	return fmt.Sprintf("%s\n%+v\ncosts %v", strings.ReplaceAll(text.String(), "\n", "; "), c.options, c.options.Costs)
}

// eachTrial checks a property on trees of up to size brokers, under random rules.
// With churn, some brokers are in one tree only.
func eachTrial(t *testing.T, n, size int, churn bool, property func(*trial) error) {
	t.Helper()
	for seed := range tasktest.Seeds(n) {
		c := &trial{Rand: rand.New(rand.NewPCG(seed, uint64(size)))}
		w := itt.Workload{
			Size: size - c.IntN(size/2), ChangeRatio: 0.2 + 0.5*c.Float64(), MaxDegree: 3 + c.IntN(2), Balanced: c.IntN(2) == 0, Seed: int64(seed),
		}
		var err error
		if c.current, c.goal, err = itt.Generate(w); err != nil {
			t.Fatal(err)
		}
		o := &c.options
		o.Planner = planner.Options{TimeLimit: 20 * time.Second, Threads: 1 + c.IntN(2), Seed: int64(seed)}
		o.Operations = [][]itt.Operation{nil, nil, nil, {itt.Shift, itt.Move}, {itt.Shift, itt.Exchange}, {itt.Exchange}}[c.IntN(6)]
		if o.ExclusiveBrokers = c.IntN(4) == 0; c.IntN(3) == 0 {
			o.MaxDegree = w.MaxDegree + c.IntN(2)
			if size > 7 { // without room there may be no plan, and only the oracle can tell
				o.MaxDegree = w.MaxDegree + 1
			}
		}
		if c.IntN(3) == 0 {
			link := c.current.Links[c.IntN(len(c.current.Links))]
			o.Costs = &itt.Costs{
				Brokers: map[string]float64{strconv.Itoa(c.IntN(w.Size)): 2.5},
				Links:   map[[2]string]float64{{strconv.Itoa(link[0]), strconv.Itoa(link[1])}: 0.25, {strconv.Itoa(w.Size - 1), "0"}: 4},
			}
			if link[0] == 0 && link[1] == w.Size-1 {
				delete(o.Costs.Links, [2]string{"0", strconv.Itoa(link[1])})
			}
		}
		if churn {
			// Other names make other brokers: the old ones leave, and these join.
			goal := itt.Topology{Brokers: slices.Clone(c.goal.Brokers), Links: c.goal.Links}
			for range 1 + c.IntN(3) {
				goal.Brokers[c.IntN(w.Size)] += "'"
			}
			if c.goal = &goal; c.IntN(2) == 0 {
				c.current, c.goal = c.goal, c.current
			}
			if o.MaxDegree > 0 {
				o.MaxDegree += 2
			}
		}
		if err := property(c); err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, c)
		}
	}
}

// graph is a set of links between named brokers.
type graph map[[2]string]bool

func edge(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func graphOf(t *itt.Topology) graph {
	g := graph{}
	for _, l := range t.Links {
		g[edge(t.Brokers[l[0]], t.Brokers[l[1]])] = true
	}
	return g
}

// apply runs an action, and checks that a tree within the degree limit is left.
func (g graph) apply(call pddl.Call, maxDegree int) error {
	x := call.Args
	needs := map[string][][2]int{"shift": {{0, 1}, {1, 2}}, "move": {{0, 1}, {0, 3}, {1, 2}}, "exchange": {{0, 1}}, "detach": {{0, 1}}}
	for _, l := range needs[call.Name] {
		if !g[edge(x[l[0]], x[l[1]])] {
			return fmt.Errorf("%s lacks a link", call)
		}
	}
	delete(g, edge(x[0], x[1]))
	if l, ok := map[string][2]int{"shift": {0, 2}, "move": {2, 3}, "exchange": {2, 3}, "append": {0, 1}}[call.Name]; ok {
		g[edge(x[l[0]], x[l[1]])] = true
	}
	if _, err := itt.NewTopology("", slices.Collect(maps.Keys(g))); err != nil && len(g) > 0 {
		return fmt.Errorf("after %s: %w", call, err)
	}
	degrees := map[string]int{}
	for l := range g {
		for _, b := range l {
			if degrees[b]++; maxDegree > 0 && degrees[b] > maxDegree {
				return fmt.Errorf("after %s, broker %s has too many links", call, b)
			}
		}
	}
	return nil
}

// replay runs a plan with its steps in random orders, and checks the rules without Validate.
func (c *trial) replay(plan *pddl.Plan) error {
	allowed := append([]itt.Operation{"append", "detach"}, c.options.Operations...)
	if len(c.options.Operations) == 0 {
		allowed = append(allowed, itt.Shift)
	}
	for range 6 {
		g := graphOf(c.current)
		for _, step := range plan.Steps {
			users := map[string]int{}
			for _, i := range c.Perm(len(step)) {
				if !slices.Contains(allowed, itt.Operation(step[i].Name)) {
					return fmt.Errorf("%s is not allowed", step[i])
				}
				for _, b := range step[i].Args {
					if other, used := users[b]; used && other != i && c.options.ExclusiveBrokers {
						return fmt.Errorf("%s shares a broker", step[i])
					}
					users[b] = i
				}
				if err := g.apply(step[i], c.options.MaxDegree); err != nil {
					return err
				}
			}
		}
		if !maps.Equal(g, graphOf(c.goal)) {
			return errors.New("the goal is not reached")
		}
	}
	return nil
}

func TestOptimaEqualBruteForce(t *testing.T) {
	t.Parallel()
	eachTrial(t, 80, 7, false, (*trial).equalsBruteForce)
}

func TestOptimaWithCostsOfEverySize(t *testing.T) {
	t.Parallel()
	eachTrial(t, 40, 6, false, func(c *trial) error {
		prices, costs := tasktest.NewPrices(c.Rand, 1e12), &itt.Costs{Brokers: map[string]float64{}, Links: map[[2]string]float64{}}
		price := func() float64 { return float64(prices.Of(c.Int64N(6))) / 1e6 }
		for i, a := range c.current.Brokers {
			costs.Brokers[a] = price()
			for _, b := range c.current.Brokers[:i] {
				costs.Links[edge(a, b)] = price()
			}
		}
		c.options.Costs = costs
		return c.equalsBruteForce()
	})
}

func (c *trial) equalsBruteForce() error {
	o := &c.options.Planner
	o.Objective, o.IPOnly = []planner.Objective{planner.Steps, planner.Steps, planner.Cost}[c.IntN(3)], c.IntN(3) == 0
	steps, millionths, solvable := oracle{setOf(c.goal), c.options.Rules}.optimum(setOf(c.current), o.Objective == planner.Cost)
	cost := millionths / 1e6
	if !solvable {
		o.MaxHorizon = 4
	}
	r, err := itt.Solve(context.Background(), c.current, c.goal, c.options)
	// Exchanges are offered along some paths only, so their optimum may be pruned.
	exact := !slices.Contains(c.options.Operations, itt.Exchange)
	switch {
	case err != nil:
		return err
	case r.Plan == nil && (!solvable || !exact && r.Status != planner.Unsolvable):
		return nil
	case r.Plan == nil || !solvable:
		return fmt.Errorf("solvable is %v, but the status is %s: %s", solvable, r.Status, r.Reason)
	case exact && r.Status != planner.Optimal:
		return fmt.Errorf("the status is %s", r.Status)
	case o.Objective == planner.Steps && r.StepsBound > steps:
		return fmt.Errorf("the bound is %d steps, but %d suffice", r.StepsBound, steps)
	case r.CostBound > cost && (o.Objective == planner.Cost || len(r.Plan.Steps) >= steps):
		return fmt.Errorf("the bound on cost is %v, but %v suffices", r.CostBound, cost)
	case r.Status == planner.Optimal && (r.Cost != cost || o.Objective == planner.Steps && len(r.Plan.Steps) != steps):
		return fmt.Errorf("the optimum has %d steps and cost %v, not %v at %v", steps, cost, r.Plan, r.Cost)
	}
	return c.replay(r.Plan)
}

func TestFirstPlansKeepATree(t *testing.T) {
	t.Parallel()
	for _, churn := range []bool{false, true} {
		eachTrial(t, 40, 30, churn, func(c *trial) error {
			c.options.Planner.First = true
			r, err := itt.Solve(t.Context(), c.current, c.goal, c.options)
			if err != nil || r.Plan == nil {
				return cmp.Or(err, errors.New("no plan"))
			}
			return c.replay(r.Plan)
		})
	}
}

func TestBestPlansWithChurnKeepATree(t *testing.T) {
	t.Parallel()
	eachTrial(t, 20, 5, true, func(c *trial) error {
		c.options.Planner.TimeLimit = 500 * time.Millisecond
		c.options.MaxDegree = 0
		r, err := itt.Solve(t.Context(), c.current, c.goal, c.options)
		if err != nil || r.Plan == nil {
			return err
		}
		return c.replay(r.Plan)
	})
}

func TestBestFirstKeepsATree(t *testing.T) {
	t.Parallel()
	eachTrial(t, 40, 20, false, func(c *trial) error {
		c.options.Operations, c.options.Planner.First = nil, true
		r, err := itt.BestFirst(t.Context(), c.current, c.goal, c.options)
		if err != nil || r.Plan == nil || r.Plan.Actions() != len(r.Plan.Steps) {
			return cmp.Or(err, errors.New("no plan of one shift a step"))
		}
		return c.replay(r.Plan)
	})
}

// Whatever Validate accepts of a damaged plan must still be safe.
func TestValidateAcceptsOnlySafePlans(t *testing.T) {
	t.Parallel()
	eachTrial(t, 40, 10, true, func(c *trial) error {
		c.options.Planner.First, c.options.Operations = true, []itt.Operation{itt.Shift, itt.Move, itt.Exchange}[:1+c.IntN(3)]
		r, err := itt.Solve(t.Context(), c.current, c.goal, c.options)
		if err != nil || r.Plan == nil {
			return cmp.Or(err, errors.New("no plan"))
		}
		for range 50 {
			steps := slices.Clone(r.Plan.Steps)
			from, to := c.IntN(len(steps)), c.IntN(len(steps))
			call := steps[from][0]
			if steps[from] = steps[from][1:]; c.IntN(2) == 0 {
				call.Args = slices.Clone(call.Args)
				call.Args[c.IntN(len(call.Args))] = c.goal.Brokers[c.IntN(len(c.goal.Brokers))]
			}
			steps[to] = append(slices.Clone(steps[to]), call)
			if _, err := itt.Validate(c.current, c.goal, &pddl.Plan{Steps: steps}, c.options.Rules); err == nil {
				if err := c.replay(&pddl.Plan{Steps: steps}); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
