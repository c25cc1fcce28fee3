package compare

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/process"
	"github.com/ipplan/ipplan/pddl"
)

// The files of a scratch folder. Planners get copies of the task under these
// names, since some write beside their input, and no name can pass for a flag.
const (
	domainFile  = "domain.pddl"
	problemFile = "problem.pddl"
	planFile    = "sas_plan"
)

// measure makes one row.
func (c *Config) measure(ctx context.Context, task Task, p *Planner) Row {
	row := Row{Task: task.Name, Planner: p.Name}
	err := cli.Recover(func() error {
		if p.missing != nil {
			return p.missing
		}
		lifted, err := pddl.Load(ctx, task.Domain, task.Problem)
		switch {
		case err != nil:
			return err
		case p.classical && lifted.Numeric != nil: // it would crash, or solve another task
			row.Result, row.Reason = Unsupported, "it does not support numbers beyond plain action costs, so it was not run"
			return nil
		case p.given != "":
			return c.read(ctx, &row, lifted, strings.ReplaceAll(p.given, taskMark, task.Name))
		}
		return c.execute(ctx, &row, lifted, task, p)
	})
	if err != nil {
		row.Result, row.Reason = Failed, err.Error()
		if p.missing != nil || errors.Is(err, errNoPlanFile) {
			row.Result = Missing
		}
	}
	row.Reason = brief(row.Reason)
	return row
}

var errNoPlanFile = errors.New("there is no such plan file")

// read fills a row from a plan made elsewhere.
func (c *Config) read(ctx context.Context, row *Row, lifted *pddl.Task, path string) error {
	files := planFiles(path)
	if len(files) == 0 {
		return &fs.PathError{Op: "reading", Path: path, Err: errNoPlanFile}
	}
	c.judge(ctx, row, lifted, files, false)
	return nil
}

// execute fills a row by running a planner.
func (c *Config) execute(ctx context.Context, row *Row, lifted *pddl.Task, task Task, p *Planner) error {
	dir, err := os.MkdirTemp("", "ipplan-compare-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := errors.Join(copyFile(task.Domain, dir, domainFile), copyFile(task.Problem, dir, problemFile)); err != nil {
		return err
	}
	domain, err := os.ReadFile(filepath.Join(dir, domainFile))
	if err != nil {
		return err
	}
	command := process.Command{Args: c.expand(p, dir), Env: append([]string{"TMPDIR=" + dir}, p.env...), Dir: dir, Memory: c.Memory}
	if c.Time > 0 {
		command.Time = c.Time + p.grace
	}
	outcome, err := command.Run(ctx)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, exec.ErrNotFound) {
		row.Result, row.Reason = Missing, err.Error()
		return nil
	} else if err != nil {
		return err
	}
	row.Seconds, row.Cores = seconds(outcome.Elapsed), new(p.Cores)
	if outcome.Peak > 0 {
		row.PeakMemory = new(outcome.Peak)
	}
	claim := p.claimOf(outcome)
	row.Result, row.Reason = claim.result, claim.reason
	if files := planFiles(filepath.Join(dir, p.output)); len(files) > 0 {
		first, best := c.judge(ctx, row, lifted, files, outcome.End != process.Exited || outcome.Code != 0)
		if row.Result == Solved {
			// A file's clock is coarse, so its time can fall just outside the run.
			since := func(t time.Time) time.Duration {
				return min(max(t.Sub(outcome.Start), time.Millisecond), outcome.Elapsed)
			}
			row.FirstSeconds, row.BestSeconds = seconds(since(first)), seconds(since(best))
			if claim.firstAhead > 0 {
				row.FirstSeconds = seconds(since(best.Add(-claim.firstAhead)))
			}
			if claim.result == Failed {
				row.Reason = "after its plan: " + claim.reason
			}
		}
	}
	claim.credit(row, taskFiles{lifted, domain})
	row.Reason = strings.ReplaceAll(row.Reason, dir+string(filepath.Separator), "")
	return nil
}

func copyFile(from, dir, name string) error {
	data, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, name), data, 0o644)
}

func seconds(d time.Duration) *float64 { return new(cli.Seconds(d)) }

// brief returns the first line of a message, cut to a length that suits a table.
func brief(text string) string {
	const most = 240
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	if runes := []rune(line); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return line
}
