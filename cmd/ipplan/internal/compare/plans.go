package compare

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/schedule"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// planFiles returns path if that is a file, and otherwise path.1, path.2 and so
// on, as anytime planners write them, by rising number.
func planFiles(path string) []string {
	if isFile(path) {
		return []string{path}
	}
	entries, _ := os.ReadDir(filepath.Dir(path))
	var numbers []int
	for _, entry := range entries {
		suffix, found := strings.CutPrefix(entry.Name(), filepath.Base(path)+".")
		if n, err := strconv.Atoi(suffix); found && err == nil {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	var files []string
	for _, n := range numbers {
		if file := path + "." + strconv.Itoa(n); isFile(file) {
			files = append(files, file)
		}
	}
	return files
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// checkTime bounds the replay of a row's plans, and again their scheduling,
// unless the planners have longer.
const checkTime = time.Minute

// judge fills a row from the last complete plan among some files, and returns
// when the first valid plan and that one were written. Killed says that the
// planner may have been stopped while writing. The row is left alone if no file is complete.
func (c *Config) judge(ctx context.Context, row *Row, task *pddl.Task, files []string, killed bool) (first, best time.Time) {
	limits := &cli.Limits{Time: cli.Duration(max(c.Time, checkTime))}
	replaying, cancel := limits.Begin(ctx)
	defer cancel()
	last := len(files) - 1
	plan, cost, err := replay(replaying, task, files[last])
	if err != nil && cutShort(files, killed) {
		last--
		if last < 0 {
			return first, best
		}
		plan, cost, err = replay(replaying, task, files[last])
	}
	if err != nil {
		row.Result, row.Reason = Invalid, err.Error()
		if replaying.Err() != nil {
			row.Result, row.Reason = Failed, "the plan was not replayed within "+limits.Time.String()
		}
		return first, best
	}
	row.Result, row.Reason = Solved, ""
	row.Cost, row.Actions, row.Steps = new(cost), new(plan.Actions()), new(len(plan.Steps))

	earliest := slices.IndexFunc(files[:last+1], func(file string) bool {
		if file == files[last] {
			return true
		}
		_, _, err := replay(replaying, task, file)
		return err == nil
	})

	if c.Memory > 0 {
		limits.Memory = cli.Size(max(c.Memory, leastCheckMemory))
	}
	scheduling, cancel := context.WithTimeout(ctx, time.Duration(limits.Time))
	defer cancel()
	scheduled, err := cli.Within(scheduling, limits, "scheduling", func(ctx context.Context) (*pddl.Plan, error) {
		return schedule.Plan(ctx, task, plan)
	})
	if err != nil {
		row.Reason = "steps are as the plan gives them: " + err.Error()
	} else {
		*row.Steps = min(*row.Steps, len(scheduled.Steps))
	}
	return written(files[earliest]), written(files[last])
}

// leastCheckMemory is what scheduling may use even if the planners have less.
const leastCheckMemory = 1 << 30

func replay(ctx context.Context, task *pddl.Task, file string) (_ *pddl.Plan, cost float64, _ error) {
	plan, err := pddl.LoadPlan(file)
	if err != nil {
		return nil, 0, err
	}
	exact, err := task.ValidateExactly(ctx, plan)
	if err != nil {
		return nil, 0, err
	}
	if cost = rational.Float(exact); math.IsInf(cost, 0) {
		return nil, 0, errors.New("the cost of the plan is too large to count")
	}
	return plan, cost, nil
}

// cutShort reports whether the last file, which is no valid plan, looks
// unfinished: it lacks the closing "; cost" comment, and either the file before
// it has one or the planner was killed.
func cutShort(files []string, killed bool) bool {
	closed := func(file string) bool {
		text, _ := os.ReadFile(file)
		return bytes.Contains(text, []byte("; cost"))
	}
	last := len(files) - 1
	return !closed(files[last]) && (killed || last > 0 && closed(files[last-1]))
}

func written(file string) time.Time {
	info, err := os.Stat(file)
	if err != nil {
		return time.Now()
	}
	return info.ModTime()
}
