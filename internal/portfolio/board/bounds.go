package board

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/ipplan/ipplan/pddl"
)

const (
	// anyLength is the horizon of a bound that holds for all plans.
	anyLength = math.MaxInt
	// fullGain is the part of the gap that a bound must close to count as much as a better plan.
	fullGain = 0.25

	// A search over large costs can raise its bound millions of times. After keptRises, a rise
	// replaces the same author's last one until the run is a fiftieth older than when that was first noted.
	keptRises = 200
)

type costBound struct {
	cost pddl.Cost
	by   Author
}

// Refute records that no plan has at most that many steps.
func (b *Board) Refute(by Author, horizon int) {
	b.post(func() {
		k := b.Now()
		if horizon < k.StepsBound {
			return
		}
		if k.Best != nil && !b.rules.ByCost {
			by.Gains.add(gain(float64(horizon+1-k.StepsBound), float64(k.Best.Steps-k.StepsBound)))
		}
		k.StepsBound = horizon + 1
		b.publish(k)
		message := fmt.Sprintf("at least %d steps", k.StepsBound)
		if k.StepsBound == 1 {
			message = "at least 1 step"
		}
		b.recordRise(by, message)
	})
}

// BoundCost records that no plan at all costs less.
func (b *Board) BoundCost(by Author, cost pddl.Cost) { b.BoundCostWithin(by, anyLength, cost) }

// BoundCostWithin records that no plan of at most that many steps costs less.
func (b *Board) BoundCostWithin(by Author, horizon int, cost pddl.Cost) {
	b.post(func() {
		by.Gains.noteBound(cost)
		if cost <= b.costBounds[horizon].cost {
			return
		}
		b.costBounds[horizon] = costBound{cost, by}
		k := b.Now()
		before := k.CostBound
		k.CostBound = b.answerBound(k).cost
		b.publish(k)
		if k.CostBound > before {
			if k.Best != nil {
				by.Gains.add(gain(float64(k.CostBound-before), float64(k.Best.Cost-before)))
			}
			b.recordRise(by, b.describeCostBound())
		}
	})
}

// CostWithin returns the bound that has been recorded for just that horizon.
func (b *Board) CostWithin(horizon int) pddl.Cost {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.costBounds[horizon].cost
}

// gain is what it is worth to close that much of a gap.
func gain(closed, gap float64) float64 { return min(closed/max(gap, 1)/fullGain, 1) }

// costBoundFor returns the highest bound that covers plans of that many steps.
func (b *Board) costBoundFor(steps int) costBound {
	highest, at := costBound{}, 0
	for horizon, bound := range b.costBounds {
		if horizon >= steps && (bound.cost > highest.cost || bound.cost == highest.cost && horizon > at) {
			highest, at = bound, horizon
		}
	}
	return highest
}

// answerBound returns the highest bound on the plans that could still be the answer.
func (b *Board) answerBound(k Known) costBound {
	if k.Best == nil || b.rules.ByCost {
		return b.costBounds[anyLength]
	}
	return b.costBoundFor(k.Best.Steps)
}

// reportedBounds returns those that hold for the whole task, in the user's units.
func (b *Board) reportedBounds() (steps int, cost float64) {
	if b.rules.Pruned {
		return 0, b.rules.CostValue(0)
	}
	k := b.Now()
	cost = b.rules.CostValue(k.CostBound)
	switch {
	case k.Best == nil:
	case k.CostBound < k.Best.Cost:
		// Past 15 digits two costs may round to one number, which would read as a proof.
		cost = min(cost, math.Nextafter(b.costOf(k.Best), math.Inf(-1)))
	case k.Best.Exact != nil:
		cost = b.costOf(k.Best)
	}
	return k.StepsBound, cost
}

func (b *Board) describeCostBound() string {
	_, cost := b.reportedBounds()
	return "cost at least " + strconv.FormatFloat(cost, 'f', -1, 64)
}

// recordRise notes and reports that a bound has risen.
func (b *Board) recordRise(by Author, what string) {
	if b.rules.Pruned {
		return
	}
	rise := Rise{Elapsed: time.Since(b.began), Author: by}
	rise.StepsBound, rise.CostBound = b.reportedBounds()
	rises := b.record.Rises
	if n := len(rises); n > keptRises && rises[n-1].Author.Name == by.Name && rise.Elapsed < b.lastRise+b.lastRise/50 {
		rises[n-1] = rise
		b.report(Event{Rose: true, Author: by})
		return
	}
	b.record.Rises, b.lastRise = append(rises, rise), rise.Elapsed
	b.report(Event{Message: "new bound from " + by.String() + ": " + what, Rose: true, Author: by})
}
