package tally

import (
	"math"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

// history chooses what to branch on, by what that has gained before: pseudocosts (Achterberg, Koch and Martin, ORL 2005).
type history struct {
	gains map[subject]*[2]mean
	// overall is for choices and then for counts.
	overall [2][2]mean
}

// subject is a choice or, if that is nil, a count.
type subject struct {
	choice *rows.Claim
	count  int32
}

type mean struct{ sum, weight float64 }

// candidate is a way to split a node. Gains are kept for its first child and for all others, as they would be at the distance 1.
type candidate struct {
	subject
	distances [2]float64
	ways      []*rows.Claim
}

// branching is one child of a candidate, for a solution of some cost.
type branching struct {
	candidate
	way  int
	cost float64
}

// choose returns the most promising of some broken claims and of the fractional counts.
func (h *history) choose(broken []*rows.Claim, counts linear.Point) (best candidate, found bool) {
	bestScore := -1.0
	consider := func(c candidate) {
		if score := h.expected(c, 0) * h.expected(c, 1); score > bestScore {
			best, bestScore = c, score
		}
	}
	for _, choice := range broken {
		consider(candidate{subject{choice: choice}, [2]float64{1, 1}, choice.Ways()})
	}
	for _, v := range counts.Support {
		if x := counts.Values[v]; isFractional(x) {
			consider(candidate{subject{count: v}, [2]float64{x - math.Floor(x), math.Ceil(x) - x}, nil})
		}
	}
	if bestScore >= 0 && best.choice == nil {
		more := linear.AtLeast([]int32{best.count}, int64(math.Ceil(counts.Values[best.count])))
		best.ways = []*rows.Claim{rows.Meets(more.Not()), nil} // the second child has what the first has not
	}
	return best, bestScore >= 0
}

func (h *history) ofKind(s subject) *[2]mean {
	if s.choice != nil {
		return &h.overall[0]
	}
	return &h.overall[1]
}

// expected is the mean gain of a child so far. The first guess is that of all of its kind.
func (h *history) expected(c candidate, side int) float64 {
	all, own := h.ofKind(c.subject)[side], mean{}
	if gains := h.gains[c.subject]; gains != nil {
		own = gains[side]
	}
	guess := (all.sum + 1) / (all.weight + 1)
	return c.distances[side] * (own.sum + guess/4) / (own.weight + 0.25)
}

// judge notes what a branching has gained. It may be nil.
func (h *history) judge(b *branching, after linear.Solution) {
	if b == nil {
		return
	}
	cost, side := after.Cost, min(b.way, 1)
	if after.Values == nil {
		cost = min(float64(after.Bound), 1.1*b.cost+1)
	}
	if h.gains == nil {
		h.gains = map[subject]*[2]mean{}
	}
	if h.gains[b.subject] == nil {
		h.gains[b.subject] = &[2]mean{}
	}
	gain := max(cost-b.cost, 0) / max(b.distances[side], 0.1)
	for _, m := range []*mean{&h.gains[b.subject][side], &h.ofKind(b.subject)[side]} {
		m.sum, m.weight = m.sum+gain, m.weight+1
	}
}
