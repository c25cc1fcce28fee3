package board

import (
	"slices"
	"time"

	"github.com/ipplan/ipplan/pddl"
)

// Record is what a board has at the end of its run.
type Record struct {
	// Best is nil without a plan, and otherwise has its Text.
	Best *Plan
	// Proven says that the workers could find no better plan, and Unsolvable that the task has none.
	Proven, Unsolvable bool
	// Reason says why there is no plan, if a worker knows.
	Reason   string
	Obstacle error

	StepsBound int
	CostBound  float64

	Improvements []Improvement
	Rises        []Rise
	Phases       []Phase
	Warnings     []string
	Elapsed      time.Duration
}

// Improvement records a new best plan.
type Improvement struct {
	Elapsed        time.Duration
	Author         Author
	Steps, Actions int
	Cost           float64
}

// Rise records both bounds, after one has risen.
type Rise struct {
	Elapsed    time.Duration
	Author     Author
	StepsBound int
	CostBound  float64
}

// Phase is the time of one part of the run.
type Phase struct {
	Name     string
	Duration time.Duration
}

// Event is something that has just happened, with the state of the run after it.
type Event struct {
	Message                 string
	Warning, Improved, Rose bool
	Author                  Author // of a new plan or bound

	Elapsed    time.Duration
	Horizon    int
	Plan       *pddl.Plan
	Cost       float64
	StepsBound int
	CostBound  float64
}

// report tells the caller, under the lock.
func (b *Board) report(e Event) {
	if b.rules.OnEvent == nil {
		return
	}
	e.Elapsed, e.Horizon = time.Since(b.began), b.horizon
	e.StepsBound, e.CostBound = b.reportedBounds()
	if b.shown != nil {
		e.Plan, e.Cost = b.shown.Text, b.costOf(b.shown)
	}
	b.rules.OnEvent(e)
}

// Say reports a message.
func (b *Board) Say(message string) {
	b.update(func() { b.report(Event{Message: message}) })
}

// Warn records and reports a message that the user should not miss, once.
func (b *Board) Warn(message string) {
	b.update(func() {
		if !slices.Contains(b.record.Warnings, message) {
			b.record.Warnings = append(b.record.Warnings, message)
			b.report(Event{Message: message, Warning: true})
		}
	})
}

// WarnWithoutSolver says that HiGHS cannot be had. Every worker says so in these words, so the user hears it once.
func (b *Board) WarnWithoutSolver(why error) {
	b.Warn("going on without integer programs, so plans will be longer and proofs fewer: " + why.Error())
}

// WorkOn reports which horizon is being solved.
func (b *Board) WorkOn(horizon int) {
	b.update(func() {
		if b.horizon != horizon {
			b.horizon = horizon
			b.report(Event{})
		}
	})
}

type phaseTimer struct {
	phase int
	began time.Time
}

// Phase counts the time until stop, or until the board closes, towards a phase.
func (b *Board) Phase(name string) (stop func()) {
	t := &phaseTimer{began: time.Now()}
	b.update(func() {
		t.phase = slices.IndexFunc(b.record.Phases, func(p Phase) bool { return p.Name == name })
		if t.phase < 0 {
			t.phase, b.record.Phases = len(b.record.Phases), append(b.record.Phases, Phase{Name: name})
		}
		b.running[t] = true
	})
	return func() { b.update(func() { b.stopTimer(t) }) }
}

func (b *Board) stopTimer(t *phaseTimer) {
	delete(b.running, t)
	b.record.Phases[t.phase].Duration += time.Since(t.began)
}

// Close ends all posting and reporting, and says what is known. The error is that of the best plan's replay.
func (b *Board) Close() (Record, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	for t := range b.running {
		b.stopTimer(t)
	}
	r, k := b.record, b.Now()
	if k.Best != nil {
		if err := b.show(k.Best); err != nil {
			return Record{}, err
		}
	}
	r.Best, r.Proven, r.Elapsed = k.Best, b.proven(k), time.Since(b.began)
	r.StepsBound, r.CostBound = b.reportedBounds()
	return r, nil
}
