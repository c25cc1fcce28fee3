package pddl_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/pddl"
)

// FuzzParse checks that any text gives an *Error, or a task that can be written,
// read again and validated against.
func FuzzParse(f *testing.F) {
	for _, chunk := range append(errorChunks(f), chunks(f, "testdata/warnings.pddl")...) {
		f.Add(chunk)
	}
	f.Add(house)
	f.Add(tank)
	f.Add(terse)
	f.Add(lampDomain + lampProblem)
	f.Fuzz(func(t *testing.T, text string) {
		task, err := parseChunk(t, text)
		if err != nil {
			if bad, ok := errors.AsType[*pddl.Error](err); !ok || len(bad.Diagnostics) == 0 || bad.Error() == "" {
				t.Fatalf("got %#v", err)
			}
			return
		}
		rewrite(t, task)
		for _, op := range task.Operators {
			call := pddl.Call{Name: op.Name}
			for i := range min(len(op.Params), len(task.Objects)) {
				call.Args = append(call.Args, task.Objects[i])
			}
			ctx := &countdown{Context: context.Background(), left: 50}
			_, err := task.Validate(ctx, &pddl.Plan{Steps: [][]pddl.Call{{call, call}}})
			_, tooLong := errors.AsType[*pddl.Error](err)
			if _, ok := errors.AsType[*pddl.PlanError](err); err != nil && !ok && !tooLong && ctx.left >= 0 {
				t.Fatalf("got %#v", err)
			}
		}
	})
}

// FuzzParsePlan checks that any text gives an *Error, or a plan that can be
// validated and that survives being written.
func FuzzParsePlan(f *testing.F) {
	f.Add("; ipplan plan format 1\n; step 1\n(on den)\n(peek)\n; step 2\n(toggle hall)\n; cost = 3 (unit cost)")
	f.Add("0.5: (note den) [1]\n0.5 : (off hall) [ 2 ]")
	for _, test := range listings {
		f.Add(test.text)
	}
	task := mustParse(f, house)
	f.Fuzz(func(t *testing.T, text string) {
		plan, err := pddl.ParsePlan(source("plan", text))
		if err != nil {
			if _, ok := errors.AsType[*pddl.Error](err); !ok {
				t.Fatalf("got %#v", err)
			}
			return
		}
		for _, step := range plan.Steps {
			if len(step) == 0 {
				t.Fatalf("%v has an empty step", plan.Steps)
			}
		}
		cost, _ := task.Validate(t.Context(), plan)
		var written strings.Builder
		if err := task.WritePlan(&written, plan, task.CostValue(cost)); err != nil {
			t.Fatal(err)
		}
		again, err := pddl.ParsePlan(source("plan", written.String()))
		if err != nil || fmt.Sprint(again.Steps) != fmt.Sprint(plan.Steps) {
			t.Fatalf("%v became %v, %v", plan, again, err)
		}
	})
}
