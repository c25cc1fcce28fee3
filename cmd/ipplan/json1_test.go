//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/peer"
)

// testdata/json1 holds what the first release printed under --json. The files must
// stay as they are, and every release must print each of their keys with the same type.
func keepsKeys(t *testing.T, sample, output string) {
	t.Helper()
	now := shapeOf(t, output)
	released := shapeOf(t, readFile(t, filepath.Join("testdata", "json1", sample+".json")))
	for _, key := range slices.Sorted(maps.Keys(released)) {
		if !now[key] {
			t.Errorf("%s: %s is gone from:\n%s", sample, key, output)
		}
	}
}

// shapeOf returns the paths of an object with their types, such as ".rows[].cost (float64)".
func shapeOf(t *testing.T, text string) map[string]bool {
	t.Helper()
	var object map[string]any
	if err := json.Unmarshal([]byte(text), &object); err != nil || object["version"] != 1.0 {
		t.Fatalf("no object of version 1 (%v):\n%s", err, text)
	}
	shape := map[string]bool{}
	addShape(shape, "", object)
	return shape
}

func addShape(shape map[string]bool, path string, value any) {
	shape[fmt.Sprintf("%s (%T)", path, value)] = true
	switch value := value.(type) {
	case map[string]any:
		for key, part := range value {
			addShape(shape, path+"."+key, part)
		}
	case []any:
		for _, part := range value {
			addShape(shape, path+"[]", part)
		}
	}
}

func TestJSONVersion1OfPlanning(t *testing.T) {
	t.Parallel()
	_, err := peer.FastDownward.Install(t.Context(), nil)
	must(t, err)
	s := &site{t: t, dir: t.TempDir()}
	must(t, os.CopyFS(s.dir, os.DirFS(filepath.Join(checkout, "testdata"))))
	s.write("valid.plan", "(shift 4 2 1)\n(shift 4 1 3)\n")
	s.write("short.plan", "(shift 4 2 1)\n")
	s.write("now.txt", "a b\nb c\n")
	s.write("then.txt", "a c\nb c\n")
	s.write("costs.txt", "a 2\na b 3\n")
	s.write("shift.plan", "(shift a b c)\n")
	s.write("other.plan", "(shift c b a)\n")
	s.write("stuck.pddl", "(define (domain d) (:predicates (p) (q)) (:action a :effect (p))) (define (problem s) (:domain d) (:init) (:goal (q)))")
	const rules = "--operations shift,move --max-degree 3 --exclusive-brokers --costs costs.txt"
	for _, test := range []struct{ sample, args string }{
		{"solve", "solve courier/problem.pddl --ip-only --threads 1"},
		{"solve-unsolvable", "solve one-ticket/problem.pddl --threads 1"},
		{"error", "solve absent.pddl"},
		{"validate", "validate figure1/problem.pddl valid.plan"},
		{"validate-invalid", "validate figure1/problem.pddl short.plan"},
		{"ground", "ground figure1/problem.pddl --list"},
		{"ground-unsolvable", "ground stuck.pddl"},
		{"compare", "compare figure1 one-ticket --planners ipplan,lmcut --plan lost={task}.plan"},
		{"itt-plan", "itt plan now.txt then.txt --ip-only --threads 1 " + rules},
		{"itt-validate", "itt validate now.txt then.txt shift.plan"},
		{"itt-validate-invalid", "itt validate now.txt then.txt other.plan"},
		{"overlay-demo", "overlay demo --brokers 8 --subscribers 30 --plan-time 1 --calm 1s --max-delay 10ms"},
	} {
		output, _ := shell(t, s.dir, "ipplan "+test.args+" --json 2>/dev/null") // the exit code is among the keys
		keepsKeys(t, test.sample, output)
	}
}

func TestJSONVersion1OfTheOverlay(t *testing.T) {
	s := newSite(t)
	s.publish()
	s.eventually("a report of traffic", func() bool { return s.status().Brokers[1].Received["a"] > 0 })
	keepsKeys(t, "overlay-status", s.run(0, "overlay status --json"))

	deployer := s.stuck("--timeout 60s")
	keepsKeys(t, "overlay-status-deploying", s.run(0, "overlay status --json"))
	s.brokers["d"].kill()
	s.startBroker("d")
	deployer.exitCode()
	keepsKeys(t, "overlay-deploy-aborted", deployer.stdout.String())
	s.awaitLinks("a-c b-c c-d d-e")
	keepsKeys(t, "overlay-status-aborted", s.run(0, "overlay status --json"))
	keepsKeys(t, "overlay-deploy-refused", s.run(31, "overlay deploy plan.json --json"))
	keepsKeys(t, "overlay-manage-failed", s.run(40, "overlay manage --once --evaluator false --json"))

	s.write("next.json", s.run(0, "itt plan now.json goal.txt --first --json"))
	keepsKeys(t, "overlay-deploy", s.run(0, "overlay deploy next.json --json"))
	s.awaitLinks(siteGoal)
	keepsKeys(t, "overlay-manage", s.run(0, "overlay manage --once --json"))
}
