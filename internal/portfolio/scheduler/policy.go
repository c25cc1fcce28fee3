package scheduler

import (
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// slice is how much work a job does before it yields.
	slice = 10 * work.Millisecond
	// leastCharge is what a slice costs however little it counted, so that no job runs for free.
	leastCharge = 50 * work.Microsecond

	// A gain of 1 adds gainBonus times a job's share to it, up to maxBonus times.
	gainBonus = 2
	maxBonus  = 6
	// halfLife is how much work without a gain halves the bonus.
	halfLife = 300 * work.Millisecond
)

// status is where a job stands.
type status int

const (
	waiting status = iota // for a condition
	ready                 // for a core
	running
	ended
)

// account is what the policy knows of a job.
type account struct {
	status status
	share  float64
	floor  float64
	bonus  float64
	// debt is the work that the job has done and the others have not yet matched, by their weights.
	debt float64
	// headStart is the work that it may still do before any other job begins.
	headStart work.Units
}

func (a *account) weight() float64 { return a.share * (1 + a.bonus) }

// policy decides who runs next. It is a state machine without goroutines or a
// clock: stride scheduling (Waldspurger and Weihl 1995), with weights that follow recent gains.
type policy []account

// newAccount starts with the debt of one slice, so that small shares begin late.
func newAccount(headStart work.Units) account {
	return account{debt: float64(slice), headStart: headStart}
}

// raiseToFloors keeps the jobs with a floor from being crowded out by the gains of the others.
func (p policy) raiseToFloors() {
	others := 0.0
	for i := range p {
		if a := &p[i]; a.floor == 0 && (a.status == ready || a.status == running) {
			others += a.weight()
		}
	}
	for i := range p {
		p[i].share = max(p[i].share, p[i].floor*others)
	}
}

// next marks the job that gets a free core as running, and returns it, or -1.
// That is the ready job with the least debt for its weight. Every debt then falls
// by as much for its weight, so each ready job comes first in the end.
func (p policy) next() int {
	for i := range p {
		if a := &p[i]; a.headStart > 0 && a.status == running {
			return -1
		} else if a.headStart > 0 && a.status == ready {
			a.status = running
			return i
		}
	}
	chosen, least := -1, math.Inf(1)
	for i := range p {
		if a := &p[i]; a.status == ready && a.debt/a.weight() < least {
			chosen, least = i, a.debt/a.weight()
		}
	}
	if chosen < 0 {
		return -1
	}
	for i := range p {
		if a := &p[i]; a.status == ready || a.status == running {
			a.debt = max(a.debt-least*a.weight(), 0)
		}
	}
	p[chosen].status = running
	return chosen
}

// charge ends a job's slice, in which it did some work and gained something, where 1 is a better plan.
func (p policy) charge(job int, done work.Units, gain float64, now status) {
	a := &p[job]
	done = max(done, leastCharge)
	a.bonus = min(a.bonus*math.Exp2(-float64(done)/float64(halfLife))+gainBonus*gain, maxBonus)
	if a.headStart > 0 {
		a.headStart -= done
	} else {
		a.debt += float64(done)
	}
	a.status = now
}
