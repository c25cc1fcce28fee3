package exact

import (
	"context"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Unchecked is [Minimize] without the short look, which on a small model would hide a false bound.
func Unchecked(ctx context.Context, solver mip.Solver, m *mip.Model, below int64, options Options) (Result, error) {
	return minimize(ctx, solver, m, below, options, 0)
}
