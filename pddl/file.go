package pddl

import (
	"context"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/ipplan/ipplan/internal/support/textfile"
)

// Source is the content of a file, in any common encoding, and the name that
// messages call it by.
type Source struct {
	Name string
	Text []byte
}

// readSource reads the file at path.
func readSource(path string) (Source, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return Source{}, fileError(path, err)
	}
	return Source{Name: path, Text: text}, nil
}

// readSourceUntil is readSource for a path that may be a pipe which never ends.
func readSourceUntil(ctx context.Context, path string) (Source, error) {
	type result struct {
		src Source
		err error
	}
	done := make(chan result, 1)
	go func() {
		src, err := readSource(path)
		done <- result{src, err}
	}()
	select {
	case r := <-done:
		return r.src, r.err
	case <-ctx.Done():
		return Source{}, context.Cause(ctx)
	}
}

// file is a decoded source.
type file struct {
	name, text string
}

func decode(src Source) (*file, error) {
	text, err := textfile.Decode(src.Text)
	if err != nil {
		return nil, fileError(src.Name, err)
	}
	return &file{name: src.Name, text: text}, nil
}

// place is a Position without the file, small enough for every node to have one.
type place struct {
	line, col int32
}

func (f *file) position(at place) Position {
	return Position{File: f.name, Line: int(at.line), Col: int(at.col)}
}

func (f *file) diagnostic(at place, message string) Diagnostic {
	return Diagnostic{Pos: f.position(at), Message: message, excerpt: f.excerpt(at)}
}

// errorf returns an error with a single diagnostic.
func (f *file) errorf(at place, format string, args ...any) *Error {
	return &Error{Diagnostics: []Diagnostic{f.diagnostic(at, fmt.Sprintf(format, args...))}}
}

// lineFrom returns the text from a place to the end of its line.
func (f *file) lineFrom(at place) string {
	line := f.text
	for range at.line - 1 {
		_, line, _ = strings.Cut(line, "\n")
	}
	line, _, _ = strings.Cut(line, "\n")
	for range at.col - 1 {
		_, size := utf8.DecodeRuneInString(line)
		line = line[size:]
	}
	return line
}

// lines yields each line, and where it starts.
func (f *file) lines() iter.Seq2[place, string] {
	return func(yield func(place, string) bool) {
		at := place{col: 1}
		for line := range strings.SplitSeq(f.text, "\n") {
			at.line++
			if !yield(at, line) {
				return
			}
		}
	}
}

// codeLines yields the lines that hold more than a comment, trimmed and without it.
func (f *file) codeLines() iter.Seq2[place, string] {
	return func(yield func(place, string) bool) {
		for at, line := range f.lines() {
			line, _, _ = strings.Cut(line, ";")
			at.col += int32(len(line) - len(strings.TrimLeft(line, " \t")))
			if code := strings.TrimSpace(line); code != "" && !yield(at, code) {
				return
			}
		}
	}
}

// excerpt returns the line of a place, clipped if it is long, above a caret.
func (f *file) excerpt(at place) string {
	const before, width, indent = 60, 110, "    "
	if at.line == 0 {
		return ""
	}
	line := f.lineFrom(place{line: at.line, col: 1})

	first := int32(1)
	if at.col > before && len(line) > width {
		first = at.col - before
	}
	var shown, caret strings.Builder
	if first > 1 {
		shown.WriteString("...")
		caret.WriteString("   ")
	}
	col := int32(0)
	for _, r := range line {
		col++
		if col < first {
			continue
		}
		if col >= first+width {
			shown.WriteString("...")
			break
		}
		if r == '\t' {
			r = ' '
		}
		shown.WriteRune(r)
		if col < at.col {
			caret.WriteByte(' ')
		}
	}
	return indent + strings.TrimRight(shown.String(), " ") + "\n" + indent + caret.String() + "^"
}

// quote returns a word of the input as a message shows it, clipped if it is long.
func quote(word string) string {
	const limit = 80
	if len(word) > limit {
		word = strings.ToValidUTF8(word[:limit], "") + "..."
	}
	return `"` + word + `"`
}

// count returns "1 argument", "2 arguments" and the like.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
