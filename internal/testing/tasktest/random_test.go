package tasktest

import "testing"

// Property tests prove little if their tasks are all trivial, or all unsolvable.
func TestRandomTasksAreVaried(t *testing.T) {
	for _, language := range Languages {
		unsolvable, long := 0, 0
		for seed := range uint64(100) {
			oracle := NewOracle(Random(t, seed, language.Features).Task)
			if _, solvable := oracle.Cheapest(); !solvable {
				unsolvable++
			} else if steps, _ := oracle.Shortest(); steps >= 3 {
				long++
			}
		}
		if unsolvable < 5 || long < 25 {
			t.Errorf("%s: of 100 tasks, %d are unsolvable and %d need three steps or more", language.Name, unsolvable, long)
		}
	}
}
