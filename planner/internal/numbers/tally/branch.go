package tally

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

// At most so many trials of ways to split a node are made for it, with one part in trialShare of the work.
const trials, trialShare = 6, 2

// split is a way to split a node: on a choice or, if that is nil, on a variable.
type split struct {
	subject
	value float64 // of the variable
	cost  float64 // of the node's solution
}

type subject struct {
	choice   *rows.Claim
	variable int32
}

// ways returns a claim for each child. A nil one has what those before it have not.
func (s split) ways() []*rows.Claim {
	if s.choice != nil {
		return s.choice.Ways()
	}
	return []*rows.Claim{rows.Meets(linear.AtLeast([]int32{s.variable}, int64(math.Ceil(s.value))).Not()), nil}
}

// distance is how far the solution is from the first child (side 0), or from the others (side 1).
func (s split) distance(side int) float64 {
	if s.choice != nil {
		return 1
	}
	return max(math.Abs(math.Floor(s.value)+float64(side)-s.value), 0.05)
}

// splits returns the ways to split a node so that no child has its solution. There are none if that is whole and breaks no choice.
func (p *prover) splits(ctx context.Context, n *node, solution linear.Solution) (splits []split) {
	spent := work.Units(0)
	for _, choice := range slices.Concat(p.model.Suspects(solution.Point), p.model.Choices, p.learnt, n.Choices) {
		if choice != nil {
			spent += choice.Size
		}
		if !choice.Holds(solution.Values) {
			splits = append(splits, split{subject{choice: choice}, 0, solution.Cost})
		}
	}
	for _, v := range p.model.Counts(solution.Point).Support {
		if x := solution.Values[v]; isFractional(x) {
			splits = append(splits, split{subject{variable: v}, x, solution.Cost})
		}
	}
	for _, v := range solution.Support { // a total is the last resort
		if x := solution.Values[v]; len(splits) == 0 && isFractional(x) {
			splits = append(splits, split{subject{variable: v}, x, solution.Cost})
		}
	}
	work.Of(ctx).Spend(spent + work.Units(500*len(splits)))
	return splits
}

// branch returns the children of the split that promises to raise their costs most, the cheaper last. It goes by what each
// has gained before, and tries out some that are new: reliability branching (Achterberg, Koch and Martin, ORL 2005).
func (p *prover) branch(ctx context.Context, n *node, splits []split) ([]*node, error) {
	byPromise := func(a, b split) int { return cmp.Compare(p.history.promise(b), p.history.promise(a)) }
	slices.SortStableFunc(splits, byPromise)
	for _, s := range splits[:min(len(splits), trials)] {
		before := *p.spent
		if len(splits) == 1 || p.history.gains[s.subject] != nil || trialShare*p.tried > before {
			continue
		}
		children := n.branches(s)
		for _, child := range children[:min(len(children), 2)] {
			p.program.Assume(ctx, child.Rows)
			solution, err := p.program.Solve(ctx, p.below)
			if err != nil || ctx.Err() != nil {
				return nil, err
			}
			p.history.judge(child.origin, solution)
		}
		p.tried += *p.spent - before
	}
	best := slices.MinFunc(splits, byPromise)
	children := n.branches(best)
	if p.history.expected(best, 0) < p.history.expected(best, 1) {
		slices.Reverse(children)
	}
	return children, nil
}

func (n *node) branches(s split) []*node {
	children := n.children(s.ways()...)
	for way, child := range children {
		child.origin = &branching{s, min(way, 1)}
	}
	return children
}

// branching is a split, and the side of it that a child is on.
type branching struct {
	split
	side int
}

// history has pseudocosts: the mean rise in cost on each side of a split, for each unit of distance.
type history struct {
	gains              map[subject]*[2]mean
	choices, variables [2]mean // of all of each kind
}

type mean struct{ sum, weight float64 }

func (h *history) ofKind(s subject) *[2]mean {
	if s.choice != nil {
		return &h.choices
	}
	return &h.variables
}

// expected is the gain on one side of a split. For a new one, it goes by all of its kind.
func (h *history) expected(s split, side int) float64 {
	all := h.ofKind(s.subject)[side]
	guess := (all.sum + 1) / (all.weight + 1)
	if own := h.gains[s.subject]; own != nil {
		guess = (own[side].sum + guess/20) / (own[side].weight + 0.05)
	}
	return s.distance(side) * guess
}

func (h *history) promise(s split) float64 { return h.expected(s, 0) * h.expected(s, 1) }

// judge notes what a branching has gained. It may be nil.
func (h *history) judge(b *branching, after linear.Solution) {
	if b == nil {
		return
	}
	cost := after.Cost
	if after.Values == nil {
		cost = min(float64(after.Bound), 1.1*b.cost+1)
	}
	if h.gains[b.subject] == nil {
		h.gains[b.subject] = &[2]mean{}
	}
	gain := max(cost-b.cost, 0) / b.distance(b.side)
	for _, m := range []*mean{&h.gains[b.subject][b.side], &h.ofKind(b.subject)[b.side]} {
		m.sum, m.weight = m.sum+gain, m.weight+1
	}
}
