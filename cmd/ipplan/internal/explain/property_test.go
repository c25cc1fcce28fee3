package explain

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func TestEveryNameHasAFamily(t *testing.T) {
	ctx := context.Background()
	tasktest.Each(t, 40, func(random tasktest.Task, _ tasktest.Features) error {
		task, err := grounding.Ground(ctx, random.Task, grounding.Options{})
		if err != nil || task.Unsolvable != "" {
			return err
		}
		for _, encoding := range []optiplan.Encoding{optiplan.Flow, optiplan.OptiPlan} {
			p, err := newProgram(ctx, task, encoding, 3)
			if err != nil {
				return err
			}
			placed := 0
			for _, f := range slices.Concat(p.VariableFamilies, p.RowFamilies) {
				placed += f.Examples.Total
			}
			if err := tasktest.Differ("the number of names in families", placed, p.Variables+p.Rows); err != nil {
				return err
			}
		}
		return nil
	})
}

func TestRowsReadAsFormulas(t *testing.T) {
	m := &mip.Model{VarNames: []string{"a", "b"}}
	m.AddRow(-mip.Inf, 0, []mip.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: -1}})
	m.AddRow(-2, mip.Inf, []mip.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: -3}})
	m.AddRow(1, 1, []mip.Term{{Var: 0, Coef: 1}, {Var: 1, Coef: 1}})
	m.AddRow(1, mip.Inf, nil)
	for r, want := range []string{"a  ≤  b", "a + 2  ≥  3·b", "a + b  =  1", "0  ≥  1"} {
		if got := formatRow(m, r); got != want {
			t.Errorf("row %d is %q, want %q", r, got, want)
		}
	}
}

// TestLinksAgreeWithTheLiftedTask compares each causal link with a replay that knows nothing of grounding.
func TestLinksAgreeWithTheLiftedTask(t *testing.T) {
	ctx := context.Background()
	tasktest.Each(t, 60, func(random tasktest.Task, _ tasktest.Features) error {
		result, err := planner.Solve(ctx, random.Task, planner.Options{First: true, Threads: 1})
		if err != nil || result.Plan == nil {
			return err
		}
		task, err := grounding.Ground(ctx, random.Task, grounding.Options{})
		if err != nil {
			return err
		}
		line, err := newTimeline(ctx, indexed{logic: ground.Index(task)}, result.Plan)
		if err != nil {
			return err
		}
		if line.Goal == nil {
			return fmt.Errorf("the timeline is bare: %s", line.Missing)
		}
		return checkLinks(ctx, random.Task, result.Plan, line)
	})
}

func checkLinks(ctx context.Context, task *pddl.Task, plan *pddl.Plan, line *timeline) error {
	changes, err := liftedChanges(ctx, task, plan)
	if err != nil {
		return err
	}
	holds, changedIn := map[string]bool{}, map[string]int{}
	for _, atom := range task.Init {
		holds[atomName(task, atom, nil)] = true
	}
	var check func(needs []need) error
	check = func(needs []need) error {
		for _, n := range needs {
			atom, negated := strings.CutPrefix(n.Literal, "(not ")
			if negated {
				atom = strings.TrimSuffix(atom, ")")
			}
			from := 0
			if n.From != nil {
				from = n.From.Step
			}
			derived := slices.ContainsFunc(task.Predicates, func(p pddl.Predicate) bool {
				return p.Derived && strings.Fields(strings.Trim(atom, "()"))[0] == p.Name
			})
			if n.Derived || derived {
				if err := check(n.Because.Items); err != nil {
					return err
				}
			} else if holds[atom] == negated || from != changedIn[atom] {
				return fmt.Errorf("%s is said to come from step %d, but its atom is %t since step %d", n.Literal, from, holds[atom], changedIn[atom])
			}
		}
		return nil
	}
	for _, s := range line.Steps.Items {
		for _, a := range s.Actions.Items {
			needs := slices.Clone(a.Needs.Items)
			for _, e := range slices.Concat(a.Adds.Items, a.Deletes.Items, a.Avoids.Items) {
				needs = append(needs, e.When.Items...)
			}
			if err := check(needs); err != nil {
				return fmt.Errorf("%s: %w", a.Name, err)
			}
		}
		for _, a := range s.Actions.Items {
			c := changes[a.ID-1]
			for i, atom := range slices.Concat(c.added, c.deleted) {
				name, listed := atomName(task, atom, nil), a.Deletes
				if holds[name], changedIn[name] = i < len(c.added), s.Number; holds[name] {
					listed = a.Adds
				}
				if !slices.ContainsFunc(listed.Items, func(e effect) bool { return e.Fact == name }) {
					return fmt.Errorf("%s changes %s, which is not listed", a.Name, name)
				}
			}
		}
	}
	return check(line.Goal.Needs.Items)
}
