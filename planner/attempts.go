package planner

import (
	"fmt"
	"sync"
	"time"

	"github.com/ipplan/ipplan/internal/portfolio/board"
)

// attempts is the record of the horizons tried. It is safe for concurrent use.
type attempts struct {
	mu      sync.Mutex
	board   *board.Board
	model   ModelSize // the last
	records []*attempt
}

// attempt is the work on one horizon.
type attempt struct {
	Attempt
	all      *attempts
	began    time.Time
	finished bool
}

func (all *attempts) begin(b *board.Board) {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.board = b
}

func (all *attempts) grounded(actions int) {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.model.GroundActions = actions
}

func (all *attempts) start(horizon int) *attempt {
	all.board.WorkOn(horizon)
	return all.add(horizon, time.Now())
}

// add is start, for work that has turned out to be on a whole horizon.
func (all *attempts) add(horizon int, began time.Time) *attempt {
	all.mu.Lock()
	defer all.mu.Unlock()
	a := &attempt{all: all, began: began}
	a.GroundActions, a.Horizon, a.Outcome = all.model.GroundActions, horizon, Open
	all.records = append(all.records, a)
	return a
}

func (a *attempt) sized(variables, constraints int) {
	a.all.mu.Lock()
	defer a.all.mu.Unlock()
	a.Variables, a.Constraints = variables, constraints
	a.all.model = a.ModelSize
}

// finish records the outcome. It comes before the posting of what that
// proves, since the posting may end the run.
func (a *attempt) finish(outcome Outcome) {
	a.all.mu.Lock()
	a.Outcome, a.Duration, a.finished = a.all.credit(a, outcome), time.Since(a.began), true
	message := fmt.Sprintf("horizon %d: %s", a.Horizon, a.Outcome)
	if a.Variables > 0 {
		message += fmt.Sprintf(" (%d variables, %d constraints)", a.Variables, a.Constraints)
	}
	a.all.mu.Unlock()
	a.all.board.Say(message)
}

// credit counts a horizon as solved if the best plan has met its bound, which
// ends the run before the solver returns.
func (all *attempts) credit(a *attempt, outcome Outcome) Outcome {
	k := all.board.Now()
	if outcome == Open && k.Best != nil && k.CostBound >= k.Best.Cost && a.Horizon >= k.Best.Steps && all.board.CostWithin(a.Horizon) >= k.Best.Cost {
		return Solved
	}
	return outcome
}

// report gives a result the attempts so far.
func (all *attempts) report(r *Result) {
	all.mu.Lock()
	defer all.mu.Unlock()
	r.Model = all.model
	for _, a := range all.records {
		record := a.Attempt
		if !a.finished {
			record.Outcome, record.Duration = all.credit(a, Open), time.Since(a.began)
		}
		r.Horizons = append(r.Horizons, record)
	}
}
