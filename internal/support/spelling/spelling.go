// Package spelling matches names that Unicode holds to be the same text, such
// as "é" in one character and "e" with a combining accent. It never rewrites a
// name to a normal form, since files and stores keep names as they were typed.
package spelling

import (
	"cmp"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Key is equal for all spellings of a name.
func Key(name string) string {
	if isASCII(name) {
		return name
	}
	return norm.NFC.String(name)
}

func isASCII(name string) bool {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Uniform reports whether each name is its own key, so that none has two spellings.
func Uniform(lists ...[]string) bool {
	for _, names := range lists {
		for _, name := range names {
			if !isASCII(name) && !norm.NFC.IsNormalString(name) {
				return false
			}
		}
	}
	return true
}

// Index finds the known spelling of a name.
type Index struct {
	known map[string]bool
	first map[string]string // by key
}

// NewIndex returns an index of some names.
func NewIndex(names []string) Index {
	x := Index{known: make(map[string]bool, len(names)), first: make(map[string]string, len(names))}
	for _, name := range names {
		x.known[name] = true
		key := Key(name)
		if _, taken := x.first[key]; !taken {
			x.first[key] = name
		}
	}
	return x
}

// First returns the first known spelling of name, or name if there is none.
func (x Index) First(name string) string { return cmp.Or(x.first[Key(name)], name) }

// Find returns name if it is known, or else the first known spelling of it.
// Where there is none, it returns name and false.
func (x Index) Find(name string) (string, bool) {
	if x.known[name] {
		return name, true
	}
	if twin, ok := x.first[Key(name)]; ok {
		return twin, true
	}
	return name, false
}
