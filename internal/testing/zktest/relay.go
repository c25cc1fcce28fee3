package zktest

import (
	"io"
	"net"
	"sync"
)

// Relay is a way to a server that a test can cut.
type Relay struct {
	Address string

	mu   sync.Mutex
	cut  bool
	open []net.Conn
}

// Relay returns a new relay to the server.
func (s *Server) Relay() *Relay {
	s.t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		s.t.Fatal(err)
	}
	r := &Relay{Address: listener.Addr().String()}
	var running sync.WaitGroup
	s.t.Cleanup(func() {
		_ = listener.Close()
		r.Cut(true)
		running.Wait()
	})
	running.Go(func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", s.Address)
			if err != nil {
				_ = near.Close()
				continue
			}
			for _, ends := range [][2]net.Conn{{near, far}, {far, near}} {
				r.add(ends[0])
				running.Go(func() {
					_, _ = io.Copy(ends[0], ends[1])
					_ = ends[0].Close()
				})
			}
		}
	})
	return r
}

func (r *Relay) add(c net.Conn) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.open = append(r.open, c)
	if r.cut {
		_ = c.Close()
	}
}

// Cut ends all connections, and lets none through until it is called with false.
func (r *Relay) Cut(cut bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.cut = cut
	if cut {
		for _, c := range r.open {
			_ = c.Close()
		}
		r.open = nil
	}
}
