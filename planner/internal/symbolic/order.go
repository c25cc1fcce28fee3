package symbolic

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

const (
	orderRestarts = 12
	// orderWork is what the restarts may take. The first may take ten times as much.
	orderWork = 15 * work.Millisecond
)

// causalGraph lists for each variable those that it depends on or that depend on it. It is nil if memory is refused.
func causalGraph(ctx context.Context, t *finite.Task) [][]int32 {
	related := make([]bitset.Set, len(t.Variables))
	bytes := int64(len(related) * len(related) / 8)
	if granted := work.Of(ctx).Hold(bytes); !granted {
		return nil
	}
	for v := range related {
		related[v] = bitset.New(len(related))
	}
	relate := func(effect int32, others []int32) {
		work.Of(ctx).Spend(work.Units(20 + 4*len(others)))
		for _, v := range others {
			if v != effect {
				related[v].Add(effect)
				related[effect].Add(v)
			}
		}
	}
	var touched []int32
	for i := 0; i < len(t.Operators) && ctx.Err() == nil; i++ {
		op := &t.Operators[i]
		touched = appendSupport(touched[:0], t, op.Derived)
		for _, a := range slices.Concat(op.Pre, op.Effects) {
			touched = append(touched, a.Var)
		}
		for _, e := range op.Effects {
			relate(e.Var, touched)
		}
		for _, e := range op.Conditional {
			relate(e.Then.Var, appendSupport(touched, t, e.When))
		}
	}
	for _, neighbours := range related {
		bytes += 8 * int64(neighbours.Count())
	}
	if granted := work.Of(ctx).Hold(bytes); !granted {
		return nil
	}
	graph := make([][]int32, len(related))
	for v := range graph {
		graph[v] = slices.Collect(related[v].All())
	}
	return graph
}

// appendSupport adds the variables on which some literals rest.
func appendSupport(variables []int32, t *finite.Task, literals []grounding.Literal) []int32 {
	if slices.ContainsFunc(literals, t.Ground.Derived) {
		literals = t.Ground.Support(literals)
	}
	for _, l := range literals {
		if a, exists := t.Of(l.Fact()); exists {
			variables = append(variables, a.Var)
		}
	}
	return variables
}

// order gives each variable a place, so that the sum of the squared distances between
// neighbours in the causal graph is small (Kissmann and Edelkamp, AAAI 2011).
func order(ctx context.Context, graph [][]int32, random *rand.Rand) (best []int) {
	ctx, spent := work.Count(ctx)
	place, least := make([]int, len(graph)), 0
	for v := range place {
		place[v] = v
	}
	for restart := 0; restart == 0 || restart < orderRestarts && *spent < orderWork; restart++ {
		limited, cancel := work.Limit(ctx, 10*orderWork)
		descend(limited, graph, place)
		cancel()
		if sum := spread(graph, place); best == nil || sum < least {
			best, least = slices.Clone(place), sum
		}
		place = random.Perm(len(graph))
	}
	return best
}

func spread(graph [][]int32, place []int) (sum int) {
	for v, neighbours := range graph {
		for _, w := range neighbours {
			sum += (place[v] - place[w]) * (place[v] - place[w])
		}
	}
	return sum
}

// descend swaps two variables for as long as that lowers the spread.
func descend(ctx context.Context, graph [][]int32, place []int) {
	meter := work.Of(ctx)
	// pull is the sum of the places of a variable's neighbours. With it a swap is judged in constant time.
	pull, adjacent := make([]int, len(graph)), make([]int, len(graph))
	shift := func(v, by int) {
		for _, w := range graph[v] {
			pull[w] += by
		}
	}
	for v := range graph {
		shift(v, place[v])
	}
	for improved := true; improved; {
		improved = false
		for v := 0; v < len(graph) && ctx.Err() == nil; v++ {
			clear(adjacent)
			for _, w := range graph[v] {
				adjacent[w] = 1
			}
			steps := 3 * len(graph)
			for w := range v {
				p, q := place[v], place[w]
				change := (len(graph[v])-len(graph[w]))*(q*q-p*p) - 2*(q-p)*(pull[v]-pull[w]) + 2*adjacent[w]*(q-p)*(q-p)
				if change < 0 {
					shift(v, q-p)
					shift(w, p-q)
					place[v], place[w], improved = q, p, true
					steps += len(graph[v]) + len(graph[w])
				}
			}
			meter.Spend(work.Units(steps))
		}
	}
}
