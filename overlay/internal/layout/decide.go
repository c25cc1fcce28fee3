package layout

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/overlay/store"
)

// Vote records that a broker is ready for a change. The last vote commits it:
// the same write marks its actions successful and changes the brokers' links.
func (t Tree) Vote(ctx context.Context, id, broker string, run Run) error {
	return t.amend(ctx, id, func(a *Action) ([]store.Op, error) {
		guard, err := t.Latest(ctx, broker, run)
		if err != nil {
			return nil, err
		}
		change := a.AsChange()
		brokers := change.Brokers()
		if !slices.Contains(a.Votes, broker) {
			a.Votes = append(a.Votes, broker)
		}
		if len(a.Votes) < len(brokers) {
			return []store.Op{guard}, nil
		}
		ops, refusals := make([]store.Op, len(brokers)), make([]error, len(brokers))
		err = Each(ctx, len(brokers), func(ctx context.Context, i int) error {
			var links Links
			var commands Commands
			node, err := t.Get(ctx, LinksPath(brokers[i]), &links)
			if err == nil {
				_, err = t.Get(ctx, BrokerPath(brokers[i]), &commands)
			}
			links.Place, refusals[i] = change.After(brokers[i], links.Place)
			links.Happened = append(slices.DeleteFunc(links.Happened, func(id string) bool { return !commands.Has(id) }), id)
			ops[i] = Write(store.Set, LinksPath(brokers[i]), links, node.Version)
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

// Abort marks a change as failed, unless it has been decided already.
func (t Tree) Abort(ctx context.Context, id, reason string) error {
	return t.amend(ctx, id, func(a *Action) ([]store.Op, error) {
		a.Status, a.Error = Error, reason
		return nil, nil
	})
}

// amend rewrites the first action of a change that is still undecided. One that is gone has been decided.
func (t Tree) amend(ctx context.Context, id string, rewrite func(*Action) ([]store.Op, error)) error {
	return Retry(ctx, func() error {
		var a Action
		node, err := t.Get(ctx, ActionPath(id), &a)
		if errors.Is(err, store.ErrNotFound) || err == nil && a.Status.Final() {
			return nil
		} else if err != nil {
			return err
		}
		ops, err := rewrite(&a)
		if err != nil {
			return err
		}
		err = t.Try(ctx, append(ops, a.Writes(node.Version)...)...)
		if errors.Is(err, store.ErrNotFound) {
			return ErrAgain
		}
		return err
	})
}

// Outcome waits until one of a broker's commands is decided, and reports whether it has happened.
func (t Tree) Outcome(ctx context.Context, id, broker string) (happened bool, _ error) {
	a, err := Await(ctx, t, ActionPath(id), func(a Action) bool { return a.Status.Final() })
	if errors.Is(err, store.ErrNotFound) {
		var links Links
		_, err = t.Get(ctx, LinksPath(broker), &links)
		return slices.Contains(links.Happened, id), err
	}
	return a.Status == Successful, err
}
