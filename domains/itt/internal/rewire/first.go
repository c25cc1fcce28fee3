package rewire

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// briskSteps, for each bit of the number of brokers, is what a descent may take before a detour is tried.
	briskSteps = 5
	// detourSteps is what the detour may take in turn.
	detourSteps = 20
)

// firstTaste is the taste of the first descent.
var firstTaste = Taste{Thrift: 0.1, Inward: 0.1, Impatience: 0.01}

// The reasons for which [First] finds no plan.
var (
	ErrStuck    = errors.New("the descent found no plan")
	ErrTooLarge = errors.New("the plan is too large")
)

// First returns a plan, if the descent finds one in the given number of tries.
// It may take only so many bytes, up to when it is written.
func First(ctx context.Context, p *Problem, seed uint64, tries int, bytes int64) (Plan, error) {
	if bytes < 0 {
		return nil, ErrTooLarge
	}
	d, taste := NewDescender(p), firstTaste
	d.room = bytes
	if d.restricted() {
		taste.Impatience *= 4 // a path that is held up must get its way sooner
	}
	for try := range uint64(tries) {
		taste.Seed = seed + try
		plan, ok := d.descendOrDetour(ctx, taste)
		switch {
		case ok:
			return p.Compact(plan), nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case d.bytes > d.room:
			return nil, ErrTooLarge
		}
		taste.Noise = 1
	}
	return nil, ErrStuck
}

// bytesOf is about the most that a step takes, in all the forms that a plan has on its way to the user.
func bytesOf(step []Action) (bytes int64) {
	const perStep, perAction, perBrokerOnPath = 100, 260, 5
	for i := range step {
		bytes += perAction + perBrokerOnPath*int64(len(step[i].Path))
	}
	return perStep + bytes
}

// descendOrDetour returns the shorter of the two plans, unless the descent is brisk.
func (d *Descender) descendOrDetour(ctx context.Context, taste Taste) (Plan, bool) {
	if d.restricted() || d.Exclusive || d.Allows(Exchange) {
		return d.Descend(ctx, taste, math.MaxInt32)
	}
	size := bits.Len(uint(d.N))
	if plan, ok := d.Descend(ctx, taste, briskSteps*size); ok {
		return plan, true
	}
	detour, found := d.byWayOfStar(ctx, taste, detourSteps*size)
	limit := math.MaxInt32
	if found {
		limit = len(detour)
	}
	if plan, ok := d.resume(ctx, limit); ok {
		return plan, true
	}
	return detour, found
}

// byWayOfStar looks for a plan of at most limit steps that first gathers all removable links at one broker.
//
// A descent is quick to gather links, since their paths agree, and slow to spread them, since
// a shift then lengthens as many paths as it shortens. So the second half is a descent from the goal, run backwards.
func (d *Descender) byWayOfStar(ctx context.Context, taste Taste, limit int) (Plan, bool) {
	gathering, star, ok := d.gather(ctx, limit)
	if !ok {
		return nil, false
	}
	back := &Problem{N: d.N, Start: d.Goal, Goal: star, Ops: Shift}
	back.Allowed = func(brokers []int32) bool { return !d.goal.has(Between(brokers[0], brokers[2])) } // run backwards, it would remove that
	spreader := NewDescender(back)
	spreader.room = d.room
	for _, step := range gathering {
		spreader.room -= bytesOf(step)
	}
	spreading, ok := spreader.Descend(ctx, taste, limit-len(gathering))
	if !ok {
		return nil, false
	}
	spreading.reverse()
	return d.Compact(append(gathering, spreading...)), true
}

// gather moves the upper end of each removable link to the broker with the most links, by
// pointer jumping. A link that becomes one of the goal stays. It returns the plan and its last tree.
func (d *Descender) gather(ctx context.Context, limit int) (plan Plan, links []Link, ok bool) {
	t := treeOf(d.N, d.Start)
	parent, order := t.parent, t.topDownFrom(int32(slices.Index(t.degree, slices.Max(t.degree))))
	for room := d.room; len(plan) < limit && room >= 0 && ctx.Err() == nil; {
		work.Of(ctx).Spend(brokerWork * work.Units(d.N))
		var step []Action
		jumps := make([]bool, d.N)
		for _, b := range order {
			if up := parent[b]; parent[up] != up && !jumps[up] && !d.goal.has(Between(b, up)) {
				step, jumps[b], parent[b] = append(step, Action{Op: Shift, I: b, J: up, K: parent[up]}), true, parent[up]
			}
		}
		if len(step) == 0 {
			for _, b := range order {
				links = append(links, Between(b, parent[b]))
			}
			return plan, links, true
		}
		plan, room = append(plan, step), room-bytesOf(step)
	}
	return nil, nil, false
}

// topDownFrom makes a broker the root of its part, in the parents only, and returns all children, each after its parent.
func (t *tree) topDownFrom(root int32) []int32 {
	turned, isTurned := []int32{root}, make([]bool, len(t.parent))
	for b := root; t.parent[b] != b; b = t.parent[b] {
		turned = append(turned, t.parent[b])
	}
	for i, b := range turned {
		t.parent[b], isTurned[b] = turned[max(i-1, 0)], true
	}
	order := turned[1:]
	for _, b := range slices.Backward(t.order) {
		if !isTurned[b] {
			order = append(order, b)
		}
	}
	return order
}
