package memory

import (
	"bytes"
	"context"
	"errors"
	"runtime"
	"testing"
)

func TestWatchCancelsWhenMemoryGrows(t *testing.T) {
	ctx, stop := Watch(t.Context(), Used()+32<<20)
	defer stop()
	if ctx.Err() != nil {
		t.Fatal("cancelled under the limit")
	}
	ballast := bytes.Repeat([]byte{1}, 128<<20)
	<-ctx.Done()
	runtime.KeepAlive(ballast)
	if cause := context.Cause(ctx); !errors.Is(cause, ErrLimit) {
		t.Errorf("the cause is %v", cause)
	}
}

func TestStopIsNotTheLimit(t *testing.T) {
	for _, limit := range []int64{0, 1 << 50} {
		ctx, stop := Watch(t.Context(), limit)
		stop()
		if cause := context.Cause(ctx); !errors.Is(cause, context.Canceled) {
			t.Errorf("limit %d: the cause is %v", limit, cause)
		}
	}
}
