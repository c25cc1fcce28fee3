// Package store is the coordination store of an overlay: a tree of small nodes
// with versions, watches and atomic writes. [Dial] connects to ZooKeeper, and
// [Memory] behaves in the same way within one process.
package store

import (
	"context"
	"errors"
)

// Errors of a [Store].
var (
	ErrNotFound = errors.New("no such node")
	ErrExists   = errors.New("the node exists")
	ErrConflict = errors.New("the node has changed, or has children")
	ErrTooLarge = errors.New("too much data for one write")
	ErrDenied   = errors.New("ZooKeeper denies access; check the credentials")
	// ErrUnavailable may pass. A write that ends with it, or with the end of
	// its context, may or may not have happened.
	ErrUnavailable = errors.New("ZooKeeper is unavailable")
)

// MaxWrite is the most bytes of paths and data in one [Store.Apply]. It leaves
// room within the megabyte that ZooKeeper accepts.
const MaxWrite = 900_000

// Store is one session with the store. It is safe for concurrent use. When a
// session expires, its ephemeral nodes go and a new session takes its place.
type Store interface {
	Get(ctx context.Context, path string) (Node, error)
	// Watch is Get with a channel that is closed when the node may have changed.
	Watch(ctx context.Context, path string) (Node, <-chan struct{}, error)
	// Children returns the names of a node's children, sorted.
	Children(ctx context.Context, path string) ([]string, error)
	// Apply does all of the operations in order, or none.
	Apply(ctx context.Context, ops ...Op) error
	// Close ends the session.
	Close()
}

// Node is the content of a node.
type Node struct {
	Data []byte
	// Version starts at 0, and rises with each [Set].
	Version int32
	// Owned says that the node is an ephemeral one of this session.
	Owned bool
}

// Kind is a kind of [Op].
type Kind int

// The kinds of operation.
const (
	Create    Kind = iota // a node whose parent exists
	Ephemeral             // Create, for as long as the session lasts
	Set
	Delete // a node without children
	Check  // only the version
)

// Any is the version that every node has.
const Any = -1

// Op is one part of a write. Set, Delete and Check need the node to have the Version.
type Op struct {
	Kind    Kind
	Path    string
	Data    []byte
	Version int32
}

// Size returns how much an operation counts against [MaxWrite].
func (op Op) Size() int {
	const overhead = 200 // its header and an ACL
	return len(op.Path) + len(op.Data) + overhead
}

func checkSize(ops []Op) error {
	total := 0
	for _, op := range ops {
		total += op.Size()
	}
	if total > MaxWrite {
		return ErrTooLarge
	}
	return nil
}
