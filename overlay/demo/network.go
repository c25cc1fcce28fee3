package demo

import (
	"context"
	"fmt"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// network delays what brokers send to each other.
type network struct {
	seed        int64
	least, most time.Duration
	pumps       sync.WaitGroup
}

// delay is that of a pair of brokers, in both directions and in every run.
func (n *network) delay(a, b string) time.Duration {
	hash := fnv.New64a()
	fmt.Fprintf(hash, "%q %q", min(a, b), max(a, b))
	return n.least + time.Duration(rand.New(rand.NewPCG(uint64(n.seed), hash.Sum64())).Int64N(int64(n.most-n.least)+1))
}

// wait returns once all connections have ended.
func (n *network) wait() { n.pumps.Wait() }

func (n *network) dialler(broker string) func(ctx context.Context, peer, address string) (net.Conn, error) {
	return func(ctx context.Context, peer, address string) (net.Conn, error) {
		delay := n.delay(broker, peer)
		if err := layout.Sleep(ctx, 2*delay); err != nil { // TCP's handshake
			return nil, err
		}
		socket, err := new(net.Dialer).DialContext(ctx, "tcp", address)
		if err != nil {
			return nil, err
		}
		in, toIn := net.Pipe()
		out, fromOut := net.Pipe()
		n.pumps.Go(func() {
			var both sync.WaitGroup
			both.Go(func() {
				pump(socket, fromOut, delay)
				_ = socket.(*net.TCPConn).CloseWrite()
			})
			pump(toIn, socket, delay)
			_ = toIn.Close()
			both.Wait()
			_ = socket.Close()
		})
		return delayed{in, out}, nil
	}
}

// delayed is the dialler's end of a connection: a pipe for each direction.
type delayed struct {
	net.Conn
	out net.Conn
}

func (d delayed) Write(p []byte) (int, error) { return d.out.Write(p) }
func (d delayed) CloseWrite() error           { return d.out.Close() }

func (d delayed) Close() error {
	_ = d.out.Close()
	return d.Conn.Close()
}

// pump copies all of a stream, each piece after a delay.
func pump(to io.Writer, from io.Reader, delay time.Duration) {
	type piece struct {
		data []byte
		due  time.Time
	}
	line := make(chan piece, 1024)
	go func() {
		defer close(line)
		buffer := make([]byte, 16<<10)
		for {
			n, err := from.Read(buffer)
			line <- piece{slices.Clone(buffer[:n]), time.Now().Add(delay)}
			if err != nil {
				return
			}
		}
	}()
	for p := range line {
		time.Sleep(time.Until(p.due))
		if len(p.data) > 0 {
			_, _ = to.Write(p.data) // what nobody reads any more is dropped
		}
	}
}
