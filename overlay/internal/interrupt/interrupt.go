// Package interrupt lets a caller tell by [errors.Is] that work has failed
// because the caller cancelled it.
package interrupt

import (
	"context"
	"errors"
)

// Mark makes an error match [context.Canceled] too, if ctx has been cancelled. Its
// text stays. Work that is cut short may report something else: the cause that
// its context was given, a closed connection, or a search without a result.
func Mark(ctx context.Context, err error) error {
	if err == nil || errors.Is(err, context.Canceled) || !errors.Is(ctx.Err(), context.Canceled) {
		return err
	}
	return marked{err}
}

type marked struct{ error }

func (m marked) Unwrap() []error { return []error{m.error, context.Canceled} }
