package highs

import (
	"math"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// progress is what HiGHS has done so far, in counts that are the same in every run.
type progress struct {
	iterations int64 // of the simplex method
	polls      int64 // times that branch and bound has asked whether to stop
	rounds     int64 // those of them that came before its first branch, mostly one for each round of cuts
}

// pace turns the progress on one model into work.
type pace struct{ setup, iteration, poll, round work.Units }

func paceOf(m *mip.Model, o mip.Options) pace {
	size := work.Units(len(m.Index) + m.NumRows() + m.NumVars())
	if o.Numeric {
		return pace{
			setup: 500*work.Microsecond + 2000*size + size*size/3, iteration: 35*work.Microsecond + 6*size,
			poll: 80*work.Microsecond + 55*size, round: 500*work.Microsecond + 350*size + widths(m),
		}
	}
	return pace{setup: work.Millisecond + 3*work.Microsecond*size, iteration: 10*work.Microsecond + 2*size, poll: 100*work.Microsecond + 80*size}
}

// widths is the work of fixing by reduced costs, which in each round goes through up to 1,024 values of each integer variable.
func widths(m *mip.Model) (total work.Units) {
	for v, is := range m.Integer {
		if width := min(m.Upper[v]-m.Lower[v], 1024); is && !math.IsInf(m.Upper[v], 1) {
			total += work.Units(width * width)
		}
	}
	return total
}

func (p pace) work(done progress) work.Units {
	return p.iteration*work.Units(done.iterations) + p.poll*work.Units(done.polls) + p.round*work.Units(done.rounds)
}

// keptPace is the pace of a linear program that starts from its last basis.
func keptPace(vars, rows, nonzeros int) pace {
	size := work.Units(nonzeros + 4*vars + 35*rows)
	return pace{setup: 200*work.Microsecond + 25*size, iteration: 14*work.Microsecond + size}
}
