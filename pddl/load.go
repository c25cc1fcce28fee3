package pddl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

// Parse reads and checks a domain and a problem. Given in the wrong order, they
// are swapped with a warning.
//
// If ctx ends first, the error is its cause. Any other error is an [*Error].
func Parse(ctx context.Context, domain, problem Source) (*Task, error) {
	first, firstErr := parseFile(ctx, domain)
	second, secondErr := parseFile(ctx, problem)
	if err := joinErrors(firstErr, secondErr); err != nil {
		return nil, err
	}
	return checkPair(ctx, first, second)
}

// Load is like [Parse] for files. It takes a domain and a problem in either
// order, one file that holds both, or a problem alone. The domain of a lone
// problem p01.pddl is p01-domain.pddl, domain_p01.pddl, domain-p01.pddl or
// domain.pddl in the same directory, whichever is found first.
func Load(ctx context.Context, paths ...string) (*Task, error) {
	if len(paths) != 1 && len(paths) != 2 {
		return nil, fileError("", fmt.Errorf("expected a domain and a problem, but got %s", count(len(paths), "file")))
	}
	first, err := loadFile(ctx, paths[0])
	if len(paths) == 2 {
		second, secondErr := loadFile(ctx, paths[1])
		if err := joinErrors(err, secondErr); err != nil {
			return nil, err
		}
		return checkPair(ctx, first, second)
	}
	switch {
	case err != nil:
		return nil, err
	case first.problem == nil:
		return nil, first.errorf(first.domain.at, "this file holds only a domain; give a problem file too")
	case first.domain != nil:
		return checkPair(ctx, first, first)
	}
	path, ok := domainBeside(paths[0])
	if !ok {
		return nil, first.errorf(first.problem.at,
			"this file holds only a problem, and there is no domain.pddl beside it; give the domain file too")
	}
	domain, err := loadFile(ctx, path)
	if err != nil {
		return nil, err
	}
	return checkPair(ctx, domain, first)
}

// domainBeside finds the domain file that goes with a problem file.
func domainBeside(problem string) (string, bool) {
	dir, base := filepath.Split(problem)
	stem := strings.TrimSuffix(base, filepath.Ext(base))
	number, _, _ := strings.Cut(stem, "-")
	for _, name := range []string{stem + "-domain", number + "-domain", "domain_" + stem, "domain-" + stem, "domain"} {
		path := filepath.Join(dir, name+".pddl")
		if _, err := os.Stat(path); err == nil {
			return path, true
		}
	}
	return "", false
}

// definitions is what a file defines: a domain, a problem or both.
type definitions struct {
	*file
	domain, problem *node
}

func loadFile(ctx context.Context, path string) (*definitions, error) {
	src, err := readSourceUntil(ctx, path)
	if err != nil {
		return nil, err
	}
	return parseFile(ctx, src)
}

func parseFile(ctx context.Context, src Source) (*definitions, error) {
	f, err := decode(src)
	if err != nil {
		return nil, err
	}
	if err := notPDDL(f); err != nil {
		return nil, err
	}
	nodes, err := parseLists(ctx, f)
	if err != nil {
		return nil, err
	}
	defs := &definitions{file: f}
	for i := range nodes {
		if err := defs.add(&nodes[i]); err != nil {
			return nil, err
		}
	}
	if defs.domain == nil && defs.problem == nil {
		return nil, fileError(f.name, errors.New(`the file is empty; expected "(define ...)"`))
	}
	return defs, nil
}

// add takes in one top-level node.
func (d *definitions) add(n *node) error {
	switch {
	case n.head() == "in-package":
		return nil
	case strings.HasPrefix(n.head(), ":"):
		return d.errorf(n.at, `%s stands outside "(define ...)"; is there a ")" too many before it?`, n.describe())
	case n.head() != "define":
		return d.errorf(n.at, `expected "(define ...)", found %s%s`, n.describe(), suggest.Hint(n.head(), []string{"define"}))
	}
	const header = `expected "(domain NAME)" or "(problem NAME)" after "define"`
	if len(n.items) < 2 {
		return d.errorf(n.at, header)
	}
	title := &n.items[1]
	var slot **node
	switch title.head() {
	case "domain":
		slot = &d.domain
	case "problem":
		slot = &d.problem
	default:
		return d.errorf(title.at, header+"%s", suggest.Hint(title.head(), []string{"domain", "problem"}))
	}
	if len(title.items) != 2 || title.items[1].isList() {
		return d.errorf(title.at, "the %s needs a name of one word", title.head())
	}
	if *slot != nil {
		return d.errorf(n.at, "a second %s; a file may hold only one, and the first is on line %d", title.head(), (*slot).at.line)
	}
	*slot = n
	return nil
}

// checkPair decides which file gives the domain and which the problem, and checks them.
func checkPair(ctx context.Context, first, second *definitions) (*Task, error) {
	c := newChecker(ctx)
	switch {
	case first.domain != nil && second.problem != nil:
		return c.check(first, second)
	case first.problem != nil && second.domain != nil:
		c.file = first.file
		c.warnf(first.problem, "this is the problem, so %s is taken as the domain; the usual order is domain, then problem", second.name)
		return c.check(second, first)
	case first.domain != nil:
		return nil, second.errorf(second.domain.at, "expected a problem, but this is a domain, and so is %s", first.name)
	}
	return nil, first.errorf(first.problem.at, "expected a domain, but this is a problem, and so is %s", second.name)
}

// joinErrors merges the errors of two files. A context's error outranks an *Error.
func joinErrors(first, second error) error {
	a, firstIsInput := errors.AsType[*Error](first)
	b, secondIsInput := errors.AsType[*Error](second)
	switch {
	case firstIsInput && secondIsInput:
		return &Error{Diagnostics: append(a.Diagnostics, b.Diagnostics...), cause: errors.Join(a.cause, b.cause)}
	case first == nil, firstIsInput && second != nil:
		return second
	}
	return first
}
