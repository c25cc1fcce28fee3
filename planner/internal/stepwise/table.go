package stepwise

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	never = math.MaxInt32
	// mostDeadlines bounds the numbers of steps that have costs of their own.
	mostDeadlines = 32
)

// table is a pattern database (Edelkamp, ECP 2001) with a cost for each number of steps that are left.
type table struct {
	pattern, strides []int32
	// steps has the fewest steps to the goal for each state, or never.
	steps []int32
	// costs[k] has the least cost to the goal within k steps. The last holds for any number.
	costs [][]int32
}

// solve runs Bellman and Ford's algorithm, each round of which allows one step more. It returns nil if ctx ends.
func (p *projection) solve(ctx context.Context) *table {
	t := &table{pattern: p.pattern, strides: p.strides, steps: make([]int32, p.states)}
	for state := range p.states {
		p.unrank(state)
		if !p.holds(p.goal) {
			t.steps[state] = never
		}
	}
	costs := slices.Clone(t.steps)
	for k := int32(1); ctx.Err() == nil; k++ {
		t.costs = append(t.costs[:min(len(t.costs), mostDeadlines-1)], costs)
		next := slices.Clone(costs)
		for state := range p.states {
			for _, a := range p.arcs[p.first[state]:p.first[state+1]] {
				if rest := costs[a.to]; rest != never {
					next[state] = min(next[state], min(rest, never-1-a.cost)+a.cost)
				}
			}
			if next[state] != never {
				t.steps[state] = min(t.steps[state], k)
			}
		}
		work.Of(ctx).Spend(work.Units(2*len(p.arcs)) + 8*work.Units(p.states))
		if slices.Equal(next, costs) {
			return t
		}
		costs = next
	}
	return nil
}

func (t *table) rank(values []int32) (rank int32) {
	for i, v := range t.pattern {
		rank += values[v] * t.strides[i]
	}
	return rank
}

func (t *table) bytes() int64 { return 4 * int64(len(t.steps)) * int64(1+len(t.costs)) }
