// Package csr stores many short lists of integers in one slice.
package csr

// Lists maps each key from 0 to n-1 to a list.
type Lists struct {
	start []int32
	items []int32
}

// Build makes lists for n keys. It calls pairs twice, and pairs must report
// the same items both times. Each list keeps the order of the reports.
func Build(n int, pairs func(add func(key, item int32))) Lists {
	start := make([]int32, n+2)
	pairs(func(key, _ int32) { start[key+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := make([]int32, start[n+1])
	pairs(func(key, item int32) {
		items[start[key+1]] = item
		start[key+1]++
	})
	return Lists{start[:n+1], items}
}

// Of returns the list of a key.
func (l *Lists) Of(key int32) []int32 { return l.items[l.start[key]:l.start[key+1]] }

// Of makes lists of items that are in order already: key k has those from starts[k] up to starts[k+1].
func Of(starts, items []int32) Lists { return Lists{starts, items} }

// Len returns the number of items in all lists.
func (l *Lists) Len() int { return len(l.items) }
