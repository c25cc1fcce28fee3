package explain

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/pagetest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner"
)

func open(t *testing.T, run Run) *pagetest.Page {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(write(t.Context(), t, run)), 0o600); err != nil {
		t.Fatal(err)
	}
	return pagetest.Open(t, path)
}

func elements(p *pagetest.Page, selector string) (n int) {
	p.Eval("document.querySelectorAll('"+selector+"').length", &n)
	return n
}

func TestSteppingThroughAPlan(t *testing.T) {
	p := open(t, solve(t, loadExample(t, "bakery"), planner.Options{}))
	at := func(want string) {
		t.Helper()
		position, panel := p.Text("#position"), p.Text(".panel:not([hidden]) h3")
		if position != want || panel != want || elements(p, ".panel:not([hidden])") != 1 {
			t.Errorf("the position is %q and the panel %q, want only %q", position, panel, want)
		}
	}
	at("Step 1")
	p.Press("ArrowRight")
	at("Step 2")
	p.Press("ArrowLeft")
	p.Press("ArrowLeft")
	p.Press("ArrowLeft")
	at("Start")
	p.Click("#next")
	at("Step 1")
	p.Press("End")
	at("Goal")
	if in, out := elements(p, "#links .incoming"), elements(p, "#links .outgoing"); in != 3 || out != 0 {
		t.Errorf("the goal has %d links in and %d out, want one in for each of 3 loaves", in, out)
	}
	p.Click(".column:nth-of-type(4) button")
	at("Step 3")

	p.Resize(360, 700)
	var overflow int
	if p.Eval("document.documentElement.scrollWidth - innerWidth", &overflow); overflow > 0 {
		t.Errorf("the page is %d pixels too wide for a phone", overflow)
	}
}

func TestNamesStayText(t *testing.T) {
	// Every name ends tags and quotes, and then opens an element that would use the network.
	const markup = `"'></script></title></style><img/src=missing.png>&lt`
	text := strings.NewReplacer("@", markup).Replace
	task := tasktest.Parse(t,
		text("(define (domain d@) (:predicates (p@ ?x) (q@ ?x)) (:action a@ :parameters (?x) :precondition (p@ ?x) :effect (and (q@ ?x) (not (p@ ?x)))))"),
		text("(define (problem t@) (:domain d@) (:objects o@) (:init (p@ o@)) (:goal (q@ o@)))"))
	run := solve(t, task, planner.Options{Encoding: "optiplan"})
	run.Files = []string{`<img src=x onerror="throw 1">.pddl`}
	run.Result.Reason, run.Result.Warnings = markup, []string{markup}
	p := open(t, run)
	for selector, want := range map[string]string{"h1": text("t@"), "#a1": text("(a@ o@)"), ".file": run.Files[0], "pre": markup} {
		if got := p.Text(selector); got != want {
			t.Errorf("%s has the text %q, want %q", selector, got, want)
		}
	}
	if images, scripts := elements(p, "img"), elements(p, "script"); images != 0 || scripts != 1 {
		t.Errorf("the page has %d images and %d scripts, want 0 and 1", images, scripts)
	}
}

func TestPageWithoutAPlan(t *testing.T) {
	p := open(t, solve(t, loadExample(t, "one-ticket"), planner.Options{}))
	p.Press("ArrowRight")
	if reason := p.Text("#reason"); !strings.Contains(reason, "exclude each other") || elements(p, "#plan") != 0 {
		t.Errorf("want a reason and no plan; the reason is %q", reason)
	}
}
