package itt

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/internal/support/quoting"
	"github.com/ipplan/ipplan/pddl"
)

// FormatAction returns an action as plan files have it: "(shift a b c)". A name
// is a JSON string where it has a space, a round bracket, a double quote, a
// semicolon or a character that does not print.
func FormatAction(call pddl.Call) string { return quoting.Action(call.Name, call.Args) }

// WriteText writes the plan and its cost in the competition's format, with
// comments for the steps. The topologies and the rules are left out.
func (f *PlanFile) WriteText(w io.Writer) error {
	if f.Plan == nil {
		return inputErrorf("there is no plan to write")
	}
	out := bufio.NewWriterSize(w, 64<<10)
	fmt.Fprintln(out, "; ipplan plan format 1")
	for i, step := range f.Plan.Steps {
		fmt.Fprintln(out, "; step", i+1)
		for _, call := range step {
			line := quoting.AppendAction(out.AvailableBuffer(), call.Name, call.Args)
			_, _ = out.Write(append(line, '\n')) // Flush has the error
		}
	}
	kind := "unit"
	if f.Rules.Costs != nil || f.Cost != float64(f.Plan.Actions()) {
		kind = "general"
	}
	fmt.Fprintf(out, "; cost = %s (%s cost)\n", strconv.FormatFloat(f.Cost, 'f', -1, 64), kind)
	if err := out.Flush(); err != nil {
		return fmt.Errorf("writing the plan: %w", err)
	}
	return nil
}

// planToken matches a comment, a bracket, a quoted name or a word.
var planToken = regexp.MustCompile(`;[^\n]*|[()]|"(?:[^"\\\n]|\\.)*"?|[^\s()";]+`)

// standIn starts each number that stands for a name, since a name may be a number too.
const standIn = "name#"

// parseTextPlan reads the bracketed formats of [pddl.ParsePlan]. That parser folds case
// and knows no quotes, so it is given numbers in place of the arguments.
func parseTextPlan(file, text string) (*pddl.Plan, error) {
	var names []string
	words := -1 // in the open bracket, if there is one
	text = planToken.ReplaceAllStringFunc(text, func(token string) string {
		switch {
		case token == "(":
			words = 0
		case token == ")":
			words = -1
		case token[0] != ';' && words >= 0:
			words++
			if words > 1 {
				names = append(names, token)
				return " " + standIn + strconv.Itoa(len(names)-1) + " "
			}
		}
		return token
	})
	plan, err := pddl.ParsePlan(pddl.Source{Name: file, Text: []byte(text)})
	if bad, ok := errors.AsType[*pddl.Error](err); ok {
		return nil, table.Errorf(bad.Diagnostics[0].Pos.Line, "%s", bad.Diagnostics[0].Message)
	} else if err != nil {
		return nil, err
	}
	for _, step := range plan.Steps {
		for _, call := range step {
			for i, arg := range call.Args {
				number, ok := strings.CutPrefix(arg, standIn)
				n, err := strconv.Atoi(number)
				if !ok || err != nil || n < 0 || n >= len(names) {
					return nil, table.Errorf(call.Pos.Line, `expected an action such as "(shift a b c)", whose name is one word`)
				}
				if call.Args[i], err = unquoteName(names[n]); err != nil {
					return nil, table.Errorf(call.Pos.Line, "%v", err)
				}
			}
		}
	}
	return plan, nil
}

// parseAction is the reverse of [FormatAction].
func parseAction(text string) (pddl.Call, error) {
	tokens := planToken.FindAllString(text, -1)
	last := len(tokens) - 1
	if last < 2 || tokens[0] != "(" || tokens[last] != ")" {
		return pddl.Call{}, fmt.Errorf(`expected an action such as "(shift a b c)", found %q`, text)
	}
	call := pddl.Call{Name: strings.ToLower(tokens[1]), Args: tokens[2:last]}
	for i, token := range call.Args {
		var err error
		if call.Args[i], err = unquoteName(token); err != nil {
			return call, err
		}
	}
	return call, nil
}

func unquoteName(token string) (name string, err error) {
	if token[0] != '"' {
		return token, nil
	}
	if err := json.Unmarshal([]byte(token), &name); err != nil {
		return "", fmt.Errorf("the quoted name %s is not a JSON string", token)
	}
	return name, nil
}
