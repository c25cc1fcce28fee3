package compare

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/process"
)

// The placeholders of a command template.
const (
	domainMark  = "{domain}"
	problemMark = "{problem}"
	planMark    = "{plan}"
	timeMark    = "{time}"   // whole seconds
	memoryMark  = "{memory}" // MiB
	hereMark    = "{here}"   // the folder in which the comparison was started

	exactTimeMark = "{exact time}" // for ipplan alone
)

var placeholder = regexp.MustCompile(`\$?\{[a-z]+\}`)

// Command returns the planner that a command template describes. The template
// is split into arguments first and filled in afterwards, and no shell reads it.
func Command(name, template string) (Planner, error) {
	args, err := process.Split(template)
	if err != nil {
		return Planner{}, err
	}
	known := []string{domainMark, problemMark, planMark, timeMark, memoryMark, hereMark}
	for _, mark := range placeholder.FindAllString(template, -1) {
		if mark[0] != '$' && !slices.Contains(known, mark) {
			return Planner{}, fmt.Errorf("unknown placeholder %s; the placeholders are %s", mark, strings.Join(known, " "))
		}
	}
	here, _ := os.Getwd()
	// The program is found from here, though it runs in the scratch folder.
	program, err := exec.LookPath(strings.ReplaceAll(args[0], hereMark, here))
	if err == nil {
		program, err = filepath.Abs(program)
	}
	return Planner{
		Name: name, Description: template, Cores: 1,
		program: []string{program}, template: args[1:], output: planFile, claimOf: plainClaim, missing: err,
	}, nil
}

// expand returns a planner's command line for a scratch folder.
func (c *Config) expand(p *Planner, dir string) []string {
	here, _ := os.Getwd()
	fill := strings.NewReplacer(
		"${", "${", // a shell's variable, in a template that calls one
		domainMark, filepath.Join(dir, domainFile),
		problemMark, filepath.Join(dir, problemFile),
		planMark, filepath.Join(dir, planFile),
		timeMark, cli.Number(math.Ceil(c.Time.Seconds())),
		exactTimeMark, c.Time.String(),
		memoryMark, strconv.FormatInt((c.Memory+1<<20-1)>>20, 10),
		hereMark, here,
	)
	args := slices.Clone(p.program)
	for _, arg := range p.template {
		args = append(args, fill.Replace(arg))
	}
	return args
}
