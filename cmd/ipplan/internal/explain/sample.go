package explain

import (
	"fmt"
	"strconv"
	"strings"
)

// These bound the size of a page, whatever the size of the task.
const (
	maxListed = 24  // names in one list
	maxName   = 160 // bytes of one name
)

// sample is the beginning of a list, and the length of the whole.
type sample[T any] struct {
	Items []T
	Total int
}

// add counts an item, and makes it only if fewer than most are kept.
func (s *sample[T]) add(most int, item func() T) {
	s.Total++
	if len(s.Items) < most {
		s.Items = append(s.Items, item())
	}
}

// More returns the number of items that were left out.
func (s sample[T]) More() int { return s.Total - len(s.Items) }

// names is a sample of facts, actions or rows.
type names = sample[string]

func addName(s *names, name func() string) { s.add(maxListed, func() string { return clip(name()) }) }

func clip(name string) string {
	if len(name) <= maxName {
		return name
	}
	return strings.ToValidUTF8(name[:maxName], "") + "…"
}

// commas formats a count as 12,340.
func commas(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", commas(n/1000), n%1000)
}

// count returns a number with its noun, such as "1 row" or "1,200 rows".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return commas(n) + " " + noun
}
