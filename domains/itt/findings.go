package itt

import (
	"slices"
	"sync"
	"time"

	"github.com/ipplan/ipplan/planner"
)

// findings are what the provers know and the board does not. They are safe for concurrent use.
type findings struct {
	mu          sync.Mutex
	bottlenecks []Bottleneck // by their steps
	attempts    []*attempt
}

// attempt is the work on one horizon. Its size is the sum over the parts that it has come to.
type attempt struct {
	all *findings
	planner.ModelSize
	began, ended time.Time
	skipped      bool
}

func (f *findings) update(change func()) {
	f.mu.Lock()
	defer f.mu.Unlock()
	change()
}

func (f *findings) start(horizon int) *attempt {
	a := &attempt{all: f, ModelSize: planner.ModelSize{Horizon: horizon}, began: time.Now()}
	f.update(func() { f.attempts = append(f.attempts, a) })
	return a
}

// add counts the program of a part, which may be nil.
func (a *attempt) add(p *program) {
	if p != nil {
		a.all.update(func() {
			a.GroundActions += len(p.shifts)
			a.Variables += p.Program.NumVars()
			a.Constraints += p.Program.NumRows()
		})
	}
}

func (a *attempt) finish(tooLarge bool) {
	a.all.update(func() { a.ended, a.skipped = time.Now(), tooLarge })
}

// report gives a result the attempts, and returns the last bottleneck that its bound has taken in, or nil.
func (f *findings) report(result *planner.Result) *Bottleneck {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, a := range f.attempts {
		record := planner.Attempt{ModelSize: a.ModelSize, Outcome: a.outcome(result), Duration: a.ended.Sub(a.began)}
		if a.ended.IsZero() {
			record.Duration = time.Since(a.began)
		}
		result.Horizons = append(result.Horizons, record)
		if a.Variables > 0 {
			result.Model = a.ModelSize
		}
	}
	for _, why := range slices.Backward(f.bottlenecks) {
		if why.Steps <= result.StepsBound {
			return &why
		}
	}
	return nil
}

func (a *attempt) outcome(result *planner.Result) planner.Outcome {
	switch {
	case a.Horizon < result.StepsBound:
		return planner.Refuted
	case a.skipped:
		return planner.Skipped
	case result.Plan == nil || len(result.Plan.Steps) > a.Horizon:
		return planner.Open
	case result.Status == planner.Optimal:
		return planner.Solved
	}
	return planner.Satisfied
}
