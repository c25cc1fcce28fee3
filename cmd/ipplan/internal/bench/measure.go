package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/planner"
)

// Row is one run.
type Row struct {
	itt.Workload
	Planner string
	// Status is the planner's, or "skipped", or "crashed" if it gave no answer.
	Status, Stop, Reason string
	Solved               bool
	// Seconds is the whole process. BestSeconds is when its best plan came.
	Seconds, BestSeconds float64
	Steps, Actions       int
	// StepsBound and ActionsBound hold for all plans, the second for those with no more steps than its own.
	StepsBound, ActionsBound int
	Model                    planner.ModelSize
	// Memory is the peak resident size in bytes, or 0 if the system does not tell.
	Memory int64
}

// overrun is how long a child may go past its time limit before it is killed.
const overrun = 10 * time.Second

// flags returns those that select a planner and its limits.
func (c *Config) flags(name string) []string {
	flags := []string{
		"--json", "--quiet", "--time-limit", c.TimeLimit.String(),
		"--memory-limit", strconv.FormatInt(c.MemoryLimit, 10) + "B", "--threads", strconv.Itoa(c.Threads),
	}
	switch name {
	case "default":
		return flags
	case "bfs":
		return append(flags, "--planner", "bfs")
	case "naive":
		name = string(itt.None)
	}
	return append(flags, "--ip-only", "--encoding", c.Encoding, "--prune", name)
}

// measure fills in a row by running its planner on its workload.
func (c *Config) measure(ctx context.Context, dir string, row *Row) error {
	files, err := writeInstance(dir, row.Workload)
	if err != nil {
		return err
	}
	limited := ctx
	if c.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, c.TimeLimit+overrun)
		defer cancel()
	}
	child := exec.CommandContext(limited, c.Program, append([]string{"itt", "plan", files[0], files[1]}, c.flags(row.Planner)...)...)
	var stderr bytes.Buffer
	child.Stderr = &stderr
	start := time.Now()
	stdout, err := child.Output()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case child.ProcessState == nil:
		return fmt.Errorf("running %s: %w", c.Program, err)
	}
	row.Seconds, row.Memory = time.Since(start).Seconds(), peakMemory(child.ProcessState)

	var report cli.Report
	if err := json.Unmarshal(stdout, &report); err != nil {
		message, _, _ := strings.Cut(stderr.String(), "\n")
		row.Status, row.Reason = "crashed", strings.TrimSpace(child.ProcessState.String()+" "+message)
		return nil
	}
	row.Status, row.Stop, row.Reason, row.Model = string(report.Status), string(report.Stop), report.Reason, report.Model
	row.StepsBound = report.StepsBound
	if report.CostBound != nil {
		row.ActionsBound = int(*report.CostBound)
	}
	row.Solved = report.Actions != nil
	if row.Solved {
		row.Steps, row.Actions, row.BestSeconds = len(report.Steps), *report.Actions, report.Seconds
		if n := len(report.Improvements); n > 0 {
			row.BestSeconds = report.Improvements[n-1].Seconds
		}
	}
	return nil
}

func writeInstance(dir string, w itt.Workload) (files [2]string, err error) {
	current, goal, err := itt.Generate(w)
	if err != nil {
		return files, err
	}
	for i, t := range []*itt.Topology{current, goal} {
		var text bytes.Buffer
		if err := t.WriteEdgeList(&text); err != nil {
			return files, err
		}
		files[i] = filepath.Join(dir, t.Name+".txt")
		if err := os.WriteFile(files[i], text.Bytes(), 0o600); err != nil {
			return files, err
		}
	}
	return files, nil
}

// String describes the run in a line.
func (r Row) String() string {
	line := fmt.Sprintf("%s, %s, %s%%, seed %d: %s", r.Planner, cli.Count(r.Size, "broker"), percent(r.ChangeRatio), r.Seed, r.Status)
	switch {
	case r.Solved:
		return fmt.Sprintf("%s, %s, %s (%.2f s)", line, cli.Count(r.Steps, "step"), cli.Count(r.Actions, "action"), r.Seconds)
	case r.Reason != "":
		return line + ": " + r.Reason
	}
	return line
}
