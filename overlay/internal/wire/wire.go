// Package wire is the protocol of the reference broker on TCP.
//
// A frame is its length in four bytes, big-endian, then a [Kind] in one, a
// number and the length of a text as unsigned varints, the text, and data.
// Whoever connects sends a hello, and the broker answers with Welcome or Refuse.
package wire

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// Version is the protocol's, and the Number of every hello.
const Version = 1

// Limits, in bytes.
const (
	MaxPublication = 256 << 10
	MaxFrame       = MaxPublication + 64<<10 // with the name of its broker
)

// Kind is a kind of message.
type Kind byte

// The kinds, and what their fields hold.
const (
	HelloPublisher  Kind = iota + 1
	HelloSubscriber      // Text: the filter
	HelloBroker          // Text: its name. Data: a Greeting, as JSON.
	Welcome              // to a subscriber: every broker knows its filter. To a broker, Data: the proof.
	Refuse               // Text: why. It is a connection's last message.
	Ping                 // keeps an idle connection alive
	Flush                // from a publisher, and back with Number: its publications that were accepted

	Publish     // Text: the broker at which it was published. Data: a JSON object.
	Subscribe   // Number: the subscription. Text: its filter.
	Known       // Number: a subscription that all brokers behind the link know
	Unsubscribe // Number: the subscription
	Synced      // all subscriptions behind a new link have been sent

	Paused // Text: a change, until whose outcome the sender sends nothing more
	Moving // Text: a change. Number: one of its shifts. Data: subscriptions behind the new link, eight bytes each.
	Commit // Text: a change
	Abort  // Text: a change. Data: why, if the sender knows.
)

// Steers reports whether a message between brokers can change the state of a link or a change.
func (k Kind) Steers() bool { return k >= Synced }

// Message is the content of a frame.
type Message struct {
	Kind   Kind
	Number uint64
	Text   string
	Data   []byte
}

// Greeting is how a broker asks for a link.
type Greeting struct {
	// Change is the one that the link is for, or empty for a link that the topology has.
	Change string `json:"change,omitempty"`
	Nonce  string `json:"nonce"`
	Proof  []byte `json:"proof"`
}

// Append adds the message's frame to a buffer.
func (m Message) Append(buffer []byte) []byte {
	start := len(buffer)
	buffer = append(buffer, 0, 0, 0, 0, byte(m.Kind))
	buffer = binary.AppendUvarint(binary.AppendUvarint(buffer, m.Number), uint64(len(m.Text)))
	buffer = append(append(buffer, m.Text...), m.Data...)
	binary.BigEndian.PutUint32(buffer[start:], uint32(len(buffer)-start-4))
	return buffer
}

// ErrFrame reports bytes that are not this protocol.
var ErrFrame = errors.New("not a frame of ipplan's broker protocol")

// Read returns the next message, whose Data is the caller's to keep.
func Read(r *bufio.Reader) (Message, error) {
	header, err := r.Peek(4)
	if err != nil {
		return Message{}, err
	}
	size := binary.BigEndian.Uint32(header)
	if size < 3 || size > MaxFrame {
		return Message{}, fmt.Errorf("%w: %d bytes long", ErrFrame, size)
	}
	frame := make([]byte, 4+size)
	if _, err := io.ReadFull(r, frame); err != nil {
		return Message{}, err
	}
	m, rest := Message{Kind: Kind(frame[4])}, frame[5:]
	var numbers [2]uint64
	for i := range numbers {
		var n int
		numbers[i], n = binary.Uvarint(rest)
		if n <= 0 {
			return Message{}, ErrFrame
		}
		rest = rest[n:]
	}
	if numbers[1] > uint64(len(rest)) {
		return Message{}, ErrFrame
	}
	m.Number, m.Text, m.Data = numbers[0], string(rest[:numbers[1]]), rest[numbers[1]:]
	return m, nil
}
