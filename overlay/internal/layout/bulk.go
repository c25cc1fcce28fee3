package layout

import (
	"context"
	"errors"

	"github.com/ipplan/ipplan/overlay/store"
)

// DeleteAll deletes a node and all below it, which nobody may be changing.
func (t Tree) DeleteAll(ctx context.Context, path string) error {
	ops, err := t.Deletions(ctx, path)
	if err != nil {
		return err
	}
	return InBatches(ctx, t.Put, append(ops, Write(store.Delete, path, nil, store.Any)))
}

// Deletions returns the operations that delete all below a node, in an order that works.
func (t Tree) Deletions(ctx context.Context, path string) (ops []store.Op, _ error) {
	for level := []string{path}; len(level) > 0; {
		children := make([][]string, len(level))
		err := Each(ctx, len(level), func(ctx context.Context, i int) (err error) {
			children[i], err = t.Children(ctx, level[i])
			return err
		})
		if err != nil {
			return nil, err
		}
		parents := level
		level = nil
		var deeper []store.Op
		for i, names := range children {
			for _, name := range names {
				level = append(level, parents[i]+"/"+name)
				deeper = append(deeper, Write(store.Delete, parents[i]+"/"+name, nil, store.Any))
			}
		}
		ops = append(deeper, ops...)
	}
	return ops, nil
}

// InBatches creates nodes, or deletes them, in as few writes as fit. A write is
// all or nothing, so one that finds its work done has been done before.
func InBatches(ctx context.Context, put func(context.Context, ...store.Op) error, ops []store.Op) error {
	const room = store.MaxWrite / 2 // the rest is for the fence, and a prefix to each path
	for len(ops) > 0 {
		n, size := 1, ops[0].Size()
		for ; n < len(ops) && size+ops[n].Size() <= room; n++ {
			size += ops[n].Size()
		}
		done := store.ErrExists
		if ops[0].Kind == store.Delete {
			done = store.ErrNotFound
		}
		if err := put(ctx, ops[:n]...); err != nil && !errors.Is(err, done) {
			return err
		}
		ops = ops[n:]
	}
	return nil
}
