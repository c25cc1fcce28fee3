package highs

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

var _ mip.Keeper = (*Library)(nil)

// keptOptions suit many short runs of the dual simplex method, on rows with small whole coefficients.
var keptOptions = map[string]any{
	"presolve":                          "off", // it cannot be paused, and would leave no ray
	"solver":                            "simplex",
	"simplex_scale_strategy":            0,
	"simplex_dual_edge_weight_strategy": 2, // steepest edge
}

// linear is an instance that runs on its user's goroutine. The simplex method calls back after each iteration.
type linear struct {
	c          *capi
	h          instance
	vars, rows int
	refused    bool
	vertex     mip.Vertex
	statuses   []int32

	// These belong to the solve in progress.
	ctx       context.Context
	iteration work.Units
}

// Keep lends use an empty linear program, for its own goroutine and until it returns.
func (l *Library) Keep(use func(mip.Linear) error) error {
	return l.c.withInstance(func(h instance) error {
		for _, o := range options(mip.Options{Tuning: keptOptions}) {
			if err := l.c.set(h, o); err != nil {
				return err
			}
		}
		p := &linear{c: &l.c, h: h}
		detach, ok := l.c.attach(h, p, onSimplexInterrupt)
		defer detach()
		if !ok {
			return errors.New("HiGHS refused the callback")
		}
		return use(p)
	})
}

func (p *linear) note(status int32) { p.refused = p.refused || status == callFailed }

func (p *linear) AddVars(costs []float64) {
	n := len(costs)
	p.note(p.c.addCols(p.h, int32(n), costs, make([]float64, n), slices.Repeat([]float64{mip.Inf}, n), 0, nil, nil, nil))
	p.vars += n
}

func (p *linear) AddRows(m *mip.Model) {
	p.note(p.c.addRows(p.h, int32(m.NumRows()), m.RowLower, slices.Repeat([]float64{mip.Inf}, m.NumRows()),
		int32(len(m.Index)), m.RowStart, m.Index, m.Value))
	p.rows += m.NumRows()
}

func (p *linear) SetLeast(row int, least float64) {
	p.note(p.c.changeRowBounds(p.h, int32(row), least, mip.Inf))
}

func (p *linear) DeleteVars(vars []int32) {
	p.note(p.c.deleteCols(p.h, int32(len(vars)), vars))
	p.vars -= len(vars)
}

func (p *linear) DeleteRows(rows []int32) {
	p.note(p.c.deleteRows(p.h, int32(len(rows)), rows))
	p.rows -= len(rows)
}

func (p *linear) Solve(ctx context.Context) (mip.Vertex, error) {
	if p.refused {
		return mip.Vertex{}, errors.New("HiGHS refused a change to a linear program")
	}
	pace := keptPace(p.vars, p.rows, int(p.c.nonzeros(p.h)))
	p.ctx, p.iteration = ctx, pace.iteration
	work.Of(ctx).Spend(pace.setup)
	if ctx.Err() != nil {
		return mip.Vertex{}, nil
	}
	status := p.run()
	if status != modelOptimal && status != modelInfeasible && ctx.Err() == nil {
		p.c.clearSolver(p.h) // the basis may have become singular
		status = p.run()
	}
	switch {
	case ctx.Err() != nil, status == modelUnknown:
		return mip.Vertex{}, nil
	case status != modelOptimal && status != modelInfeasible:
		return mip.Vertex{}, fmt.Errorf("HiGHS ended a linear program with the model status %d", status)
	}
	return p.read(status), nil
}

func (p *linear) run() (status int32) {
	if p.c.run(p.h) == callFailed {
		return callFailed
	}
	return p.c.modelStatus(p.h)
}

func (p *linear) handle(_ int32, _, in unsafe.Pointer) {
	work.Of(p.ctx).Spend(p.iteration)
	if in != nil {
		*(*int32)(in) = flag(p.ctx.Err() != nil)
	}
}

func (p *linear) read(status int32) mip.Vertex {
	v := &p.vertex
	v.Values, v.Duals = zeroed(v.Values, p.vars), zeroed(v.Duals, p.rows)
	v.BasicVars, v.BasicRows = zeroed(v.BasicVars, p.vars), zeroed(v.BasicRows, p.rows)
	if status == modelInfeasible {
		var hasRay int32
		p.c.dualRay(p.h, &hasRay, v.Duals) // without one they stay 0, which proves nothing
		v.Status = mip.Infeasible
		return *v
	}
	v.Status = mip.Optimal
	p.note(p.c.solution(p.h, v.Values, nil, nil, v.Duals))
	p.statuses = zeroed(p.statuses, p.vars+p.rows)
	p.note(p.c.basis(p.h, p.statuses[:p.vars], p.statuses[p.vars:]))
	for i := range v.BasicVars {
		v.BasicVars[i] = p.statuses[i] == basic
	}
	for i := range v.BasicRows {
		v.BasicRows[i] = p.statuses[p.vars+i] == basic
	}
	return *v
}

// zeroed returns n zeros, in the memory of s if they fit.
func zeroed[T any](s []T, n int) []T { return append(s[:0], make([]T, n)...) }
