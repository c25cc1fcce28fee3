//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/planner"
)

// busyBakery returns a problem that is slow to prove, and a poor plan for it.
func busyBakery() (problem, plan []byte) {
	plan = []byte("(heat a)\n")
	var loaves, start, goal strings.Builder
	for i := range 61 {
		fmt.Fprintf(&loaves, " l%d", i)
		fmt.Fprintf(&start, " (flour l%d)", i)
		fmt.Fprintf(&goal, " (baked l%d)", i)
		plan = fmt.Appendf(plan, "(knead l%[1]d)\n(put-in l%[1]d a)\n(take-out l%[1]d a)\n", i)
	}
	return fmt.Appendf(nil, `(define (problem busy) (:domain bakery) (:objects %s - loaf a b c - oven)
		(:init (cold a) (cold b) (cold c) %s) (:goal (and %s)))`, &loaves, &start, &goal), plan
}

func TestSignalReturnsTheBestPlan(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			dir := t.TempDir()
			problem, start, planFile := filepath.Join(dir, "problem.pddl"), filepath.Join(dir, "start"), filepath.Join(dir, "plan")
			problemText, startText := busyBakery()
			if err := errors.Join(os.WriteFile(problem, problemText, 0o644), os.WriteFile(start, startText, 0o644)); err != nil {
				t.Fatal(err)
			}
			var stdout, stderr bytes.Buffer
			cmd := exec.CommandContext(t.Context(), "ipplan", // TestMain has put it on the PATH
				"../../testdata/bakery/domain.pddl", problem, "--json", "--improve", start, "--plan-file", planFile)
			cmd.Stdout, cmd.Stderr = &stdout, &stderr
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			go func() {
				for ; t.Context().Err() == nil; time.Sleep(time.Millisecond) {
					if _, err := os.Stat(planFile); err == nil {
						_ = cmd.Process.Signal(signal) // it may have finished its proof
						return
					}
				}
			}()
			if err := cmd.Wait(); err != nil {
				t.Fatalf("%v:\n%s", err, &stderr)
			}
			var report cli.Report
			err := json.Unmarshal(stdout.Bytes(), &report)
			interrupted := report.Status == planner.Feasible && report.Stop == planner.Interrupted
			if err != nil || len(report.Steps) == 0 || !interrupted && report.Status != planner.Optimal {
				t.Errorf("got %s, %v", &stdout, err)
			}
		})
	}
}
