// Package suggest finds the name that a misspelt one was probably meant to be.
//
// Names are compared by the number of insertions, deletions, replacements and
// swaps of neighbours that turn one into the other. Letter case does not count,
// nor does the difference between a hyphen and an underscore.
package suggest

import "strings"

// maxLength is the length beyond which a word is no name that someone typed.
const maxLength = 200

// Closest returns the candidate nearest to word, the first one if several are
// as near. It reports false if none is within about a third of word's length.
func Closest(word string, candidates []string) (string, bool) {
	target := fold(word)
	if len(target) > maxLength {
		return "", false
	}
	best, found := "", false
	allowed := min((len(target)+1)/3, 3)
	for _, candidate := range candidates {
		other := fold(candidate)
		if candidate == word || len(other) > len(target)+allowed || len(other) < len(target)-allowed {
			continue
		}
		if d := distance(target, other); d <= allowed {
			best, found, allowed = candidate, true, d-1
		}
	}
	return best, found
}

// Hint returns `; did you mean "name"?`, to be appended to a message, or
// nothing if no candidate is close to word.
func Hint(word string, candidates []string) string {
	if name, ok := Closest(word, candidates); ok {
		return Offer(name)
	}
	return ""
}

// Offer is [Hint] for a name that is known to be the one meant.
func Offer(name string) string { return `; did you mean "` + name + `"?` }

// Distance returns the number of edits between two names, for a caller with its
// own idea of what is near.
func Distance(a, b string) int { return distance(fold(a), fold(b)) }

func fold(s string) []rune {
	return []rune(strings.ReplaceAll(strings.ToLower(s), "_", "-"))
}

// distance returns the optimal string alignment distance of a and b.
func distance(a, b []rune) int {
	width := len(b) + 1
	rows := make([]int, 3*width)
	older, previous, current := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			current[j+1] = min(replace, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
