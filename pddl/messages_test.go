package pddl_test

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/pddl"
)

// chunks returns the small files that a file of testdata consists of.
func chunks(t testing.TB, path string) []string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`\r?\n---\r?\n`).Split(string(data), -1)
}

func errorChunks(t testing.TB) []string {
	return append(chunks(t, "testdata/errors.pddl"), chunks(t, "testdata/numeric_errors.pddl")...)
}

func parseChunk(t *testing.T, chunk string) (*pddl.Task, error) {
	problem := chunk
	if !strings.Contains(chunk, "(problem") {
		problem = "(define (problem p) (:goal (and)))"
	}
	return pddl.Parse(t.Context(), source("chunk", chunk), source("chunk", problem))
}

// compareMessages checks diagnostics against the comments of a chunk.
func compareMessages(t *testing.T, chunk string, diagnostics []pddl.Diagnostic) {
	t.Helper()
	lines := strings.Split(chunk, "\n")
	matched := map[int]bool{}
	for _, d := range diagnostics {
		line := lines[d.Pos.Line-1]
		_, pattern, ok := strings.Cut(line, "; ### ")
		pattern = strings.TrimSpace(strings.TrimPrefix(pattern, "unsupported:"))
		if !ok || !regexp.MustCompile(pattern).MatchString(d.Message) {
			t.Errorf("unexpected message %q for\n%s", d, line)
		}
		matched[d.Pos.Line-1] = true
	}
	for i, line := range lines {
		if strings.Contains(line, "; ### ") && !matched[i] {
			t.Errorf("no message for\n%s", line)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, chunk := range errorChunks(t) {
		_, err := parseChunk(t, chunk)
		bad, ok := errors.AsType[*pddl.Error](err)
		if !ok {
			t.Errorf("got %v, want an *Error for\n%s", err, chunk)
			continue
		}
		compareMessages(t, chunk, bad.Diagnostics)
		if want := strings.Contains(chunk, "### unsupported:"); errors.Is(err, pddl.ErrUnsupported) != want {
			t.Errorf("ErrUnsupported should be %t for %v", want, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, chunk := range chunks(t, "testdata/warnings.pddl") {
		task, err := parseChunk(t, chunk)
		if err != nil {
			t.Error(err)
			continue
		}
		compareMessages(t, chunk, task.Warnings)
	}
}

func TestLongLineIsClippedAroundTheCaret(t *testing.T) {
	filler := strings.Repeat("(é)\t", 500)
	_, err := parseChunk(t, "(define (domain d) (:predicates (é)) (:action a :effect (and "+filler+"(oops)"+filler+")))")
	lines := strings.Split(err.Error(), "\n")
	if len(lines) != 3 || len([]rune(lines[1])) > 120 {
		t.Fatalf("got\n%v", err)
	}
	if at := string([]rune(lines[1])[strings.Index(lines[2], "^"):]); !strings.HasPrefix(at, "oops") {
		t.Errorf("the caret misses:\n%v", err)
	}
}
