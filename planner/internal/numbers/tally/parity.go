package tally

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// maxEntries is the size of the largest system of equations that is looked at.
	maxEntries = 1 << 18
	// maxEntry keeps the products of two entries from overflow.
	maxEntry = 1 << 30
)

// breaksParity reports whether the equations among some rows have no solution in whole numbers, even negative ones.
// Branching would never show that where the counts have no bounds. It brings the columns into Hermite's echelon form.
func breaksParity(ctx context.Context, rows []*linear.Row, variables int) bool {
	equations := equationsAmong(ctx, rows)
	if len(equations)*variables > maxEntries {
		return false
	}
	columns, rest := make([][]int64, variables), make([]int64, len(equations))
	for v := range columns {
		columns[v] = make([]int64, len(equations))
	}
	for e, row := range equations {
		rest[e] = row.Least
		for i, v := range row.Vars {
			columns[v][e] = int64(row.Coefs[i])
		}
	}
	// reduce takes a multiple of the pivot from a column, to leave a remainder in one equation.
	reduce := func(column, pivot []int64, e int) (small bool) {
		times := column[e] / pivot[e]
		small = max(times, -times) < maxEntry
		for i := e; i < len(column) && small; i++ {
			column[i] -= times * pivot[i]
			small = max(column[i], -column[i]) < maxEntry
		}
		work.Of(ctx).Spend(work.Units(2 * len(column)))
		return small && ctx.Err() == nil
	}
	for e := range equations {
		pivot := make([]int64, len(equations))
		for v := range columns {
			for columns[v][e] != 0 { // Euclid's algorithm
				if small := reduce(pivot, columns[v], e); !small {
					return false
				}
				pivot, columns[v] = columns[v], pivot
			}
		}
		if pivot[e] != 0 {
			if small := reduce(rest, pivot, e); !small {
				return false
			}
		}
		if rest[e] != 0 {
			return true
		}
	}
	return false
}

// equationsAmong returns one of each two rows that bound the same sum from both sides, by the same number.
func equationsAmong(ctx context.Context, rows []*linear.Row) (equations []*linear.Row) {
	seen := map[string]bool{}
	for _, row := range rows {
		work.Of(ctx).Spend(work.Units(1000 + 300*len(row.Vars)))
		converse := row.Not()
		converse.Least--
		if seen[fmt.Sprint(converse)] {
			equations = append(equations, row)
		}
		seen[fmt.Sprint(row)] = true
	}
	return equations
}
