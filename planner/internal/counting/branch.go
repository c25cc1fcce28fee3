package counting

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// typicalTight is in about how many binding cuts an operator is. A sum whose operators are in more moves the bound more.
const typicalTight = 5

// The ways to round a sum.
const (
	down = iota
	up
)

// brancher chooses a sum of counts to make whole, by pseudocosts (Achterberg, Koch and Martin, ORL 2005). One operator can
// mostly be traded for a like one, so the sums also are of all that change a variable, and of all that set it to a value.
type brancher struct {
	members csr.Lists // for each sum, its operators
	sums    csr.Lists // for each operator
	tallies []tally   // for each sum, 0 between calls
	gains   [][2]mean // for each sum and way: the rise in cost for each unit of rounding
	overall [2]mean
}

type tally struct{ total, tight float64 }

type mean struct{ sum, count float64 }

// branching is one way of rounding a sum, in a count of some cost.
type branching struct {
	sum, way       int32
	distance, cost float64
}

func newBrancher(t *finite.Task) *brancher {
	values, singles := int32(len(t.Variables)), int32(len(t.Variables)+t.Values())
	each := func(visit func(sum, operator int32)) {
		for o := range int32(len(t.Operators)) {
			for _, e := range t.Operators[o].Effects {
				visit(e.Var, o)
				visit(values+t.Index(e), o)
			}
			visit(singles+o, o)
		}
	}
	sums := int(singles) + len(t.Operators)
	return &brancher{
		members: csr.Build(sums, each), tallies: make([]tally, sums), gains: make([][2]mean, sums),
		sums: csr.Build(len(t.Operators), func(add func(key, item int32)) { each(func(sum, o int32) { add(o, sum) }) }),
	}
}

// choose returns the most promising fractional sum, and its value. tight has for each operator the number of binding cuts that it is in.
func (b *brancher) choose(count linear.Point, tight []int32) (best int32, total float64) {
	var touched []int32
	for _, o := range count.Support {
		for _, sum := range b.sums.Of(o) {
			t := &b.tallies[sum]
			if t.total == 0 {
				touched = append(touched, sum)
			}
			t.total += count.Values[o]
			t.tight += count.Values[o] * float64(tight[o])
		}
	}
	bestScore := -1.0
	for _, sum := range touched {
		x, weight := b.tallies[sum].total, (b.tallies[sum].tight/b.tallies[sum].total+0.25)/typicalTight
		b.tallies[sum] = tally{}
		score := b.expected(sum, down, weight) * (x - math.Floor(x)) * b.expected(sum, up, weight) * (math.Ceil(x) - x)
		if isFractional(x) && score > bestScore {
			best, total, bestScore = sum, x, score
		}
	}
	return best, total
}

// expected is the mean gain of a sum so far. The first guess is that of all sums, times a weight.
func (b *brancher) expected(sum, way int32, weight float64) float64 {
	guess := weight * (b.overall[way].sum + 0.01) / (b.overall[way].count + 1)
	own := b.gains[sum][way]
	return (own.sum + guess/2) / (own.count + 0.5)
}

// judge notes what a branching has gained. It may be nil.
func (b *brancher) judge(made *branching, after linear.Solution) {
	if made == nil {
		return
	}
	cost := after.Cost
	if after.Values == nil {
		cost = min(float64(after.Bound), 1.1*made.cost+1)
	}
	gain := max(cost-made.cost, 0) / max(made.distance, 0.1)
	for _, m := range []*mean{&b.gains[made.sum][made.way], &b.overall[made.way]} {
		m.sum, m.count = m.sum+gain, m.count+1
	}
}

// branch splits a node on a fractional sum. Rounding up comes first, as that leads to a whole count sooner.
func (p *prover) branch(ctx context.Context, n *node, count linear.Solution) {
	sum, total := p.brancher.choose(count.Point, p.program.Tight(ctx))
	work.Of(ctx).Spend(work.Units(200 * len(count.Support)))
	more := linear.AtLeast(p.brancher.members.Of(sum), int64(math.Ceil(total)))
	p.treeBytes += 8 * int64(len(more.Vars))
	child := func(row *linear.Row, way int32, distance float64) {
		p.push(&node{assumed: append(slices.Clip(n.assumed), row), bound: n.bound, failures: n.failures, origin: &branching{sum, way, distance, count.Cost}})
	}
	child(more.Not(), down, total-math.Floor(total))
	child(more, up, math.Ceil(total)-total)
}
