package pddl_test

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/pddl"
)

func textOf(t testing.TB, task *pddl.Task) string {
	t.Helper()
	var text strings.Builder
	if err := errors.Join(task.WriteDomain(&text), task.WriteProblem(&text)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// rewrite writes a task and reads it again.
func rewrite(t testing.TB, task *pddl.Task) *pddl.Task {
	t.Helper()
	return mustParse(t, textOf(t, task))
}

func TestWriteKeepsTheTask(t *testing.T) {
	task := mustParse(t, house)
	again := rewrite(t, task)
	if len(again.Warnings) > 0 || textOf(t, again) != textOf(t, task) || !reflect.DeepEqual(again.Init, task.Init) {
		t.Errorf("wrote\n%s\nthen, with warnings %v,\n%s", textOf(t, task), again.Warnings, textOf(t, again))
	}
}

func TestWriteKeepsTheMembersOfTypes(t *testing.T) {
	task := mustParse(t, `
		(define (domain d) (:types a b - top c - a c - b twin - same void)
		  (:action x :parameters (?1 - a ?2 - b ?3 - c ?4 - top ?5 - twin ?6 - same ?7 - void ?8 - (either a twin) ?9)))
		(define (problem p) (:objects i - a j - b k - c l - twin j - twin m - top n) (:goal ()))`)
	again := rewrite(t, task)
	for i, param := range task.Operators[0].Params {
		want, got := task.Types[param.Type], again.Types[again.Operators[0].Params[i].Type]
		if !reflect.DeepEqual(got.Objects, want.Objects) {
			t.Errorf("%v became %v in\n%s", want, got, textOf(t, task))
		}
	}
}
