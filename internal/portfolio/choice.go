package portfolio

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/suggest"
)

// Choice narrows a table by the names and the kinds of its workers.
type Choice struct {
	Only    []string // empty for all
	Without []string
}

func lists(words []string, name, kind string) bool {
	return slices.Contains(words, name) || slices.Contains(words, kind)
}

// Admits reports whether the choice lets a worker run, if it fits.
func (c Choice) Admits(name, kind string) bool {
	return (len(c.Only) == 0 || lists(c.Only, name, kind)) && !lists(c.Without, name, kind)
}

// Chooses reports whether a worker runs.
func (c Choice) Chooses(row Row) bool {
	if row.Name == "" {
		return row.Fits
	}
	return c.Admits(row.Name, row.Kind) && (row.Fits || slices.Contains(c.Only, row.Name))
}

// Check returns an error if the choice has a word that is no worker of a table and no kind, or leaves no worker.
func (c Choice) Check(table []Row) error {
	words := []string{board.Search, board.IP, board.SAT}
	left := false
	for _, row := range table {
		if row.Name != "" {
			words = append(words, row.Name)
			left = left || c.Admits(row.Name, row.Kind)
		}
	}
	for _, word := range slices.Concat(c.Only, c.Without) {
		if !slices.Contains(words, word) {
			return fmt.Errorf("there is no worker or kind %q%s", word, suggest.Hint(word, words))
		}
	}
	if !left {
		return errors.New("every worker is left out")
	}
	return nil
}
