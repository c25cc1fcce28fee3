package portfolio

import (
	"math"
	"testing"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// course gives a racer's bound after so many seconds of its own work.
type course func(seconds float64) pddl.Cost

// rising starts at a bound, and gains so much with each doubling of the work from 10 ms on.
func rising(start, pace float64) course {
	return func(seconds float64) pddl.Cost { return pddl.Cost(start + pace*math.Log2(1+100*seconds)) }
}

// run shares out slices by the parts until a bound meets the cost, and returns each racer's seconds.
func run(cost pddl.Cost, courses ...course) (seconds []float64) {
	const slice = 10 * work.Millisecond
	var all race
	for range courses {
		all = append(all, &racer{ended: func() bool { return false }})
	}
	seconds, credit := make([]float64, len(all)), make([]float64, len(all))
	for k := (board.Known{Best: &board.Plan{Cost: cost}}); k.CostBound < cost; {
		next := 0
		for i, r := range all {
			if credit[i] += all.part(r, k); credit[i] > credit[next] {
				next = i
			}
		}
		credit[next]--
		seconds[next] += float64(slice) / float64(work.Second)
		bound := courses[next](seconds[next])
		all[next].note(slice, bound)
		k.CostBound = max(k.CostBound, bound)
	}
	return seconds
}

func TestTheRacerThatWillArriveGetsMostOfTheTime(t *testing.T) {
	for name, courses := range map[string][]course{
		"beside slower ones":           {rising(50, 5), rising(50, 2), rising(20, 4), rising(0, 0)},
		"beside one that stalls ahead": {rising(10, 9), rising(95, 0), rising(60, 1)},
		"from ahead, at a lower pace":  {rising(90, 1), rising(0, 6), rising(0, 5)},
	} {
		seconds, total := run(100, courses...), 0.0
		for _, s := range seconds {
			total += s
		}
		if seconds[0] < 0.55*total {
			t.Errorf("%s: the seconds are %v", name, seconds)
		}
	}
}

func TestNoRacerStarves(t *testing.T) {
	late := func(seconds float64) pddl.Cost { return 100 * pddl.Cost(min(seconds, 1)) }
	seconds := run(100, rising(50, 1), rising(40, 1), late)
	if seconds[2] < 1 || seconds[0]+seconds[1] > 20 {
		t.Errorf("the seconds are %v", seconds)
	}
}

func TestARacerThatHasEndedLeavesItsPartToTheOthers(t *testing.T) {
	all := race{{ended: func() bool { return true }}, {ended: func() bool { return false }}}
	all[0].note(work.Second, 99)
	if part := all.part(all[1], board.Known{Best: &board.Plan{Cost: 100}}); part != 1 {
		t.Errorf("the last racer has %v of the time", part)
	}
}
