package itt

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/ipplan/ipplan/internal/support/textfile"
	"github.com/ipplan/ipplan/pddl"
)

// PlanFile is a plan with what its file records. A text plan has the plan alone.
type PlanFile struct {
	Plan *pddl.Plan
	// Cost is what a JSON plan claims; [Validate] gives the true one.
	Cost float64
	// Current and Goal are nil where they are not recorded.
	Current, Goal *Topology
	// Rules are those that the plan was made under.
	Rules Rules
}

// LoadPlan is like [ParsePlan] for a file.
func LoadPlan(path string) (*PlanFile, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return ParsePlan(pddl.Source{Name: path, Text: text})
}

// ParsePlan reads a JSON plan, or a text plan in any bracketed format of [pddl.ParsePlan]
// with names as [FormatAction] writes them. It does not validate the plan. The
// error matches [ErrInput]; a version newer than this package's is one.
func ParsePlan(src pddl.Source) (*PlanFile, error) {
	text, err := textfile.Decode(src.Text)
	file := &PlanFile{}
	switch {
	case err != nil:
	case !strings.HasPrefix(strings.TrimSpace(text), "{"):
		file.Plan, err = parseTextPlan(src.Name, text)
	case bytes.HasPrefix(src.Text, []byte(`{"`)) && utf8.Valid(src.Text):
		err = file.readJSON(src.Name, string(src.Text)) // as written: decoding would tidy the names
	default:
		err = file.readJSON(src.Name, text)
	}
	if err != nil {
		return nil, inFile(src.Name, err)
	}
	return file, nil
}
