// Package quoting writes names, which are free text, as plan and topology files have them.
package quoting

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Action returns an action such as "(shift a b c)". A name is a JSON string where
// it is empty, or has a space, a round bracket, a double quote, a semicolon or a
// character that does not print.
func Action(operation string, names []string) string {
	return string(AppendAction(make([]byte, 0, 64), operation, names))
}

// AppendAction is [Action] onto the end of a text.
func AppendAction(text []byte, operation string, names []string) []byte {
	text = append(append(text, '('), operation...)
	for _, name := range names {
		if name == "" || strings.ContainsFunc(name, needsQuotes) {
			name = JSON(name)
		}
		text = append(append(text, ' '), name...)
	}
	return append(text, ')')
}

func needsQuotes(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || r > '~' || r == '(' || r == ')' || r == '"' || r == ';'
	}
	return !unicode.IsPrint(r)
}

// JSON returns a JSON string. It escapes whatever does not print, which
// reading a text file would otherwise drop or turn into a space.
func JSON(text string) string {
	out := make([]byte, 1, len(text)+2)
	out[0] = '"'
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case unicode.IsPrint(r):
			out = utf8.AppendRune(out, r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				out = fmt.Appendf(out, `\u%04x`, unit)
			}
		}
	}
	return string(append(out, '"'))
}
