package treeview

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/testing/pagetest"
	"github.com/ipplan/ipplan/planner"
)

func save(t *testing.T, name string, write func(io.Writer) error) string {
	t.Helper()
	var content bytes.Buffer
	if err := write(&content); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

type page struct {
	*pagetest.Page
	t *testing.T
}

func open(t *testing.T, v *View) page {
	t.Helper()
	return page{pagetest.Open(t, save(t, "page.html", v.WriteHTML)), t}
}

func (p page) shows(selector, want string) {
	p.t.Helper()
	if got := p.Text(selector); !strings.Contains(got, want) {
		p.t.Errorf("%s shows %q, want %q", selector, got, want)
	}
}

// counts checks how many displayed elements each selector matches.
func (p page) counts(want map[string]int) {
	p.t.Helper()
	for selector, n := range want {
		var got int
		if p.Eval(`[...document.querySelectorAll("`+selector+`")].filter(e => e.getClientRects().length).length`, &got); got != n {
			p.t.Errorf("at %q there are %d of %s, want %d", p.Text("#title"), got, selector, n)
		}
	}
}

func TestPageStepsThroughThePlan(t *testing.T) {
	p := open(t, example(t))
	p.shows("#figures", "bound 1")
	p.shows("#verdict", "not proven optimal: the time limit was reached")
	p.counts(map[string]int{"#links .stays": 2, "#links .removable": 2, "#links .goal.absent": 2, "#links .transient": 0, "#brokers .joins.absent": 1})

	p.Press("ArrowRight")
	p.Click("#next")
	p.shows("#title", "Step 2 of 4")
	p.shows("#entries", "(shift a b c)")
	p.counts(map[string]int{"#links .transient.added": 1, "#links .removable.removed": 1, "#brokers .named": 3, "#brokers .absent": 0})
	p.Click("#entries button")
	p.counts(map[string]int{"#links .picked": 2, "#brokers .picked": 3})

	p.Press("End")
	p.Press("ArrowRight")
	p.shows("#totals", "1 action, 0 goal links missing")
	p.counts(map[string]int{"#links .link:not(.absent)": 4, "#links .goal.absent": 0, "#brokers .leaves.absent": 1})

	p.Click("#slider") // in its middle
	p.Press("ArrowLeft")
	p.shows("#title", "Step 1 of 4")
	p.Press("Home")
	p.shows("#entries", "y joins")
	p.Click("#missing")
	p.counts(map[string]int{"#links .goal": 0})
}

func TestPagePlays(t *testing.T) {
	p := open(t, example(t))
	p.Eval(`window.setInterval = f => { window.tick = f; return 1 }`, nil) // the test is the clock
	p.Press(" ")
	p.shows("#play", "Pause")
	p.Click("#play")
	p.shows("#play", "Play")
	p.shows("#title", "Step 1 of 4")
	p.Press(" ")
	p.Eval("tick(); tick()", nil)
	p.shows("#title", "Step 4 of 4")
	p.shows("#play", "Play")
}

func TestPageFollowsPreferences(t *testing.T) {
	p := open(t, example(t))
	p.Eval(`window.requestAnimationFrame = () => { window.moved = true }; performance.now = () => 0`, nil)
	for _, c := range []struct{ scheme, motion, want string }{
		{"light", "no-preference", "rgb(255, 255, 255) true"},
		{"dark", "reduce", "rgb(20, 23, 28) false"},
	} {
		p.Prefer(map[string]string{"prefers-color-scheme": c.scheme, "prefers-reduced-motion": c.motion})
		p.Eval("window.moved = false", nil)
		p.Press("ArrowRight")
		var got string
		if p.Eval(`getComputedStyle(document.body).backgroundColor + " " + moved`, &got); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestPageWithoutAPlan(t *testing.T) {
	p := open(t, view(t, tree(t, "a-b b-c"), tree(t, "a-c b-c"), itt.Rules{}, &planner.Result{Status: planner.Unsolvable, Reason: "<b>because</b>"}))
	p.Press("ArrowRight")
	p.shows("#verdict", "There is no plan: <b>because</b>.")
	p.shows("#entries", "remove a – bcreate a – c")
	p.counts(map[string]int{"#play": 0, "#links .removable": 1, "#links .goal.absent": 1})
}

func TestPageKeepsNamesAsText(t *testing.T) {
	p := open(t, oddView(t))
	var got []string
	p.Eval(`[...document.querySelectorAll("#brokers title")].map(e => e.textContent)`, &got)
	want := slices.Clone(oddNames)
	want[4], want[8] = `"two\nlines"`, `"nul\x00"`
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	p.shows("h1", oddNames[1])
	p.Press("ArrowRight")
	p.shows("#entries", oddNames[1])
	p.counts(map[string]int{"img": 0})
}

func TestPageOfALargeTree(t *testing.T) {
	v := generated(t, 10_000, 0.2)
	if info, err := os.Stat(save(t, "page.html", v.WriteHTML)); err != nil || info.Size() > 2<<20 {
		t.Errorf("the page is %+v, %v", info, err)
	}
	p := open(t, v)
	p.shows(".note", "of its 10000 brokers are drawn")
	p.shows("#totals", "2000 goal links missing")
	p.Press("End")
	p.shows("#totals", " 0 goal links missing")
}
