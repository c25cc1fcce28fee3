package mip

import (
	"slices"
	"testing"
)

func TestNamesAreReadableAndDistinct(t *testing.T) {
	given := []string{"x[(go a-1 b), 2]", "x[(go a_1 b), 2]", "x[(go aé1 b), 2]", "stays[(not (lit)), 1]", "done[]", "limit[degree of b, 3]"}
	want := []string{"x(go(a_1,b),2)", "x(go(a_1,b),2)~2", "x(go(a_1,b),2)~3", "stays(not(lit),1)", "done", "limit(degree_of_b,3)", "v7"}
	if got := fileNames(given, 7, "v"); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
