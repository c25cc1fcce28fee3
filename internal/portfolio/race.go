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
	lookBack = 2
	// resolution is the part of a doubling within which two rises are noted as one.
	resolution = 0.1
	// A bound rises in stairs, so a racer is taken to be half a unit and this part of its bound beyond the last.
	unseen = 0.02
	// A doubling that is done counts less than one to come, since a long forecast is mostly too hopeful.
	pastWeight = 1.0 / 3
	// unknownGap stands in for the distance to the best plan where there is none, as a part of the highest bound.
	unknownGap = 0.2

	// For their first opening of work, the racers' floor is openingFactor times as high. Only then does the gap say much.
	opening       = 2 * work.Second
	openingFactor = 7

	// Each racer has falloff times the time of the one before it in the ranking, but at least leastWeight of the first's.
	falloff     = 0.2
	leastWeight = 0.02
)

// race shares time among workers that each try to raise the cost bound to the best plan's by themselves.
// Only the first to arrive counts, so the time should go to that one. A bound rises by about the same
// amount with each doubling of the work, which foretells how much work each has left.
//
// It belongs to the scheduler's goroutine.
type race []*racer

// enter makes a job's share its part of the race, in the place of a bonus for gains.
func (all *race) enter(job *scheduler.Job, b *board.Board, w *Worker) {
	r, share, floor := &racer{ended: func() bool { return w.Ended(w.Name) }}, job.Share, job.Floor
	*all = append(*all, r)
	job.Share = func() float64 { return share() * all.part(r, b.Now()) }
	job.Floor = func() float64 { return floor() * all.urgency() * all.part(r, b.Now()) }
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

// distance ranks a racer by the doublings that it will have made when it reaches a target.
func (r *racer) distance(target float64) float64 {
	now := doublings(r.spent)
	if len(r.rises) == 0 {
		return pastWeight*now + now - doublings(0) // as many again as have brought no bound
	}
	from := r.rises[0]
	for i := len(r.rises) - 1; i > 0; i-- {
		if doublings(r.rises[i].at) <= now-lookBack {
			from = r.rises[i]
			break
		}
	}
	bound := float64(r.bound())
	pace := (bound - float64(from.bound) + 0.5 + unseen*bound) / max(now-doublings(from.at), 1)
	return pastWeight*now + max(target-bound, 1)/pace
}

func (all race) urgency() float64 {
	var spent work.Units
	for _, r := range all {
		spent += r.spent
	}
	if spent < opening {
		return openingFactor
	}
	return 1
}

// part returns how much of the racers' time is one's.
func (all race) part(r *racer, k board.Known) float64 {
	target := float64(k.CostBound)*(1+unknownGap) + 1
	if k.Best != nil {
		target = float64(k.Best.Cost)
	}
	weight := func(rank int) float64 { return max(math.Pow(falloff, float64(rank)), leastWeight) }
	own, ahead, running, total := r.distance(target), 0, 0, 0.0
	for _, other := range all {
		if other.ended() {
			continue
		}
		total, running = total+weight(running), running+1
		if other.distance(target) < own {
			ahead++
		}
	}
	return weight(ahead) / max(total, 1)
}
