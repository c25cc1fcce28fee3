package linear

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// maxIdle is after how many solves with slack a cut goes to the pool.
	maxIdle = 6
	// maxPool is the most cuts that are kept there. The oldest go first.
	maxPool = 2000
	// MinShortfall is by how much a solution must miss a cut for that to be worth a solve.
	MinShortfall = 0.02
)

type role int8

const (
	required  role = iota
	cut            // holds for all solutions, and leaves the solver while it is idle
	assumed        // holds in the present branch
	withdrawn      // was assumed, says nothing now, and waits to be deleted
)

type entry struct {
	*Row
	role role
	idle int // solves in a row in which it was basic
}

// Require adds a row for good.
func (p *Program) Require(row *Row) {
	p.rows = append(p.rows, entry{Row: row, role: required})
	p.terms += int64(len(row.Vars))
}

// Cut adds a row that holds for all solutions, and reports whether it is new.
func (p *Program) Cut(row *Row) bool {
	digest := row.digest()
	if p.known[digest] {
		return false
	}
	p.known[digest] = true
	p.rows = append(p.rows, entry{Row: row, role: cut})
	p.terms += int64(len(row.Vars))
	return true
}

// Recall brings back the cuts in the pool that the last solution breaks, and returns their number.
func (p *Program) Recall(ctx context.Context) int {
	before, terms := len(p.rows), 0
	p.pool = slices.DeleteFunc(p.pool, func(row *Row) bool {
		terms += len(row.Vars)
		broken := row.Shortfall(p.values) > MinShortfall
		if broken {
			p.rows = append(p.rows, entry{Row: row, role: cut})
		}
		return broken
	})
	work.Of(ctx).Spend(work.Units(terms))
	return len(p.rows) - before
}

// Tight returns, for each variable, in how many of the cuts that bind the last solution it is.
func (p *Program) Tight(ctx context.Context) []int32 {
	tight, terms := make([]int32, len(p.costs)), 0
	for _, e := range p.rows[:p.sent] {
		if e.role == cut && e.idle == 0 {
			terms += len(e.Vars)
			for _, v := range e.Vars {
				tight[v]++
			}
		}
	}
	work.Of(ctx).Spend(work.Units(len(tight) + terms))
	return tight
}

// Assume replaces the rows that hold only in the present branch.
func (p *Program) Assume(ctx context.Context, rows []*Row) {
	p.send(ctx)
	missing := slices.Clone(rows)
	for i := range p.rows {
		e := &p.rows[i]
		if e.role != assumed && e.role != withdrawn {
			continue
		}
		at := slices.Index(missing, e.Row)
		if at >= 0 {
			missing = slices.Delete(missing, at, at+1)
		}
		if at >= 0 && e.role == withdrawn {
			e.role = assumed
			p.solver.SetLeast(i, float64(e.Least))
		} else if at < 0 && e.role == assumed {
			e.role = withdrawn
			p.solver.SetLeast(i, -mip.Inf)
		}
	}
	for _, row := range missing {
		p.rows = append(p.rows, entry{Row: row, role: assumed})
	}
}

// send gives the solver the rows that it lacks.
func (p *Program) send(ctx context.Context) {
	if p.sent == len(p.rows) {
		return
	}
	var batch mip.Model
	for _, e := range p.rows[p.sent:] {
		batch.AddRow(float64(e.Least), mip.Inf, nil)
		for i, v := range e.Vars {
			if p.Allowed(v) {
				batch.Index, batch.Value = append(batch.Index, p.column[v]), append(batch.Value, float64(e.Coefs[i]))
			}
		}
	}
	p.solver.AddRows(&batch)
	p.sent = len(p.rows)
	work.Of(ctx).Spend(work.Units(40 * len(batch.Index)))
}

// age deletes the rows that have long been idle, once they are enough to be worth a change.
func (p *Program) age(basic []bool) {
	stale := func(e entry) bool { return e.role == cut && e.idle > maxIdle || e.role == withdrawn && e.idle > 0 }
	var gone []int32
	for i := range p.rows {
		e := &p.rows[i]
		e.idle++
		if !basic[i] {
			e.idle = 0
		}
		if stale(*e) {
			gone = append(gone, int32(i))
		}
	}
	if 20*len(gone) <= len(p.rows) {
		return
	}
	for _, i := range gone {
		if p.rows[i].role == cut {
			p.pool = append(p.pool, p.rows[i].Row)
		}
	}
	p.solver.DeleteRows(gone)
	p.rows = slices.DeleteFunc(p.rows, stale)
	p.sent = len(p.rows)
	forgotten := max(len(p.pool)-maxPool, 0)
	for _, row := range p.pool[:forgotten] {
		delete(p.known, row.digest())
		p.terms -= int64(len(row.Vars))
	}
	p.pool = slices.Delete(p.pool, 0, forgotten)
}
