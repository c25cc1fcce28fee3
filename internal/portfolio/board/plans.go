package board

import (
	"cmp"
	"math/big"
	"time"

	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// Plan is a plan with its measures. It does not change once posted, except that Text is filled in.
type Plan struct {
	Steps, Actions int
	Cost           pddl.Cost
	// Exact, if set, is the cost in the user's units. Cost is then that, rounded up.
	Exact *big.Rat
	// Text is the plan as the user gets it, and has been replayed.
	Text *pddl.Plan
	// Replay makes Text where that is nil. If it takes long, the board calls it for only some plans, and the last.
	Replay func() (*pddl.Plan, error)
	// Given marks a plan of the user's, which may have actions that pruning hides from the workers.
	Given bool
	// Data is the plan as the domain's workers have it.
	Data any
}

// Compare orders two plans by the objective, the better first.
func (b *Board) Compare(x, y *Plan) int {
	bySteps, byCost := cmp.Compare(x.Steps, y.Steps), cmp.Compare(x.Cost, y.Cost)
	if x.Exact != nil && y.Exact != nil {
		byCost = x.Exact.Cmp(y.Exact)
	}
	if b.rules.ByCost {
		return cmp.Or(byCost, bySteps)
	}
	return cmp.Or(bySteps, byCost)
}

// costOf returns that of a plan in the user's units.
func (b *Board) costOf(p *Plan) float64 {
	if p.Exact != nil {
		return rational.Float(p.Exact)
	}
	return b.rules.CostValue(p.Cost)
}

// Wants reports whether a plan of those measures would be the new best.
func (b *Board) Wants(p *Plan) bool {
	if limit := b.rules.MaxSteps; limit > 0 && p.Steps > limit {
		return false
	}
	best := b.Now().Best
	return best == nil || b.Compare(p, best) < 0
}

// tieGain is what a plan is worth under the objective cost, if it is better but no cheaper.
const tieGain = 0.1

// Offer posts a plan if it is the best so far, and reports whether it was.
func (b *Board) Offer(by Author, p *Plan) (accepted bool) {
	b.post(func() {
		accepted = b.Wants(p)
		if !accepted {
			return
		}
		if best := b.Now().Best; b.rules.ByCost && best != nil && p.Cost == best.Cost {
			by.Gains.add(tieGain)
		} else {
			by.Gains.add(1)
		}
		b.record.Improvements = append(b.record.Improvements,
			Improvement{time.Since(b.began), by, p.Steps, p.Actions, b.costOf(p)})
		k := b.Now()
		k.Best = p
		show := time.Now().After(b.quiet)
		if show {
			if err := b.show(p); err != nil {
				b.end(err)
				return
			}
		} else {
			b.showLater()
		}
		// A shorter plan brings the bounds for its horizon into play.
		bound := b.answerBound(k)
		rose := bound.cost > k.CostBound
		k.CostBound = bound.cost
		b.publish(k)
		if show {
			b.reportPlan()
		}
		if rose {
			b.recordRise(bound.by, b.describeCostBound())
		}
	})
	return accepted
}

func (b *Board) reportPlan() {
	by := b.record.Improvements[len(b.record.Improvements)-1].Author
	b.report(Event{Message: "new plan from " + by.String(), Improved: true, Author: by})
}

// showLater reports the plan that is best when the quiet time is over, in case no other follows.
func (b *Board) showLater() {
	if b.due != nil {
		b.due.Stop()
	}
	b.due = time.AfterFunc(time.Until(b.quiet), func() {
		await.Go(b.end, func() { b.update(b.showBest) })
	})
}

func (b *Board) showBest() {
	if best := b.Now().Best; best != b.shown {
		if err := b.show(best); err != nil {
			b.end(err)
			return
		}
		b.reportPlan()
	}
}

// show replays a plan if it has not been.
func (b *Board) show(p *Plan) error {
	if p.Text == nil {
		began := time.Now()
		text, err := p.Replay()
		if err != nil {
			return err
		}
		p.Text = text
		if took := time.Since(began); took > 5*time.Millisecond {
			b.quiet = time.Now().Add(20 * took)
		}
	}
	b.shown = p
	return nil
}
