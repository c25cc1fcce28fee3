package compare

import (
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestTemplateKeepsNamesAsText(t *testing.T) {
	p, err := Command("x", `run  --in={domain} "two words" '' 'it"s' a\b $(x) ${time} {time} {memory}`)
	if err != nil {
		t.Fatal(err)
	}
	const dir = "a dir; with {plan} 'in it"
	c := Config{Time: 1500 * time.Millisecond, Memory: 2 << 30}
	want := []string{"--in=" + filepath.Join(dir, domainFile), "two words", "", `it"s`, `a\b`, "$(x)", "${time}", "2", "2048"}
	if got := c.expand(&p, dir)[1:]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
