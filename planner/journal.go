package planner

import (
	"fmt"
	"slices"
	"time"
)

// report tells the caller, under the lock.
func (b *board) report(p Progress) {
	if b.options.OnProgress == nil {
		return
	}
	p.Elapsed, p.Horizon = time.Since(b.began), b.horizon
	p.StepsBound, p.CostBound = b.bounds()
	if best := b.known.best; best != nil {
		p.Plan, p.Cost = best.plan, b.lifted.CostValue(best.cost)
	}
	b.options.OnProgress(p)
}

func (b *board) say(format string, args ...any) {
	b.update(func() { b.report(Progress{Message: fmt.Sprintf(format, args...)}) })
}

func (b *board) warn(message string) {
	b.update(func() {
		b.result.Warnings = append(b.result.Warnings, message)
		b.report(Progress{Message: message, Warning: true})
	})
}

// timer measures work that the end of the run may cut short.
type timer struct {
	began  time.Time
	record func(time.Duration)
}

func (t *timer) charge() { t.record(time.Since(t.began)) }

// time starts a timer, and returns the function that stops it. Record runs under the lock.
func (b *board) time(record func(time.Duration)) (stop func()) {
	t := &timer{time.Now(), record}
	b.update(func() { b.running[t] = true })
	return func() {
		b.update(func() {
			delete(b.running, t)
			t.charge()
		})
	}
}

// phase counts the time until stop towards a phase.
func (b *board) phase(name string) (stop func()) {
	var i int
	b.update(func() {
		if i = slices.IndexFunc(b.result.Phases, func(p Phase) bool { return p.Name == name }); i < 0 {
			i, b.result.Phases = len(b.result.Phases), append(b.result.Phases, Phase{Name: name})
		}
	})
	return b.time(func(d time.Duration) { b.result.Phases[i].Duration += d })
}

// attempt is the record of one horizon while it is being worked on.
type attempt struct {
	board *board
	index int
	stop  func()
}

func (b *board) attempt(horizon int) *attempt {
	a := &attempt{board: b}
	b.update(func() {
		a.index, b.horizon = len(b.result.Horizons), horizon
		size := ModelSize{GroundActions: len(b.task.Actions), Horizon: horizon}
		b.result.Horizons = append(b.result.Horizons, Attempt{ModelSize: size, Outcome: Open})
		b.report(Progress{})
	})
	a.stop = b.time(func(d time.Duration) { b.result.Horizons[a.index].Duration = d })
	return a
}

func (a *attempt) sized(variables, constraints int) {
	a.board.update(func() {
		record := &a.board.result.Horizons[a.index]
		record.Variables, record.Constraints = variables, constraints
		a.board.result.Model = record.ModelSize
	})
}

// creditProof counts a horizon as solved if its plan and bound have met, which ends
// the run before the solver returns. The caller holds the lock.
func (b *board) creditProof(a *Attempt) {
	if best := b.known.best; a.Outcome == Open && best != nil && b.proven() && b.within[a.Horizon] >= best.cost {
		a.Outcome = Solved
	}
}

// finish records the outcome. It comes before the posting of what that
// proves, since the posting may end the run.
func (a *attempt) finish(outcome Outcome) {
	a.stop()
	a.board.update(func() {
		record := &a.board.result.Horizons[a.index]
		record.Outcome = outcome
		a.board.creditProof(record)
		message := fmt.Sprintf("horizon %d: %s", record.Horizon, record.Outcome)
		if record.Variables > 0 {
			message += fmt.Sprintf(" (%d variables, %d constraints)", record.Variables, record.Constraints)
		}
		a.board.report(Progress{Message: message})
	})
}
