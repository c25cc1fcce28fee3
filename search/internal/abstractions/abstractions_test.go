package abstractions_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/search/internal/abstractions"
)

// The base jumps about, so that an estimate is made from any other state, dead ends included.
func TestNoEstimateIsAboveTheDistance(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var informed, exact, deadEnds int
	spacetest.Each(t, func(s *spacetest.Space) error {
		task := s.Variables()
		if task.Unsolvable {
			return nil
		}
		h := abstractions.New(t.Context(), task)
		for round := range 4 {
			h.Improve(100*work.Microsecond<<round, math.MaxInt64)
			for i, state := range s.States {
				estimate, alive, _ := h.Estimate(state)
				if i%7 == 0 {
					h.Expanding(s.States[random.IntN(len(s.States))])
				}
				again, _, _ := h.Estimate(state)
				switch want := int64(s.Distance[i]); {
				case s.Distance[i] == spacetest.DeadEnd && !alive:
					deadEnds++
				case s.Distance[i] == spacetest.DeadEnd:
				case !alive || estimate > want || again != estimate:
					return fmt.Errorf("state %d is at %d, but its estimates are %d and %d (alive: %v)", i, want, estimate, again, alive)
				case round == 3 && want > 0:
					informed++
					if estimate == want {
						exact++
					}
				}
			}
		}
		return nil
	})
	if 2*exact < informed || deadEnds < 100 {
		t.Errorf("only %d of %d estimates are exact, and %d dead ends are seen", exact, informed, deadEnds)
	}
}
