package mip

import (
	"strconv"
	"strings"
)

// maxName leaves room for a suffix within the 255 characters that readers allow.
const maxName = 230

// fileNames gives n items names that both file formats accept, no two alike.
// "x[(go a-1 b), 2]" becomes "x(go(a_1,b),2)". Repeats get "~2", "~3" and so on.
func fileNames(names []string, n int, prefix string) []string {
	result, uses := make([]string, n), make(map[string]int, n)
	for i := range result {
		name := prefix + strconv.Itoa(i+1)
		if i < len(names) {
			name = plain(names[i])
		}
		uses[name]++
		if uses[name] > 1 {
			name += "~" + strconv.Itoa(uses[name])
		}
		result[i] = name
	}
	return result
}

func plain(text string) string {
	var name strings.Builder
	var bare []bool // for each open round bracket: no argument has followed its first word yet
	for _, c := range strings.NewReplacer(", ", ",", "[]", "").Replace(text) {
		last := len(bare) - 1
		switch {
		case c == '(':
			bare = append(bare, true)
		case c == ' ' && last >= 0 && bare[last]:
			name.WriteByte('(')
			bare[last] = false
		case c == ' ' && last >= 0, c == ',':
			name.WriteByte(',')
		case c == ')' && last >= 0:
			if !bare[last] {
				name.WriteByte(')')
			}
			bare = bare[:last]
		case c == '[':
			name.WriteByte('(')
		case c == ']':
			name.WriteByte(')')
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z', '0' <= c && c <= '9':
			name.WriteRune(c)
		default:
			name.WriteByte('_')
		}
	}
	return name.String()[:min(name.Len(), maxName)]
}
