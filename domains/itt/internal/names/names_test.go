package names

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestIndexEqualsAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for room := range 20 {
		index, want := NewIndex(room), map[string]int{}
		var all []string
		for range 300 {
			name := strconv.Itoa(random.IntN(400))
			_, known := want[name]
			if !known {
				want[name] = len(want)
			}
			if number, isNew := index.Add(name); int(number) != want[name] || isNew == known || index.Names()[number] != name {
				t.Fatalf("adding %q gives %d and %v", name, number, isNew)
			}
			all = append(all, name, strconv.Itoa(random.IntN(400)))
		}
		for i, number := range index.FindAll(nil, all) {
			wanted, known := want[all[i]]
			alone, found := index.Find(all[i])
			if found != known || int(alone) != number || known && number != wanted || !known && number != -1 {
				t.Fatalf("%q has the numbers %d and %d", all[i], number, alone)
			}
		}
	}
}
