package agent

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// patience is how long to wait for the session of a dead predecessor to expire.
const patience = 3 * store.DefaultSessionTimeout

// appear claims the broker's name, and reads the commands from before that.
func (a *agent) appear(ctx context.Context, earlier *layout.Commands) error {
	giveUp := time.Now().Add(patience)
	for first := true; ; first = false {
		err := layout.Retry(ctx, func() error {
			if _, err := a.tree.Latest(ctx, a.id, a.presence.Run); !errors.Is(err, ErrDuplicate) {
				return err // nil if only the reply to the last try was lost
			}
			*earlier = layout.Commands{}
			node, err := a.tree.Get(ctx, layout.BrokerPath(a.id), earlier)
			if err != nil {
				return err
			}
			return a.claim(ctx,
				layout.Write(store.Check, layout.BrokerPath(a.id), nil, node.Version),
				layout.Write(store.Set, layout.RunPath(a.id), a.presence.Run, store.Any))
		})
		if !errors.Is(err, ErrDuplicate) || time.Now().After(giveUp) {
			return err
		}
		if first {
			a.Logger.Warn("waiting for the name to be free", "reason", err)
		}
		if err := layout.Sleep(ctx, 200*time.Millisecond); err != nil {
			return err
		}
	}
}

// claim tries to make the presence node this session's, in one write with other
// operations. It replaces a node with the host's own address, whose broker
// must be dead since the host listens there.
func (a *agent) claim(ctx context.Context, ops ...store.Op) error {
	path := layout.PresencePath(a.id)
	var present layout.Presence
	switch node, err := a.tree.Get(ctx, path, &present); {
	case errors.Is(err, store.ErrNotFound):
	case err != nil:
		return err
	case present.Address == a.presence.Address:
		ops = append(ops, layout.Write(store.Delete, path, nil, node.Version))
	default:
		return fmt.Errorf("%w: %q runs at %s", ErrDuplicate, a.id, present.Address)
	}
	err := a.tree.Try(ctx, append(ops, layout.Write(store.Ephemeral, path, a.presence, 0))...)
	if errors.Is(err, store.ErrNotFound) {
		return layout.ErrAgain
	}
	return err
}

// stayPresent claims the name again after each expiry of the session.
func (a *agent) stayPresent(ctx context.Context) error {
	return layout.Retry(ctx, func() error {
		var present layout.Presence
		node, changed, err := a.tree.Watch(ctx, layout.PresencePath(a.id), &present)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return err
		}
		if node.Owned && present.Run == a.presence.Run {
			select {
			case <-changed:
			case <-ctx.Done():
			}
			return layout.ErrAgain
		}
		guard, err := a.tree.Latest(ctx, a.id, a.presence.Run)
		if err == nil {
			err = a.claim(ctx, guard)
		}
		if err != nil {
			return err
		}
		a.Logger.Warn("the ZooKeeper session had expired, and has been renewed")
		return layout.ErrAgain
	})
}
