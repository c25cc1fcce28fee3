package report

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare"
	"github.com/ipplan/ipplan/internal/testing/pagetest"
)

func TestPageInABrowser(t *testing.T) {
	const name = `<img src=x onerror="alert(1)">`
	config := &compare.Config{Tasks: []compare.Task{{Name: name}}, Planners: []compare.Planner{{Name: name}, {Name: "b"}}}
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, New(config, []compare.Row{solvedRow(name, name, 2, 1), solvedRow(name, "b", 3, 3)}).HTML(), 0o600); err != nil {
		t.Fatal(err)
	}
	page := pagetest.Open(t, path)
	var counts []int
	page.Eval(`["svg", "img"].map(tag => document.querySelectorAll(tag).length)`, &counts)
	if text := page.Text("tbody"); counts[0] != 6 || counts[1] != 0 || !strings.Contains(text, name) {
		t.Errorf("%d plots, %d images, and the totals %q", counts[0], counts[1], text)
	}
}
