package counting

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// fewCuts is the yield below which a dearer way of finding cuts is tried too.
	fewCuts = 4
	// passes is how hard landmarks are looked for.
	passes = 3
	// maxMerges is the most rows of regions in a round.
	maxMerges = 100
	// inertia is the weight of the earlier counts in their mean, and faint what is dropped from it.
	inertia, faint = 0.6, 0.005
)

// cut adds rows that a count breaks, and reports whether there were any.
func (p *prover) cut(ctx context.Context, count linear.Point, atRoot bool) bool {
	added := p.program.Recall(ctx)
	if atRoot {
		added += p.cutByMean(ctx, count)
	}
	if added == 0 || !atRoot {
		added += p.cutByLandmarks(ctx, count)
	}
	if added < fewCuts || atRoot {
		added += p.add(deepest(p.flows.Merges(count), count))
	}
	if added < fewCuts && p.landmarks.LearnPairs(count.Support) {
		added += p.cutByLandmarks(ctx, count)
	}
	return added > 0
}

func (p *prover) cutByLandmarks(ctx context.Context, count linear.Point) (added int) {
	if !work.Of(ctx).Hold(p.bytes()) {
		return 0
	}
	return p.add(p.landmarks.Find(count, p.program.Allowed, passes))
}

// cutByMean looks for landmarks that the mean of the last counts breaks too. The next count
// cannot dodge those so easily, which saves rounds (Ben-Ameur and Neto, Networks 2007).
func (p *prover) cutByMean(ctx context.Context, count linear.Point) (added int) {
	if p.mean.Values == nil {
		p.mean.Values = slices.Clone(count.Values)
	}
	p.mean.Support = p.mean.Support[:0]
	for o, x := range count.Values {
		p.mean.Values[o] = inertia*p.mean.Values[o] + (1-inertia)*x
		if p.mean.Values[o] < faint {
			p.mean.Values[o] = 0
		} else {
			p.mean.Support = append(p.mean.Support, int32(o))
		}
	}
	work.Of(ctx).Spend(work.Units(2 * len(count.Values)))
	met := func(row *linear.Row) bool { return row.Shortfall(count.Values) < linear.MinShortfall }
	return p.add(slices.DeleteFunc(p.landmarks.Find(p.mean, p.program.Allowed, 1), met))
}

// deepest returns the few cuts that lie furthest from a count. More would slow the solver for little gain.
func deepest(cuts []*linear.Row, count linear.Point) []*linear.Row {
	depth := map[*linear.Row]float64{}
	for _, row := range cuts {
		depth[row] = row.Shortfall(count.Values) / math.Sqrt(float64(len(row.Vars)+1))
	}
	slices.SortStableFunc(cuts, func(a, b *linear.Row) int { return cmp.Compare(depth[b], depth[a]) })
	return cuts[:min(len(cuts), maxMerges)]
}

func (p *prover) add(cuts []*linear.Row) (added int) {
	for _, row := range cuts {
		if p.program.Cut(row) {
			added++
		}
	}
	return added
}
