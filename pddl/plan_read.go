package pddl

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// LoadPlan is like [ParsePlan] for a file.
func LoadPlan(path string) (*Plan, error) {
	src, err := readSource(path)
	if err != nil {
		return nil, err
	}
	return ParsePlan(src)
}

// ParsePlan reads a plan in the competition's format or as a planner prints it. The error is an [*Error].
//
//   - As [Task.WritePlan] writes it: a comment "; step N" starts a step.
//   - Without such comments, as Fast Downward writes it: each action is a step.
//   - With times, as in "0.5: (move a b) [1]": the actions of one time are a
//     step, steps are sorted by time, and durations are ignored.
//   - As a listing, such as FF's "step 0: MOVE A B" or Madagascar's
//     "STEP 0: move(a,b)": the actions of one number are a step.
//
// The rest of a known planner's console output may stand around the plan.
// Brackets do not nest in a plan. No step of the result is empty.
func ParsePlan(src Source) (*Plan, error) {
	f, err := decode(src)
	if err != nil {
		return nil, err
	}
	if err := otherFormat(f, "a plan"); err != nil {
		return nil, err
	}
	return readPlan(f)
}

const expectedAction = `expected an action such as "(name a b)", "0: (name a b)" or "0: NAME A B", found %s`

// readPlan tries the competition's format, and the others if it meets a word that has no place there.
func readPlan(f *file) (*Plan, error) {
	r := newPlanReader(f)
	plan, err := r.read()
	if !r.strayWord {
		return plan, err
	}
	bare, err := planInConsole(f)
	if err != nil {
		return nil, err
	}
	r = newPlanReader(bare)
	plan, err = r.read()
	if r.strayWord && len(r.steps)+len(r.timed) == 0 {
		return readListing(bare)
	}
	return plan, err
}

func newPlanReader(f *file) *planReader {
	r := &planReader{file: f, scanner: newScanner(f.text), timed: map[float64][]Call{}}
	r.scanner.comments = true
	return r
}

func (r *planReader) read() (*Plan, error) {
	r.advance()
	for r.token.kind != endToken {
		if err := r.entry(); err != nil {
			return nil, err
		}
	}
	for _, time := range slices.Sorted(maps.Keys(r.timed)) {
		r.steps = append(r.steps, r.timed[time])
	}
	return &Plan{Steps: r.steps}, nil
}

// planReader reads the competition's format.
type planReader struct {
	*file
	scanner *scanner
	token   token
	line    int32 // where the previous token was

	steps   [][]Call
	timed   map[float64][]Call
	grouped bool // whether a step comment has been seen
	joining bool // whether the next action joins the last step

	strayWord bool // whether it stopped at something that starts no action
}

func (r *planReader) advance() { r.line, r.token = r.token.at.line, r.scanner.next() }

// entry reads a comment or an action.
func (r *planReader) entry() error {
	start := r.token
	if start.kind == commentToken {
		ownLine := start.at.line > r.line
		r.advance()
		return r.comment(start, ownLine)
	}
	stamp := r.words()
	time, isTime := parseTime(stamp)
	if r.token.kind != openToken || stamp != "" && !isTime {
		r.strayWord = true
		return r.errorf(start.at, expectedAction, quote(start.text))
	}
	call, err := r.call()
	switch {
	case err != nil:
		return err
	case isTime && len(r.steps) > 0, !isTime && len(r.timed) > 0:
		return r.errorf(start.at, "either every action of a plan has a time, or none has")
	case isTime:
		r.timed[time] = append(r.timed[time], call)
	case r.joining:
		r.steps[len(r.steps)-1] = append(r.steps[len(r.steps)-1], call)
	default:
		r.steps, r.joining = append(r.steps, []Call{call}), r.grouped
	}
	return r.duration()
}

// comment takes note of the comments that have a meaning.
func (r *planReader) comment(t token, ownLine bool) error {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(t.text, "; \t")))
	if len(words) < 2 || !ownLine {
		return nil
	}
	label := strings.Join(words[:len(words)-1], " ")
	last := strings.TrimSuffix(words[len(words)-1], ":")
	switch {
	case label == "step" && isNumber(last):
		r.grouped, r.joining = true, false
	case label == planHeader:
		if version, err := strconv.Atoi(last); err != nil || version > planVersion {
			return r.errorf(t.at, "this plan is in format %s, and this ipplan reads formats up to %d; use a newer ipplan",
				quote(last), planVersion)
		}
	}
	return nil
}

// words reads the words up to the next bracket or the end of the line, joined without spaces.
func (r *planReader) words() string {
	var joined strings.Builder
	line := r.token.at.line
	for r.token.kind == wordToken && r.token.at.line == line {
		joined.WriteString(r.token.text)
		r.advance()
	}
	return joined.String()
}

// parseTime reads "1.5:".
func parseTime(stamp string) (float64, bool) {
	number, ok := strings.CutSuffix(stamp, ":")
	time, err := strconv.ParseFloat(number, 64)
	return time, ok && err == nil && isNumber(number)
}

// call reads "(name argument ...)".
func (r *planReader) call() (Call, error) {
	open := r.token.at
	var words []string
	r.advance()
	for r.token.kind == wordToken || r.token.kind == commentToken {
		if r.token.kind == wordToken {
			words = append(words, r.token.text)
		}
		r.advance()
	}
	switch {
	case r.token.kind == openToken && len(words) > 0 && words[0] == "define":
		return Call{}, r.errorf(open, "expected a plan, but this is a domain or a problem")
	case r.token.kind == openToken && r.token.at.line == open.line:
		return Call{}, r.errorf(open, `unclosed bracket: expected ")" before the next "("; brackets do not nest in a plan`)
	case r.token.kind != closeToken:
		return Call{}, r.errorf(open, `unclosed bracket: expected ")" after the action's arguments`)
	case len(words) == 0:
		return Call{}, r.errorf(open, "the action has no name")
	}
	r.advance()
	return Call{Name: words[0], Args: words[1:], Pos: r.position(open)}, nil
}

// lpgCost matches the end of LPG's duration, which its semicolon makes a comment.
var lpgCost = regexp.MustCompile(`^\s*[Cc]:\s*[\d.]+\]\s*$`)

// duration skips "[1.000]", or LPG's "[D:1.00; C:1.00]", after an action.
func (r *planReader) duration() error {
	start := r.token
	if start.kind != wordToken || !strings.HasPrefix(start.text, "[") {
		return nil
	}
	for r.token.kind == wordToken && r.token.at.line == start.at.line {
		word := r.token.text
		r.advance()
		if strings.HasSuffix(word, "]") {
			return nil
		}
	}
	if r.token.kind == commentToken && r.token.at.line == start.at.line && lpgCost.MatchString(r.token.text) {
		r.advance()
		return nil
	}
	return r.errorf(start.at, `unclosed bracket: expected "]" after the duration`)
}
