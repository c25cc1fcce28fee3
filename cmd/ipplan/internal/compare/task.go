package compare

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/textfile"
)

// Task is a pair of files, and the name that its rows have.
type Task struct {
	Name    string `json:"name"`
	Domain  string `json:"domain"`
	Problem string `json:"problem"`
}

// FindTasks turns arguments into tasks. A domain file serves the problems after
// it; a problem before any has the domain beside it. A folder stands for the
// problems in all .pddl files below it.
func FindTasks(paths []string) ([]Task, error) {
	var tasks []Task
	domain := ""
	if len(paths) == 2 && kindOf(paths[0]) == "problem" && kindOf(paths[1]) == "domain" {
		paths = []string{paths[1], paths[0]}
	}
	for _, path := range paths {
		if kindOf(path) == "domain" {
			domain = path
			continue
		}
		problems, err := problemsAt(path)
		if err != nil {
			return nil, err
		}
		for _, problem := range problems {
			task := Task{Domain: domain, Problem: problem}
			if domain == "" {
				task.Domain = domainBeside(problem)
				if task.Domain == "" {
					return nil, fmt.Errorf("%s has no domain beside it; give the domain file first", problem)
				}
			}
			tasks = append(tasks, task)
		}
	}
	return named(tasks)
}

func problemsAt(path string) ([]string, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.Mode().IsRegular():
		return []string{path}, nil
	case !info.IsDir():
		return nil, fmt.Errorf("%s is neither a regular file nor a folder", path)
	}
	var problems []string
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, _ fs.DirEntry, err error) error {
		file := filepath.Join(path, name)
		if err == nil && strings.EqualFold(filepath.Ext(name), ".pddl") && isFile(file) && kindOf(file) != "domain" {
			problems = append(problems, file)
		}
		return err
	})
	if err == nil && len(problems) == 0 {
		err = fmt.Errorf("there are no problem files (*.pddl) in %s", path)
	}
	return problems, err
}

var (
	comment = regexp.MustCompile(`;.*`)
	header  = regexp.MustCompile(`(?i)\(\s*define\s*\(\s*(domain|problem)\b`)
)

// kindOf returns "domain" or "problem" for what a file defines first, or nothing.
func kindOf(path string) string {
	if !isFile(path) {
		return ""
	}
	text, _ := textfile.Read(path) // the task's rows will say what is wrong
	if match := header.FindSubmatch(comment.ReplaceAll(text, nil)); match != nil {
		return strings.ToLower(string(match[1]))
	}
	return ""
}

// domainBeside finds a problem's domain as pddl.Load does, or returns nothing.
func domainBeside(problem string) string {
	stem := strings.TrimSuffix(filepath.Base(problem), filepath.Ext(problem))
	number, _, _ := strings.Cut(stem, "-")
	for _, name := range []string{stem + "-domain", number + "-domain", "domain_" + stem, "domain-" + stem, "domain"} {
		if path := filepath.Join(filepath.Dir(problem), name+".pddl"); isFile(path) {
			return path
		}
	}
	return ""
}

// named drops repeats, and names each task by its problem's path, without the
// extension and the folders that all share.
func named(all []Task) ([]Task, error) {
	if len(all) == 0 {
		return nil, errors.New("there is no problem to solve")
	}
	var tasks []Task
	seen := map[Task]bool{}
	for _, task := range all {
		task = Task{Domain: filepath.Clean(task.Domain), Problem: filepath.Clean(task.Problem)}
		if !seen[task] {
			seen[task] = true
			task.Name = filepath.ToSlash(strings.TrimSuffix(task.Problem, filepath.Ext(task.Problem)))
			tasks = append(tasks, task)
		}
	}
	shared := tasks[0].Name
	for {
		shared = shared[:strings.LastIndex(strings.TrimSuffix(shared, "/"), "/")+1]
		if !slices.ContainsFunc(tasks, func(t Task) bool { return !strings.HasPrefix(t.Name, shared) }) {
			break
		}
	}
	taken := map[string]bool{}
	for i := range tasks {
		stem := tasks[i].Name[len(shared):]
		name := stem
		for n := 2; taken[name]; n++ {
			name = fmt.Sprintf("%s#%d", stem, n)
		}
		tasks[i].Name, taken[name] = name, true
	}
	return tasks, nil
}
