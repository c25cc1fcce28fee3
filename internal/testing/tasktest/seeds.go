package tasktest

import (
	"fmt"
	"os"
	"strconv"
	"testing"
)

// Seeds is how many seeds a property test should try: n, or n times the
// environment's IPPLAN_TEST_SCALE for a longer hunt.
func Seeds(n int) uint64 {
	scale, _ := strconv.Atoi(os.Getenv("IPPLAN_TEST_SCALE"))
	return uint64(n * max(scale, 1))
}

// Each checks a property on about n random tasks of each language. The property
// returns what is wrong, or nil.
func Each(t *testing.T, n int, property func(Task, Features) error) {
	for _, language := range Languages {
		t.Run(language.Name, func(t *testing.T) {
			t.Parallel()
			for seed := range Seeds(n) {
				task := Random(t, seed, language.Features)
				if err := property(task, language.Features); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, task.Text)
				}
			}
		})
	}
}

// Differ returns an error unless a value is the one wanted.
func Differ[T comparable](what string, got, want T) error {
	if got != want {
		return fmt.Errorf("%s is %v, want %v", what, got, want)
	}
	return nil
}
