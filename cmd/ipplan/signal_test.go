//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/cli"
	"github.com/ipplan/ipplan/planner"
)

// busyBakery returns a problem that is quick to solve and slow to prove.
func busyBakery() []byte {
	var loaves, start, goal strings.Builder
	for i := range 61 {
		fmt.Fprintf(&loaves, " l%d", i)
		fmt.Fprintf(&start, " (flour l%d)", i)
		fmt.Fprintf(&goal, " (baked l%d)", i)
	}
	return fmt.Appendf(nil, `(define (problem busy) (:domain bakery) (:objects %s - loaf a b c - oven)
		(:init (cold a) (cold b) (cold c) %s) (:goal (and %s)))`, &loaves, &start, &goal)
}

func TestSignalReturnsTheBestPlan(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			dir := t.TempDir()
			problem, planFile := filepath.Join(dir, "problem.pddl"), filepath.Join(dir, "plan")
			if err := os.WriteFile(problem, busyBakery(), 0o644); err != nil {
				t.Fatal(err)
			}
			var stdout, stderr bytes.Buffer
			cmd := exec.CommandContext(t.Context(), "ipplan", // TestMain has put it on the PATH
				"../../testdata/bakery/domain.pddl", problem, "--json", "--plan-file", planFile)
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
