package wire

import (
	"bufio"
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"
)

// Version 1 of the protocol, as brokers of another release speak it.
func TestFrame(t *testing.T) {
	m := Message{Kind: Publish, Number: 300, Text: "b1", Data: []byte("{}")}
	const frame = "\x00\x00\x00\x08\x08\xac\x02\x02b1{}"
	if got := m.Append(nil); string(got) != frame {
		t.Errorf("wrote %q", got)
	}
	if got, err := Read(bufio.NewReader(strings.NewReader(frame))); err != nil || !reflect.DeepEqual(got, m) {
		t.Errorf("read %v, %v", got, err)
	}
}

func TestForeignBytesAreNoFrame(t *testing.T) {
	for _, text := range []string{"GET / HTTP/1.1\r\n", "\x00\x00\x00\x00", "\x00\x00\x00\x03\x08\x00\x7f", "\x00\x00\x00\x03\x08\xff\xff"} {
		if _, err := Read(bufio.NewReader(strings.NewReader(text))); !errors.Is(err, ErrFrame) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(Message{Kind: Subscribe, Number: 1 << 60, Text: "a = 1"}.Append(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Read(bufio.NewReader(bytes.NewReader(data)))
		if err != nil {
			return
		}
		if again, err := Read(bufio.NewReader(bytes.NewReader(m.Append(nil)))); err != nil || !reflect.DeepEqual(again, m) {
			t.Errorf("%v comes back as %v, %v", m, again, err)
		}
	})
}
