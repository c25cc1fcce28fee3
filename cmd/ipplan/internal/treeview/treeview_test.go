package treeview

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// oddNames would be markup, code or escapes if they were not kept as text.
var oddNames = []string{
	`</script><script>alert(1)</script>`, `<img src=x onerror=alert(2)>`, `"] a -- b ["`, `\N \G \`,
	"two\nlines", "東京 Київ القاهرة", "&lt; & <!--", "{{.}} ${x}", "nul\x00",
}

func topology(t *testing.T, name string, links ...[2]string) *itt.Topology {
	t.Helper()
	tree, err := itt.NewTopology(name, links)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// tree reads links such as "a-b b-c".
func tree(t *testing.T, text string) *itt.Topology {
	t.Helper()
	var links [][2]string
	for _, ends := range strings.Fields(text) {
		links = append(links, [2]string(strings.Split(ends, "-")))
	}
	return topology(t, "tree", links...)
}

func view(t *testing.T, current, goal *itt.Topology, rules itt.Rules, result *planner.Result) *View {
	t.Helper()
	if result.Plan != nil {
		var err error
		if result.Cost, err = itt.Validate(current, goal, result.Plan, rules); err != nil {
			t.Fatal(err)
		}
	}
	v, err := New(t.Context(), current, goal, rules, result)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// planned returns a result with one action a step.
func planned(actions ...string) *planner.Result {
	plan := new(pddl.Plan)
	for _, action := range actions {
		words := strings.Fields(action)
		plan.Steps = append(plan.Steps, []pddl.Call{{Name: words[0], Args: words[1:]}})
	}
	return &planner.Result{Status: planner.Feasible, Stop: planner.OutOfTime, Plan: plan, StepsBound: 1, CostBound: 1}
}

// example has every kind of link and broker.
func example(t *testing.T) *View {
	return view(t, tree(t, "a-b b-c c-d a-x"), tree(t, "b-c c-d a-d d-y"), itt.Rules{},
		planned("append y d", "shift a b c", "shift a c d", "detach x a"))
}

// oddView shifts one link along a path of the odd names.
func oddView(t *testing.T) *View {
	var path [][2]string
	result := planned()
	for i := 2; i < len(oddNames); i++ {
		path = append(path, [2]string{oddNames[i-1], oddNames[i]})
		result.Plan.Steps = append(result.Plan.Steps, []pddl.Call{{Name: "shift", Args: []string{oddNames[0], oddNames[i-1], oddNames[i]}}})
	}
	current := topology(t, oddNames[1], append([][2]string{{oddNames[0], oddNames[1]}}, path...)...)
	goal := topology(t, "goal", append(path, [2]string{oddNames[0], oddNames[len(oddNames)-1]})...)
	return view(t, current, goal, itt.Rules{}, result)
}

func generated(t *testing.T, size int, ratio float64) *View {
	t.Helper()
	current, goal, err := itt.Generate(itt.Workload{Size: size, ChangeRatio: ratio, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	result, err := itt.Solve(t.Context(), current, goal, itt.Options{Planner: planner.Options{First: true}})
	if err != nil || result.Plan == nil {
		t.Fatalf("got %+v, %v", result, err)
	}
	return view(t, current, goal, itt.Rules{}, result)
}

// checkReachesGoal checks that the last frame has the drawn links of the goal, and no others.
func checkReachesGoal(t *testing.T, v *View) {
	t.Helper()
	last := len(v.frames) - 1
	for _, l := range v.links {
		if l.in(last) != (l.Kind == stays || l.Kind == wanted) {
			t.Errorf("the link %+v is wrong in the last frame", l)
		}
	}
	if v.frames[last].Missing != 0 {
		t.Errorf("%d links are missing in the last frame", v.frames[last].Missing)
	}
}

func TestMarks(t *testing.T) {
	v, got := example(t), map[string]string{}
	for _, l := range v.links {
		got[v.brokers[l.Ends[0]].Name+v.brokers[l.Ends[1]].Name] = fmt.Sprint(l.Kind, " ", l.Flips)
	}
	for _, b := range v.brokers[3:] {
		got[b.Name] = fmt.Sprint(b.Kind, " ", b.From, b.Until)
	}
	want := map[string]string{
		"ab": "removable [0 2]", "bc": "stays [0]", "cd": "stays [0]", "ax": "removable [0 4]",
		"ac": "transient [2 3]", "ad": "goal [3]", "dy": "goal [1]", "d": "stays 0 5", "x": "leaves 0 4", "y": "joins 1 5",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestOperations(t *testing.T) {
	// One action of this domain changes two links, and its name says nothing of them.
	own := &pddl.Source{Name: "own.pddl", Text: []byte(`(define (domain own) (:predicates (conn ?i ?j))
		(:action shift :parameters (?to ?from ?p ?q) :precondition (and (conn ?from ?p) (conn ?from ?q) (conn ?from ?to))
		 :effect (and (not (conn ?from ?p)) (not (conn ?p ?from)) (not (conn ?from ?q)) (not (conn ?q ?from))
		              (conn ?to ?p) (conn ?p ?to) (conn ?to ?q) (conn ?q ?to))))`)}
	for _, c := range []struct {
		current, goal string
		domain        *pddl.Source
		actions       []string
	}{
		{"a-b b-c c-d", "a-b c-d a-d", nil, []string{"move b c d a"}},
		{"a-b b-c c-d d-e", "a-b c-d d-e a-e", nil, []string{"exchange b c a e"}},
		{"A-B B-C B-D", "A-B A-C A-D", own, []string{"shift A B C D"}},
		{"a-b", "c-d", nil, []string{"append c b", "append d c", "detach a b", "detach b c"}},
		{"a-b", "a-b", nil, nil},
	} {
		t.Run(c.current+" to "+c.goal, func(t *testing.T) {
			checkReachesGoal(t, view(t, tree(t, c.current), tree(t, c.goal), itt.Rules{Domain: c.domain}, planned(c.actions...)))
		})
	}
}

func TestBrokersKeepTheirDistance(t *testing.T) {
	for _, size := range []int{1, 2, 4, 60, maxBrokers} {
		v := generated(t, size, 0.2)
		if len(v.brokers) != size || len(v.notes) > 0 {
			t.Errorf("%d of %d brokers are drawn, with the notes %q", len(v.brokers), size, v.notes)
		}
		for i, a := range v.brokers {
			for _, b := range v.brokers[:i] {
				if d := math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)); d < linkLength/2 {
					t.Fatalf("among %d brokers, %s and %s are %.0f apart", size, a.Name, b.Name, d)
				}
			}
		}
	}
}

func TestLargeTreesAreSummarised(t *testing.T) {
	for ratio, note := range map[float64]string{0: "Every link that changes", 0.001: "Every link that changes", 0.2: "other links change too"} {
		v := generated(t, 3000, ratio)
		checkReachesGoal(t, v)
		if len(v.brokers) > maxBrokers || len(v.notes) != 1 || !strings.Contains(v.notes[0], note) {
			t.Errorf("at %g, %d brokers are drawn, with the notes %q", ratio, len(v.brokers), v.notes)
		}
		total, listed := 0, 0
		for _, f := range v.frames[1:] {
			total, listed = total+f.Total, listed+len(f.Entries)
		}
		if total != v.result.Plan.Actions() || (listed < total) != (ratio == 0.2) {
			t.Errorf("at %g, %d actions are counted and %d listed, of %d", ratio, total, listed, v.result.Plan.Actions())
		}
	}
}

func TestLongPlansShareFrames(t *testing.T) {
	var actions []string
	for range 10_000 {
		actions = append(actions, "shift a b c", "shift a c b")
	}
	v := view(t, tree(t, "a-b b-c c-d"), tree(t, "a-d b-c c-d"), itt.Rules{}, planned(append(actions, "shift a b c", "shift a c d")...))
	checkReachesGoal(t, v)
	var page bytes.Buffer
	if err := v.WriteHTML(&page); err != nil || page.Len() > 1<<20 {
		t.Errorf("the page has %d bytes, %v", page.Len(), err)
	}
	if n := len(v.frames); n > maxFrames+1 || v.frames[1].Title != "Steps 1–51 of 20002" {
		t.Errorf("there are %d frames, and the second is %q", n, v.frames[1].Title)
	}
}
