package portfolio

import (
	"math"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// warmUp is added to each racer's work, so that the first few slices do not count as many doublings.
	warmUp = 20 * work.Millisecond
	// lookBack is over how many doublings of its work a racer's pace is taken.
	lookBack = 3
	// resolution is the part of a doubling within which two rises are noted as one.
	resolution = 0.1
	// leastPace is the part of its gap that a racer is taken to close with a doubling, however long it has stalled.
	leastPace = 0.02
	// Each racer has keep times the time of the one before it in the ranking.
	keep = 0.3
	// unknownGap stands in for the distance to the best plan where there is none, as a part of the highest bound.
	unknownGap = 0.2
)

// race shares time among workers that each try to raise the cost bound to the best plan's by themselves.
// Only the first to arrive counts, so the time should go to that one. A bound rises by about the same
// amount with each doubling of the work, which foretells how much work each has left.
//
// It belongs to the scheduler's goroutine.
type race []*racer

// enter makes a job's share its part of the race, in the place of a bonus for gains.
func (all *race) enter(job *scheduler.Job, b *board.Board, w *Worker) {
	r, share := &racer{ended: func() bool { return w.Ended(w.Name) }}, job.Share
	*all = append(*all, r)
	job.Share = func() float64 { return share() * all.part(r, b.Now()) }
	job.Gain = func(done work.Units) float64 {
		r.note(done, w.Gains.Bound())
		return 0
	}
}

// racer is the course of one worker's own bound.
type racer struct {
	spent work.Units
	rises []rise
	ended func() bool
}

type rise struct {
	at    work.Units
	bound pddl.Cost
}

// note records a slice of work, and the bound after it.
func (r *racer) note(done work.Units, bound pddl.Cost) {
	r.spent += done
	if bound <= r.bound() {
		return
	}
	if n := len(r.rises); n > 1 && doublings(r.spent)-doublings(r.rises[n-2].at) < resolution {
		r.rises = r.rises[:n-1]
	}
	r.rises = append(r.rises, rise{r.spent, bound})
}

func (r *racer) bound() pddl.Cost {
	if len(r.rises) == 0 {
		return 0
	}
	return r.rises[len(r.rises)-1].bound
}

func doublings(spent work.Units) float64 { return math.Log2(float64(spent + warmUp)) }

// arrival returns the logarithm of the work with which a racer will reach a target.
func (r *racer) arrival(target float64) float64 {
	now := doublings(r.spent)
	if len(r.rises) == 0 {
		return now + 1/leastPace
	}
	from := r.rises[0]
	for _, earlier := range r.rises {
		if doublings(earlier.at) <= now-lookBack {
			from = earlier
		}
	}
	gap := max(target-float64(r.bound()), 1)
	pace := (float64(r.bound()-from.bound) + 0.5) / max(now-doublings(from.at), 1)
	return now + gap/max(pace, leastPace*gap)
}

// part returns how much of the racers' time is one's.
func (all race) part(r *racer, k board.Known) float64 {
	target := float64(k.CostBound)*(1+unknownGap) + 1
	if k.Best != nil {
		target = float64(k.Best.Cost)
	}
	own, ahead, total := r.arrival(target), 0, 0.0
	for running, i := 0, 0; i < len(all); i++ {
		if other := all[i]; !other.ended() {
			total += math.Pow(keep, float64(running))
			running++
			if other.arrival(target) < own {
				ahead++
			}
		}
	}
	return math.Pow(keep, float64(ahead)) / max(total, 1)
}
