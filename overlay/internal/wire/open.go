package wire

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"syscall"
	"time"
)

// A broker pings each idle connection, and a link that stays silent is taken for dead.
const (
	PingEvery = 2 * time.Second
	Patience  = 10 * time.Second
)

// Session is a connection that a broker has welcomed.
type Session struct {
	Conn    net.Conn
	Reader  *bufio.Reader
	Welcome Message
}

// Refusal is a broker's reason for ending a connection.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Open connects to a broker and says hello. The config and dial may be nil.
func Open(ctx context.Context, address string, config *tls.Config, dial func(context.Context) (net.Conn, error), hello Message) (*Session, error) {
	if dial == nil {
		dial = func(ctx context.Context) (net.Conn, error) { return new(net.Dialer).DialContext(ctx, "tcp", address) }
	}
	socket, err := dial(ctx)
	if err != nil {
		return nil, err
	}
	s := &Session{Conn: socket}
	if config != nil {
		config = config.Clone()
		if config.ServerName == "" {
			config.ServerName, _, _ = net.SplitHostPort(address)
		}
		s.Conn = tls.Client(socket, config)
	}
	s.Reader = bufio.NewReader(s.Conn)
	stopClosing := context.AfterFunc(ctx, func() { _ = socket.Close() })
	hello.Number = Version
	if _, err = s.Conn.Write(hello.Append(nil)); err == nil {
		s.Welcome, err = s.Next()
	}
	stillOpen := stopClosing()
	switch {
	case !stillOpen:
		err = ctx.Err()
	case config == nil && (errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, ErrFrame)):
		err = fmt.Errorf("%w; if that is a broker, it may need TLS", err)
	case err == nil && s.Welcome.Kind != Welcome:
		err = ErrFrame
	}
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	return s, nil
}

// Next returns the next message but a ping, or a [Refusal].
func (s *Session) Next() (Message, error) {
	for {
		_ = s.Conn.SetReadDeadline(time.Now().Add(Patience))
		switch m, err := Read(s.Reader); {
		case err == nil && m.Kind == Refuse:
			return m, Refusal(m.Text)
		case err != nil || m.Kind != Ping:
			return m, err
		}
	}
}

// Underlying returns the connection beneath TLS, whose Close never waits.
func Underlying(c net.Conn) net.Conn {
	if secure, ok := c.(*tls.Conn); ok {
		return secure.NetConn()
	}
	return c
}
