package store

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"sync"
)

// Memory is a store within one process. The zero value is an empty one.
type Memory struct {
	mu    sync.Mutex
	nodes map[string]*memoryNode
}

type memoryNode struct {
	data     []byte
	version  int32
	owner    *Session
	children map[string]bool
	changed  chan struct{} // nil until someone watches
}

// Session is a session with a [Memory].
type Session struct {
	memory *Memory
	closed bool
}

// Connect starts a session.
func (m *Memory) Connect() *Session {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.nodes == nil {
		m.nodes = map[string]*memoryNode{"/": {children: map[string]bool{}}}
	}
	return &Session{memory: m}
}

// with runs f on the nodes, if the session is open.
func (s *Session) with(ctx context.Context, f func(nodes map[string]*memoryNode) error) error {
	s.memory.mu.Lock()
	defer s.memory.mu.Unlock()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case s.closed:
		return ErrUnavailable
	}
	return f(s.memory.nodes)
}

func (s *Session) read(ctx context.Context, at string, f func(*memoryNode)) error {
	return s.with(ctx, func(nodes map[string]*memoryNode) error {
		if nodes[at] == nil {
			return fmt.Errorf("%s: %w", at, ErrNotFound)
		}
		f(nodes[at])
		return nil
	})
}

// Get implements [Store].
func (s *Session) Get(ctx context.Context, path string) (node Node, err error) {
	err = s.read(ctx, path, func(n *memoryNode) { node = Node{slices.Clone(n.data), n.version, n.owner == s} })
	return node, err
}

// Watch implements [Store].
func (s *Session) Watch(ctx context.Context, path string) (node Node, changed <-chan struct{}, err error) {
	err = s.read(ctx, path, func(n *memoryNode) {
		if n.changed == nil {
			n.changed = make(chan struct{})
		}
		node, changed = Node{slices.Clone(n.data), n.version, n.owner == s}, n.changed
	})
	return node, changed, err
}

// Children implements [Store].
func (s *Session) Children(ctx context.Context, path string) (names []string, err error) {
	err = s.read(ctx, path, func(n *memoryNode) { names = slices.Sorted(maps.Keys(n.children)) })
	return names, err
}

// Apply implements [Store].
func (s *Session) Apply(ctx context.Context, ops ...Op) error {
	if err := checkSize(ops); err != nil {
		return err
	}
	return s.with(ctx, func(nodes map[string]*memoryNode) error {
		var undos []func()
		var touched []*memoryNode
		for _, op := range ops {
			n := nodes[op.Path]
			undo, err := s.do(nodes, op)
			if err != nil {
				for _, undo := range slices.Backward(undos) {
					undo()
				}
				return fmt.Errorf("%s: %w", op.Path, err)
			}
			undos = append(undos, undo)
			if op.Kind == Set || op.Kind == Delete {
				touched = append(touched, n)
			}
		}
		for _, n := range touched {
			n.notify()
		}
		return nil
	})
}

func (s *Session) do(nodes map[string]*memoryNode, op Op) (undo func(), _ error) {
	n, parent, name := nodes[op.Path], nodes[path.Dir(op.Path)], path.Base(op.Path)
	add := func() { nodes[op.Path], parent.children[name] = n, true }
	remove := func() {
		delete(nodes, op.Path)
		delete(parent.children, name)
	}
	creates := op.Kind == Create || op.Kind == Ephemeral
	switch {
	case creates && n != nil:
		return nil, ErrExists
	case creates && parent != nil:
		n = &memoryNode{data: slices.Clone(op.Data), children: map[string]bool{}}
		if op.Kind == Ephemeral {
			n.owner = s
		}
		add()
		return remove, nil
	case n == nil:
		return nil, ErrNotFound
	case op.Version != Any && op.Version != n.version, op.Kind == Delete && len(n.children) > 0:
		return nil, ErrConflict
	case op.Kind == Delete:
		remove()
		return add, nil
	case op.Kind == Set:
		before := n.data
		n.data, n.version = slices.Clone(op.Data), n.version+1
		return func() { n.data, n.version = before, n.version-1 }, nil
	}
	return func() {}, nil
}

func (n *memoryNode) notify() {
	if n.changed != nil {
		close(n.changed)
		n.changed = nil
	}
}

// Expire drops the session's ephemeral nodes, as ZooKeeper does with a client
// that it has not heard from. The session can still be used.
func (s *Session) Expire() { s.end(false) }

// Close implements [Store].
func (s *Session) Close() { s.end(true) }

func (s *Session) end(closed bool) {
	s.memory.mu.Lock()
	defer s.memory.mu.Unlock()
	s.closed = s.closed || closed
	for at, n := range s.memory.nodes {
		if n.owner == s {
			_, _ = s.do(s.memory.nodes, Op{Kind: Delete, Path: at, Version: Any}) // it exists, and has no children
			n.notify()
		}
	}
}
