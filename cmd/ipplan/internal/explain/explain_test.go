package explain

import (
	"context"
	"fmt"
	"html"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func loadExample(t *testing.T, name string) *pddl.Task {
	t.Helper()
	task, err := pddl.Load(t.Context(), filepath.Join("..", "..", "..", "..", "testdata", name, "problem.pddl"))
	if err != nil {
		t.Fatal(err)
	}
	return task
}

func solve(t *testing.T, task *pddl.Task, options planner.Options) Run {
	t.Helper()
	history := NewHistory()
	options.OnProgress, options.Threads = history.Record, 1
	result, err := planner.Solve(t.Context(), task, options)
	if err != nil {
		t.Fatal(err)
	}
	return Run{Task: task, Options: options, Result: result, History: history}
}

func write(ctx context.Context, t *testing.T, run Run) string {
	t.Helper()
	var page strings.Builder
	if err := Write(ctx, &page, run); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

// says checks the words of a page, without its tags and with single spaces.
func says(t *testing.T, page string, phrases ...string) {
	t.Helper()
	text := html.UnescapeString(strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, " ")), " "))
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the page does not say %q", phrase)
		}
	}
}

func TestExamples(t *testing.T) {
	for name, phrases := range map[string][]string{
		"bakery": {
			"An optimal plan: 5 steps, 11 actions, cost 11",
			"(knead rye) cost 1 needs (flour rye) from the start adds (dough rye) deletes (flour rye)",
			"(dough rye) from (knead rye) in step 1",
			"Layer 1 5 actions, 10 facts", "(flour rye) and (dough rye)",
			"refuted : ruled out while", "solved : the cheapest plan within it costs 11",
			"What held either stays or is used up", "x[(knead rye), 1]",
		},
		"darkroom": {"(not (lit)) from (lamp-off) in step 1", "(not (developed holiday)) from the start"},
		"greenhouse": {
			"adds (wet fern) conditional, decided by (not (covered fern)) from the start",
			"avoids (wet cactus) conditional, decided by (covered cactus) from (cover cactus) in step 1",
		},
		"waterworks": {
			"(dry square) holds because of (not (open ",
			"(pipe square school) always true", "Derived facts that change",
		},
		"one-ticket": {
			"This task has no plan", "(ridden carousel) and (ridden wheel) exclude each other",
			"no layer has all the goals without a mutex", "2 of 2 goals, some mutex", "This is the OptiPlan encoding",
		},
	} {
		t.Run(name, func(t *testing.T) {
			says(t, write(t.Context(), t, solve(t, loadExample(t, name), planner.Options{})), phrases...)
		})
	}
}

func TestSaysWhatSettledIt(t *testing.T) {
	bakery := loadExample(t, "bakery")
	says(t, write(t.Context(), t, solve(t, bakery, planner.Options{Workers: []string{"horizon-ip"}})),
		"It came from horizon-ip (HiGHS).", "No plan of this length is cheaper, as proven by horizon-ip (HiGHS")
	says(t, write(t.Context(), t, solve(t, bakery, planner.Options{Workers: []string{"horizon-sat", "cheapest-sat"}})),
		"-sat (clause learning, not HiGHS). No plan is shorter, as proven by horizon-sat", "Bound from")
	says(t, write(t.Context(), t, solve(t, bakery, planner.Options{Search: "gbfs"})),
		"The search was gbfs: initial h 10, ", "This search does not prove its plan the cheapest")
	says(t, write(t.Context(), t, solve(t, bakery, planner.Options{First: true})),
		"A plan, not proven optimal", "It came from greedy (search). The run stopped at its first plan", "before it took up any horizon")
	says(t, write(t.Context(), t, solve(t, bakery, planner.Options{MaxHorizon: 2})),
		"No plan was found", "The task may still have a plan.")
}

const lamps = `(define (domain lamps) (:predicates (off ?l) (on ?l) (warm ?l) (wired ?l))
	(:action light :parameters (?l) :precondition (and (wired ?l) (off ?l)) :effect (and (on ?l) (warm ?l) (not (off ?l)))))`

func TestSmallestTasks(t *testing.T) {
	for goal, phrases := range map[string][]string{
		"(off a)": {"0 steps, 0 actions", "The goal holds at the start"},
		"(on a)":  {"(wired a) always true", "(warm a) of no use to the goal", "The goal is false at the start"},
		"(on b)":  {"This task has no plan", "Grounding alone shows"},
	} {
		task := tasktest.Parse(t, lamps, "(define (problem p) (:domain lamps) (:objects a b) (:init (wired a) (off a)) (:goal "+goal+"))")
		says(t, write(t.Context(), t, solve(t, task, planner.Options{})), phrases...)
	}
}

func TestLargeTaskIsSummarised(t *testing.T) {
	var objects, facts, goals strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&objects, " l%d", i)
		fmt.Fprintf(&facts, " (wired l%d) (off l%[1]d)", i)
		fmt.Fprintf(&goals, " (on l%d)", i)
	}
	task := tasktest.Parse(t, lamps, fmt.Sprintf("(define (problem p) (:domain lamps) (:objects %s) (:init %s) (:goal (and %s)))", &objects, &facts, &goals))
	page := write(t.Context(), t, solve(t, task, planner.Options{First: true}))
	says(t, page, "3,000 actions", "and 2,960 more actions", "and 2,976 more")
	if len(page) > 200_000 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestLimitsLeaveATruthfulPage(t *testing.T) {
	run := solve(t, loadExample(t, "bakery"), planner.Options{})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	says(t, write(cancelled, t, run), "An optimal plan", "(knead rye)", "Left out: interrupted while grounding")
	run.Limits.Memory = 1
	says(t, write(t.Context(), t, run), "An optimal plan", "(knead rye)", "Left out: the memory limit")
}
