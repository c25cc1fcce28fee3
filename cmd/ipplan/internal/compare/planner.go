package compare

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/peer"
	"github.com/ipplan/ipplan/internal/support/process"
	"github.com/ipplan/ipplan/internal/support/suggest"
	"github.com/ipplan/ipplan/planner"
)

// Planner is a source of plans: a program to run, or files made elsewhere.
type Planner struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Cores       int    `json:"cores"` // 0 for files

	program   []string // the start of the command line, taken as it is
	template  []string // the rest, with placeholders
	env       []string
	output    string                       // its plan file, in the scratch folder
	grace     time.Duration                // to report, if it stops itself at the time limit
	claimOf   func(*process.Outcome) claim // reads a run
	classical bool                         // whether it is known to lack numeric fluents
	missing   error                        // why it cannot run
	given     string                       // the path of a plan made elsewhere
}

// Names lists the planners that [Settings.Planner] knows.
var Names = []string{"ipplan", "lama", "lama-first", "lmcut", "pyperplan"}

// Settings configure the planners that have names.
type Settings struct {
	Program   string // ipplan's executable
	Version   string // and its version
	Objective planner.Objective
	Threads   int
	// FastDownward and Pyperplan, if set, are the paths of the user's own copies.
	FastDownward, Pyperplan string
}

// Planner returns one of [Names]. One that is not installed is no error: its rows say so.
func (s Settings) Planner(ctx context.Context, name string) (Planner, error) {
	p := Planner{Name: name, Cores: 1, output: planFile}
	switch name {
	case "ipplan":
		options := []string{"--objective", string(s.Objective), "--threads", strconv.Itoa(s.Threads)}
		p.Description = "ipplan " + s.Version + " " + strings.Join(options, " ")
		p.Cores, p.grace, p.claimOf = s.Threads, 2*time.Second, ipplanClaim
		p.program = append([]string{s.Program, "solve", domainFile, problemFile, "--plan-file", planFile, "--json", "--quiet"}, options...)
		p.template = []string{"--time-limit", exactTimeMark, "--memory-limit", memoryMark}
	case "lama":
		p.use(ctx, peer.FastDownward, s.FastDownward, "--alias", name)
		p.claimOf = downwardClaim(provesByExhaustion)
	case "lama-first":
		p.use(ctx, peer.FastDownward, s.FastDownward, "--alias", name)
		p.claimOf = downwardClaim(provesNothing)
	case "lmcut":
		p.use(ctx, peer.FastDownward, s.FastDownward, "--alias", "seq-opt-lmcut")
		p.claimOf = downwardClaim(provesBySuccess)
	case "pyperplan":
		p.use(ctx, peer.Pyperplan, s.Pyperplan, "--search", "gbf", "--heuristic", "hff")
		p.output, p.claimOf = problemFile+".soln", plainClaim
		p.env = append(p.env, "PYTHONHASHSEED=0") // its search follows the order of sets
	default:
		return p, fmt.Errorf("unknown planner %q%s (the names are %s; --command adds others)",
			name, suggest.Hint(name, Names), strings.Join(Names, ", "))
	}
	return p, nil
}

// use makes p run a classical planner with some options.
func (p *Planner) use(ctx context.Context, tool peer.Tool, named string, options ...string) {
	p.Description = tool.Name + " " + strings.Join(options, " ")
	found, err := tool.Find(ctx, named)
	p.missing, p.classical = err, true
	if err == nil {
		p.Description += " (" + found.Origin + ")"
		p.program, p.env = slices.Concat(found.Args, options, []string{domainFile, problemFile}), found.Env
	}
}

// taskMark stands for a task's name in the path of a plan made elsewhere.
const taskMark = "{task}"

// Given returns a planner whose plans are in files already: at path, or at
// path.N. With more than one task, path must have "{task}" for the task's name.
func Given(name, path string, tasks int) (Planner, error) {
	if tasks > 1 && !strings.Contains(path, taskMark) {
		return Planner{}, fmt.Errorf("one plan cannot serve %d tasks; put %s in its path, as in plans/%[2]s.plan", tasks, taskMark)
	}
	return Planner{Name: name, Description: "plans from " + path, given: path}, nil
}

// Inputs returns the files that the comparison reads.
func (c *Config) Inputs() []string {
	var files []string
	for _, task := range c.Tasks {
		files = append(files, task.Domain, task.Problem)
		for _, p := range c.Planners {
			if p.given != "" {
				files = append(files, planFiles(strings.ReplaceAll(p.given, taskMark, task.Name))...)
			}
		}
	}
	return files
}
