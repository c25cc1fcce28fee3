package broker

import (
	"bufio"
	"context"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// lingering is how long a connection that is ending has, to take its last messages.
const lingering = 5 * time.Second

// conn is a connection with its queue. It is the node's port.
type conn struct {
	broker *Broker
	socket net.Conn
	reader *bufio.Reader
	// link says that it is to a broker, which is waited for where a client would be dropped.
	link bool

	wake    chan struct{}
	written chan struct{} // closed when the writer has ended
	release func() bool

	mu      sync.Mutex
	room    sync.Cond
	queue   []byte
	closing bool
	timer   *time.Timer
}

// open starts a connection's writer. Its reader must call end.
func (b *Broker) open(socket net.Conn, reader *bufio.Reader) *conn {
	c := &conn{broker: b, socket: socket, reader: reader, wake: make(chan struct{}, 1), written: make(chan struct{})}
	c.room.L = &c.mu
	c.release = context.AfterFunc(b.ctx, c.cut)
	go c.write()
	return c
}

// Send queues a message. The caller holds the broker's lock.
func (c *conn) Send(m wire.Message) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closing {
		return
	}
	c.queue = m.Append(c.queue)
	switch {
	case len(c.queue) <= c.broker.options.QueueBytes:
	case !c.link:
		c.queue = wire.Message{Kind: wire.Refuse, Text: "this client has fallen too far behind, and is dropped"}.Append(c.queue)
		c.beginClosing()
		c.broker.options.Logger.Warn("dropped a slow client", "address", c.socket.RemoteAddr())
	case !slices.Contains(c.broker.congested, c):
		c.broker.congested = append(c.broker.congested, c)
	}
	c.signal()
}

// Close ends the connection after what has been queued.
func (c *conn) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.beginClosing()
}

func (c *conn) beginClosing() {
	if !c.closing {
		c.closing, c.timer = true, time.AfterFunc(lingering, c.cut)
		c.room.Broadcast()
		c.signal()
	}
}

// refuse sends a reason as the last message.
func (c *conn) refuse(reason error) {
	c.broker.mu.Lock()
	defer c.broker.mu.Unlock()
	c.Send(wire.Message{Kind: wire.Refuse, Text: reason.Error()})
	c.Close()
}

// cut ends the connection at once.
func (c *conn) cut() { _ = wire.Underlying(c.socket).Close() }

func (c *conn) signal() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

func (c *conn) write() {
	defer close(c.written)
	defer c.Close()
	idle := time.NewTicker(wire.PingEvery)
	defer idle.Stop()
	var batch []byte
	for closing := false; !closing; {
		ping := false
		select {
		case <-c.wake:
		case <-idle.C:
			ping, batch = true, nil // which also gives back the memory of a burst
		}
		c.mu.Lock()
		batch, c.queue, closing = c.queue, batch[:0], c.closing
		c.room.Broadcast()
		c.mu.Unlock()
		if ping && len(batch) == 0 {
			batch = wire.Message{Kind: wire.Ping}.Append(nil)
		}
		if len(batch) == 0 {
			continue
		}
		if _, err := c.socket.Write(batch); err != nil {
			c.cut()
			return
		}
	}
	if half, ok := c.socket.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite() // the other side then closes, or the timer does
	}
}

// awaitRoom waits until the queue is within its bound.
func (c *conn) awaitRoom() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for !c.closing && len(c.queue) > c.broker.options.QueueBytes {
		c.room.Wait()
	}
}

// read returns the next message but a ping. With patience, silence for that long is an error.
func (c *conn) read(patience time.Duration) (wire.Message, error) {
	for {
		if patience > 0 {
			_ = c.socket.SetReadDeadline(time.Now().Add(patience))
		}
		if m, err := wire.Read(c.reader); err != nil || m.Kind != wire.Ping {
			return m, err
		}
	}
}

// end takes the connection from the node, and frees it. It reads to the other
// side's end first, since closing on unread data could destroy our last message.
func (c *conn) end() {
	c.broker.event(func() { c.broker.node.Disconnect(c) })
	c.Close()
	for {
		if _, err := c.reader.Discard(1 << 20); err != nil {
			break
		}
	}
	<-c.written
	c.cut()
	c.release()
	c.timer.Stop()
}

// feed gives the node something from a connection. If that has filled a queue,
// it waits for room, which holds back the sender and in the end the publishers.
// Waits follow the tree away from the sender, so they cannot form a cycle.
// The caller holds the lock, and it is released on return.
func (b *Broker) feed(from *conn, event func() error) error {
	b.congested = nil
	held := b.node.HeldBytes()
	err := event()
	full := b.congested
	if b.node.HeldBytes() > held {
		_ = b.await(b.ctx, func() bool {
			// A link that is being drained has more room, or two changes could wait for each other.
			held, room := b.node.HeldBytes(), b.options.QueueBytes
			return held <= room || held/4 <= room && b.node.Changing(from)
		})
	}
	b.mu.Unlock()
	for _, c := range full {
		if c != from {
			c.awaitRoom()
		}
	}
	return err
}
