package store

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// Under returns the part of a store below a path, as a store of its own.
// Closing it closes s. The first write creates the path, if need be.
func Under(s Store, root string) Store { return &under{s, strings.TrimSuffix(root, "/")} }

type under struct {
	Store
	root string
}

func (u *under) Get(ctx context.Context, path string) (Node, error) {
	return u.Store.Get(ctx, u.root+path)
}

func (u *under) Watch(ctx context.Context, path string) (Node, <-chan struct{}, error) {
	return u.Store.Watch(ctx, u.root+path)
}

func (u *under) Children(ctx context.Context, path string) ([]string, error) {
	return u.Store.Children(ctx, u.root+path)
}

func (u *under) Apply(ctx context.Context, ops ...Op) error {
	top := slices.ContainsFunc(ops, func(op Op) bool { return op.Kind == Create && strings.Count(op.Path, "/") == 1 })
	for end := 1; top && end <= len(u.root); end++ {
		if end < len(u.root) && u.root[end] != '/' {
			continue
		}
		// One that exists may be below a parent that we cannot write to.
		if _, err := u.Store.Get(ctx, u.root[:end]); errors.Is(err, ErrNotFound) {
			if err := u.Store.Apply(ctx, Op{Kind: Create, Path: u.root[:end]}); err != nil && !errors.Is(err, ErrExists) {
				return err
			}
		}
	}
	ops = slices.Clone(ops)
	for i := range ops {
		ops[i].Path = u.root + ops[i].Path
	}
	return u.Store.Apply(ctx, ops...)
}
