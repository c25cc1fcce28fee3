package layout

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/overlay/store"
)

// Vote records that a broker is ready for an action. The last vote commits the
// action: the same write marks it successful and changes the brokers' links.
func (t Tree) Vote(ctx context.Context, id, broker string, run Run) error {
	return t.amend(ctx, id, func(a *Action) ([]store.Op, error) {
		guard, err := t.Latest(ctx, broker, run)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(a.Votes, broker) {
			a.Votes = append(a.Votes, broker)
		}
		if len(a.Votes) < len(a.Brokers) {
			return []store.Op{guard}, nil
		}
		ops := make([]store.Op, len(a.Brokers))
		refusals := make([]error, len(a.Brokers))
		err = Each(ctx, len(a.Brokers), func(ctx context.Context, i int) error {
			var links Links
			node, err := t.Get(ctx, LinksPath(a.Brokers[i]), &links)
			links.Place, refusals[i] = a.After(a.Brokers[i], links.Place)
			links.Last = id
			ops[i] = Write(store.Set, LinksPath(a.Brokers[i]), links, node.Version)
			return err
		})
		if refusal := errors.Join(refusals...); refusal != nil {
			a.Status, a.Error = Error, refusal.Error()
			return nil, err
		}
		a.Status = Successful
		return append(ops, guard), err
	})
}

// ErrDuplicate reports that another broker runs, or has since run, under the same name.
var ErrDuplicate = errors.New("another broker has this name")

// Latest returns an operation that fails unless a run is a broker's latest.
func (t Tree) Latest(ctx context.Context, broker string, run Run) (store.Op, error) {
	var latest Run
	node, err := t.Get(ctx, RunPath(broker), &latest)
	if err == nil && latest != run {
		err = fmt.Errorf("%w: %q has been started again elsewhere", ErrDuplicate, broker)
	}
	return Write(store.Check, RunPath(broker), nil, node.Version), err
}

// Abort marks an action as failed, unless it has been decided already.
func (t Tree) Abort(ctx context.Context, id, reason string) error {
	return t.amend(ctx, id, func(a *Action) ([]store.Op, error) {
		a.Status, a.Error = Error, reason
		return nil, nil
	})
}

// amend changes an action that is still undecided. One that is gone has been decided.
func (t Tree) amend(ctx context.Context, id string, change func(*Action) ([]store.Op, error)) error {
	return Retry(ctx, func() error {
		var a Action
		node, err := t.Get(ctx, ActionPath(id), &a)
		if errors.Is(err, store.ErrNotFound) || err == nil && a.Status.Final() {
			return nil
		} else if err != nil {
			return err
		}
		ops, err := change(&a)
		if err != nil {
			return err
		}
		err = t.Try(ctx, append(ops, Write(store.Set, ActionPath(id), a, node.Version))...)
		if errors.Is(err, store.ErrNotFound) {
			return ErrAgain
		}
		return err
	})
}

// Outcome waits until an action is decided, and reports whether it has happened
// to a broker that has taken part in none since.
func (t Tree) Outcome(ctx context.Context, id, broker string) (happened bool, _ error) {
	a, err := Await(ctx, t, ActionPath(id), func(a Action) bool { return a.Status.Final() })
	if errors.Is(err, store.ErrNotFound) {
		var links Links
		_, err = t.Get(ctx, LinksPath(broker), &links)
		return links.Last == id, err
	}
	return a.Status == Successful, err
}
