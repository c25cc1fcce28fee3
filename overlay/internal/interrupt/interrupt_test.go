package interrupt_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/ipplan/ipplan/overlay/internal/interrupt"
)

func TestMark(t *testing.T) {
	cancelled, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("shutting down"))
	late, stop := context.WithTimeout(t.Context(), 0)
	defer stop()
	for ctx, want := range map[context.Context]bool{cancelled: true, late: false, t.Context(): false} {
		err := interrupt.Mark(ctx, io.EOF)
		if errors.Is(err, context.Canceled) != want || !errors.Is(err, io.EOF) || err.Error() != io.EOF.Error() {
			t.Errorf("%v: got %#v", ctx, err)
		}
		if err := interrupt.Mark(ctx, nil); err != nil {
			t.Errorf("%v: success became %v", ctx, err)
		}
	}
}
