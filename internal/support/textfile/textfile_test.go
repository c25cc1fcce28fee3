package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeEncodings(t *testing.T) {
	const text = "; Grüße – “x”\n(a b)\n"
	for _, enc := range append(append([]encoding.Encoding{unicode.UTF8BOM, charmap.Windows1252}, unicode.All...), append(utf32.All,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM))...) {
		data, err := enc.NewEncoder().Bytes([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode(data); got != text || err != nil {
			t.Errorf("%v: got %q, %v", enc, got, err)
		}
	}
}

func TestDecodeCharacters(t *testing.T) {
	for data, want := range map[string]string{
		"":                            "",
		"a\r\nb\rc\n":                 "a\nb\nc\n",
		"a\u00a0b\xa0c\u3000d\te":     "a b c d\te",
		"a\u200bb\ufeffc\u00add":      "abcd",
		"; one \x00 stray\x1b zero":   "; one   stray  zero",
		"; no \u2028 new \u0085 line": "; no   new   line",
		"\x1b[1;32ma\x1b[m\x1b[Kb":    "ab",
		"é\xe9":                       "éé",
	} {
		if got, err := Decode([]byte(data)); got != want || err != nil {
			t.Errorf("Decode(%q) = %q, %v; want %q", data, got, err, want)
		}
	}
	if _, err := Decode([]byte("\x1f\x8b\x08")); err == nil {
		t.Error("gzip was taken for text")
	}
}

func TestReadRefusesLargeFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	if err := errors.Join(os.WriteFile(path, nil, 0o644), os.Truncate(path, MaxSize+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}
