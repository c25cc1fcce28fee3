package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as UTF-8 whose only control characters are tab and line feed.
//
// It recognises UTF-16 and UTF-32 of either byte order, with or without a
// byte-order mark, and takes a byte that is not UTF-8 for Windows-1252, which
// includes the letters of Latin-1. CR and CRLF become LF. Other controls and
// every kind of space become a plain space. Characters without width vanish,
// and so do the colour codes of text that was captured from a terminal.
func Decode(data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", ErrTooLarge
	}
	if isCompressed(data) {
		return "", errors.New("the file is compressed; unpack it first")
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("decoding %v: %w", wide, err)
		}
	}
	return normalize(data), nil
}

// isCompressed recognises gzip, zip, xz and zstd.
func isCompressed(data []byte) bool {
	for _, magic := range []string{"\x1f\x8b", "PK\x03\x04", "\xfd7zXZ", "\x28\xb5\x2f\xfd"} {
		if bytes.HasPrefix(data, []byte(magic)) {
			return true
		}
	}
	return false
}

// wideEncoding returns the form of UTF-16 or UTF-32 that data is in, or nil.
// A byte-order mark is left in the text, where normalize drops it.
func wideEncoding(data []byte) encoding.Encoding {
	forms := []struct {
		mark         string
		width, ascii int // bytes in a unit, and which of them holds an ASCII character
		encoding     encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", 2, 0, utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)},
		{"\xfe\xff", 2, 1, utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)},
	}
	for _, form := range forms {
		if bytes.HasPrefix(data, []byte(form.mark)) {
			return form.encoding
		}
	}
	const sample = 64 << 10
	data = data[:min(len(data), sample)]
	if bytes.IndexByte(data, 0) < 0 {
		return nil
	}
	var best encoding.Encoding
	bestShare := 0.25 // below this, the zeros are stray bytes
	for _, form := range forms {
		if share := asciiShare(data, form.width, form.ascii); share > bestShare {
			best, bestShare = form.encoding, share
		}
	}
	return best
}

// asciiShare returns the share of data's units that are an ASCII character
// padded with zeros.
func asciiShare(data []byte, width, ascii int) float64 {
	found := 0
	for i := 0; i+width <= len(data); i += width {
		unit := data[i : i+width]
		if c := unit[ascii]; c > 0 && c < utf8.RuneSelf && bytes.Count(unit, []byte{0}) == width-1 {
			found++
		}
	}
	return float64(found*width) / float64(len(data))
}

// normalize does the work of Decode on text that is mostly UTF-8.
func normalize(data []byte) string {
	var out strings.Builder
	out.Grow(len(data))
	for {
		plain := 0
		for plain < len(data) && isPlain(data[plain]) {
			plain++
		}
		out.Write(data[:plain])
		data = data[plain:]
		if len(data) == 0 {
			return out.String()
		}
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		data = data[size:]
		switch {
		case r == '\r':
			if len(data) == 0 || data[0] != '\n' {
				out.WriteByte('\n')
			}
		case r == '\x1b' && colourCode(data) > 0:
			data = data[colourCode(data):]
		case unicode.IsSpace(r) || unicode.IsControl(r):
			out.WriteByte(' ')
		case !unicode.Is(unicode.Cf, r): // Cf: byte-order marks, zero-width spaces, direction marks
			out.WriteRune(r)
		}
	}
}

// colourCode returns the length of the "[1;32m" or "[K" that data starts with, or 0.
func colourCode(data []byte) int {
	rest, ok := bytes.CutPrefix(data, []byte("["))
	rest = bytes.TrimLeft(rest, "0123456789;:")
	if !ok || len(rest) == 0 || rest[0] != 'm' && rest[0] != 'K' {
		return 0
	}
	return len(data) - len(rest) + 1
}

func isPlain(c byte) bool { return ' ' <= c && c <= '~' || c == '\n' || c == '\t' }
