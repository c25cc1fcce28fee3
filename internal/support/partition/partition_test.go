package partition

import (
	"slices"
	"testing"
)

func TestPartsAreNumberedByTheirLeastMembers(t *testing.T) {
	p := New(6)
	joined := []bool{p.Join(4, 0), p.Join(5, 2), p.Join(3, 4), p.Join(0, 3)}
	if got := p.Numbers(); !slices.Equal(got, []int{0, 1, 2, 0, 0, 2}) || !slices.Equal(joined, []bool{true, true, true, false}) {
		t.Errorf("got %v and %v", got, joined)
	}
}
