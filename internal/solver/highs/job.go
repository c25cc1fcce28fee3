package highs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// job is the part of a solve that runs on HiGHS's thread. It may outlive the
// call of Solve, so it shares no memory with the caller but the mailbox.
type job struct {
	c           *capi
	box         *mailbox
	model       mip.Model
	integrality []int32 // nil for a linear program
	start       []float64
	options     []option
	deadline    time.Time // zero for none
}

// verdict is what HiGHS said in the end.
type verdict struct {
	status int32
	values []float64 // nil without a solution
	bound  float64
	err    error
}

func (j *job) copyModel(m *mip.Model, integer bool) {
	j.model = mip.Model{
		Cost: slices.Clone(m.Cost), Lower: slices.Clone(m.Lower), Upper: slices.Clone(m.Upper),
		RowLower: slices.Clone(m.RowLower), RowUpper: slices.Clone(m.RowUpper),
		RowStart: slices.Clone(m.RowStart), Index: slices.Clone(m.Index), Value: slices.Clone(m.Value),
	}
	if integer {
		j.integrality = make([]int32, m.NumVars())
		for v, is := range m.Integer {
			j.integrality[v] = flag(is)
		}
	}
}

// run solves the model in an instance of its own, and frees that.
func (j *job) run() verdict {
	v := verdict{status: modelInterrupt, bound: math.Inf(-1)}
	v.err = j.c.withInstance(func(h instance) error {
		if err := j.prepare(h); err != nil {
			return err
		}
		detach, ok := j.box.attach(h, j.integrality != nil)
		defer detach()
		switch {
		case !ok:
			return errors.New("HiGHS refused the callback")
		case j.box.isGone():
			return nil
		case j.c.run(h) == callFailed:
			return fmt.Errorf("HiGHS failed, with model status %d", j.c.modelStatus(h))
		}
		return j.read(h, &v)
	})
	return v
}

func (j *job) prepare(h instance) error {
	for _, o := range j.options {
		if err := j.c.set(h, o); err != nil {
			return err
		}
	}
	m := j.model
	j.model = mip.Model{} // HiGHS keeps a copy of its own
	if j.c.passMIP(h, int32(m.NumVars()), int32(m.NumRows()), int32(len(m.Index)), rowWise, minimize, 0,
		m.Cost, m.Lower, m.Upper, m.RowLower, m.RowUpper, m.RowStart, m.Index, m.Value, j.integrality) == callFailed {
		return errors.New("HiGHS refused the model")
	}
	if j.start != nil && j.c.setSolution(h, j.start, nil, nil, nil) == callFailed {
		return errors.New("HiGHS refused the start")
	}
	if j.deadline.IsZero() {
		return nil
	}
	return j.c.set(h, timeLimit(j.deadline))
}

func (j *job) read(h instance, v *verdict) error {
	v.status = j.c.modelStatus(h)
	var state int32
	if j.c.intInfo(h, "primal_solution_status", &state) != callFailed && state == solutionFeasible {
		v.values = make([]float64, j.box.vars)
		if j.c.solution(h, v.values, nil, nil, nil) == callFailed {
			return errors.New("HiGHS withheld its solution")
		}
	}
	var bound float64
	if j.integrality != nil && j.c.doubleInfo(h, "mip_dual_bound", &bound) != callFailed {
		v.bound = bound
	}
	return nil
}
