package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/report"
	"github.com/ipplan/ipplan/internal/support/atomicfile"
	"github.com/ipplan/ipplan/planner"
)

type compareFlags struct {
	settings                  compare.Settings
	limits                    cli.Limits
	planners, commands, plans []string
	outputs                   []string
	suite, root               string
	jobs                      int
	json, quiet               bool
}

// compareFormats holds the formats of --output, by extension.
var compareFormats = map[string]func(*report.Report) []byte{
	".csv": (*report.Report).CSV, ".md": (*report.Report).Markdown, ".html": (*report.Report).HTML,
	".json": (*report.Report).JSON, ".txt": (*report.Report).Text,
}

func newCompare() *cobra.Command {
	flags := compareFlags{jobs: 1, settings: compare.Settings{Threads: 1}}
	cmd := &cobra.Command{
		Use:   "compare [DOMAIN] PROBLEM|FOLDER...",
		Short: "Run ipplan and other planners under the same limits",
		Long: `Run ipplan and other planners under the same limits, and compare their plans.

Every plan is validated and scheduled into parallel steps. A planner that is
missing, crashes or hangs gets a row that says so. Ctrl-C keeps the finished rows.

lama, lama-first and lmcut need "ipplan setup fast-downward", and pyperplan needs
"ipplan setup pyperplan". A --command runs without a shell in a scratch folder.
It may use {domain}, {problem}, {plan} (the file to write), {time} (seconds),
{memory} (MiB) and {here} (the current folder).`,
		Example: `  ipplan compare domain.pddl p01.pddl p02.pddl
  ipplan compare tasks/ --planners ipplan,lama,lmcut --objective cost -o results.html -o results.csv
  ipplan compare --suite suite.tsv --root benchmarks --jobs 4 --time-limit 30s --memory-limit 2G
  ipplan compare domain.pddl p01.pddl --plan theirs=sas_plan
  ipplan compare tasks/ --command 'mine=./planner {domain} {problem} --out {plan}'`,
		RunE: flags.compare,
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringSliceVar(&flags.planners, "planners", []string{"ipplan", "lama", "lama-first", "lmcut"},
		"a `list` from "+strings.Join(compare.Names, ", "))
	set.StringArrayVar(&flags.commands, "command", nil, "add a planner, as `NAME=TEMPLATE`; may be repeated")
	set.StringArrayVar(&flags.plans, "plan", nil, "add a plan made elsewhere, as `NAME=FILE`; {task} in FILE is the task's name")
	set.StringVar(&flags.suite, "suite", "", "take the tasks from a tab-separated `file` with the columns domain and problem")
	set.StringVar(&flags.root, "root", "", "the `folder` at which the suite's paths start (default the suite's own)")
	flags.limits.Register(cmd)
	set.Lookup("time-limit").Usage = "wall clock for each run; a bare number is seconds, 0 is no limit"
	set.Lookup("memory-limit").Usage = "for each run, such as 2G; 0 is no limit (default 80% of the machine's, shared among the jobs)"
	cli.CountVar(cmd, &flags.jobs, "jobs", "single-core runs side by side")
	cli.ChoiceVar(cmd, &flags.settings.Objective, "objective", "what ipplan minimises", planner.Steps, planner.Cost)
	cli.CountVar(cmd, &flags.settings.Threads, "threads", "cores for ipplan, where the others have one; 0 is all")
	set.StringVar(&flags.settings.FastDownward, "fast-downward", "", "the `path` of your own fast-downward.py")
	set.StringVar(&flags.settings.Pyperplan, "pyperplan", "", "the `path` of your own pyperplan")
	set.StringArrayVarP(&flags.outputs, "output", "o", nil, "also write a .html, .csv, .md, .json or .txt `file`; may be repeated")
	cli.JSONVar(cmd, &flags.json)
	set.BoolVarP(&flags.quiet, "quiet", "q", false, "show no progress")
	return cmd
}

func (f *compareFlags) compare(cmd *cobra.Command, paths []string) error {
	// The planners are out of the terminal's reach, so losing it or a pipe must end them too.
	signals := []os.Signal{syscall.SIGPIPE}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), signals...)
	defer stop()
	config, err := f.configure(ctx, cmd, paths)
	if err != nil {
		return err
	}
	stderr := cmd.ErrOrStderr()
	if config.Jobs > runtime.NumCPU() {
		fmt.Fprintf(stderr, "warning: %d jobs share %s, so the times will mislead\n", config.Jobs, cli.Count(runtime.NumCPU(), "core"))
	}
	if !f.quiet {
		fmt.Fprintf(stderr, "comparing %s on %s\n", cli.Count(len(config.Planners), "planner"), cli.Count(len(config.Tasks), "task"))
	}
	config.Finished = func(row compare.Row, rows []compare.Row) {
		_ = f.save(report.New(config, rows)) // the last save reports a lasting failure
		if !f.quiet {
			fmt.Fprintf(stderr, "[%d/%d] %s\n", len(rows), config.Runs(), report.Printable(row.String()))
		}
	}
	result := report.New(config, config.Run(ctx))
	saveErr := f.save(result)
	format := result.Text
	if f.json {
		format = result.JSON
	}
	if saveErr != nil {
		fmt.Fprintln(stderr, "ipplan:", saveErr)
		result.ExitCode = cli.ExitInternal
	}
	_, err = cmd.OutOrStdout().Write(format())
	return cmp.Or(err, result.ExitCode.Err())
}

// configure checks the command line, before anything is run.
func (f *compareFlags) configure(ctx context.Context, cmd *cobra.Command, paths []string) (_ *compare.Config, err error) {
	c := &compare.Config{Time: time.Duration(f.limits.Time), Memory: int64(f.limits.Memory), Jobs: f.jobs}
	switch {
	case f.jobs == 0:
		return nil, cli.Usagef("--jobs must be at least 1")
	case (f.suite == "") == (len(paths) == 0):
		return nil, cli.Usagef("give either files and folders, or --suite; the usage is: %s", cmd.UseLine())
	case f.suite != "":
		c.Tasks, err = compare.ReadSuite(f.suite, f.root)
	case f.root != "":
		return nil, cli.Usagef("--root needs --suite")
	default:
		c.Tasks, err = compare.FindTasks(paths)
	}
	if err != nil {
		return nil, cli.WithExit(cli.ExitBadInput, err)
	}
	if !cmd.Flags().Changed("memory-limit") {
		c.Memory /= int64(f.jobs)
	}
	if f.settings.Program, err = os.Executable(); err != nil {
		return nil, fmt.Errorf("finding this program: %w", err)
	}
	f.settings.Version, f.settings.Threads = version(), cmp.Or(f.settings.Threads, runtime.GOMAXPROCS(0))
	if c.Planners, err = f.lineUp(ctx, len(c.Tasks)); err != nil {
		return nil, cli.WithExit(cli.ExitUsage, err)
	}
	for _, path := range f.outputs {
		if compareFormats[strings.ToLower(filepath.Ext(path))] == nil {
			return nil, cli.Usagef("--output %s: the name must end in .html, .csv, .md, .json or .txt", path)
		}
		if err := cli.CheckOutput("--output", path, append(c.Inputs(), f.suite)...); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// lineUp returns the planners of --planners, --command and --plan.
func (f *compareFlags) lineUp(ctx context.Context, tasks int) ([]compare.Planner, error) {
	var planners []compare.Planner
	for _, name := range f.planners {
		p, err := f.settings.Planner(ctx, strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		planners = append(planners, p)
	}
	given := func(name, path string) (compare.Planner, error) { return compare.Given(name, path, tasks) }
	for _, flag := range []struct {
		name, form string
		values     []string
		planner    func(name, value string) (compare.Planner, error)
	}{{"--command", "NAME=TEMPLATE", f.commands, compare.Command}, {"--plan", "NAME=FILE", f.plans, given}} {
		for _, text := range flag.values {
			name, value, _ := strings.Cut(text, "=")
			if name == "" || value == "" {
				return nil, fmt.Errorf("%s %s: expected %s", flag.name, text, flag.form)
			}
			p, err := flag.planner(name, value)
			if err != nil {
				return nil, fmt.Errorf("%s %s: %w", flag.name, name, err)
			}
			planners = append(planners, p)
		}
	}
	for i, p := range planners {
		if slices.ContainsFunc(planners[:i], func(q compare.Planner) bool { return q.Name == p.Name }) {
			return nil, fmt.Errorf("two planners are named %q", p.Name)
		}
	}
	if len(planners) == 0 {
		return nil, errors.New("there is nothing to compare; give --planners, --command or --plan")
	}
	return planners, nil
}

func (f *compareFlags) save(r *report.Report) (err error) {
	for _, path := range f.outputs {
		err = errors.Join(err, atomicfile.Write(path, compareFormats[strings.ToLower(filepath.Ext(path))](r)))
	}
	return err
}
