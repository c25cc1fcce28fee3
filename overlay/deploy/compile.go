package deploy

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/pddl"
)

// program is a plan in the operations that brokers know, without empty steps.
type program struct {
	steps [][]layout.Action
	// digest is the same for the same actions from the same start.
	digest string
}

// compile checks a plan, and turns its composite operations into shifts.
func compile(file *itt.PlanFile) (*program, error) {
	if file.Plan == nil || file.Current == nil || file.Goal == nil {
		return nil, fmt.Errorf(`%w: the plan does not record its topologies; make one with "ipplan itt plan --json"`, ErrRefused)
	}
	// Whatever domain it was planned in, it runs as the built-in operations.
	if _, err := itt.Validate(file.Current, file.Goal, file.Plan, itt.Rules{}); err != nil {
		return nil, fmt.Errorf("%w: the plan cannot run on brokers: %w", ErrRefused, err)
	}
	p, tree, hash := &program{}, placesOf(file.Current), sha256.New()
	fmt.Fprintln(hash, tree.digest())
	for _, calls := range file.Plan.Steps {
		var step []layout.Action
		for _, call := range calls {
			for i, action := range tree.expand(call) {
				step = append(step, layout.Action{Action: action, Follows: i > 0, Status: layout.Pending})
			}
		}
		for _, a := range step {
			fmt.Fprint(hash, digestText(a.Action))
			if err := tree.apply(a.Action); err != nil {
				return nil, fmt.Errorf("%w: %s: %w", ErrRefused, a.Action, err)
			}
		}
		if len(step) > 0 {
			p.steps = append(p.steps, step)
			fmt.Fprintln(hash)
		}
	}
	p.digest = fmt.Sprintf("%x", hash.Sum(nil))
	return p, nil
}

// digestText is an action as a plan's digest takes it in. Digests are stored, so
// this text is part of the layout. It quotes as Go does, unlike a plan file.
func digestText(a overlay.Action) string {
	text := "(" + string(a.Operation)
	for _, name := range a.Brokers {
		if quoted := strconv.Quote(name); quoted != `"`+name+`"` || strings.ContainsAny(name, " ();") {
			name = quoted
		}
		text += " " + name
	}
	return text + ")"
}

// expand returns a valid call as actions, given the tree before its step.
func (t places) expand(call pddl.Call) []overlay.Action {
	x := call.Args
	switch name := strings.ToLower(call.Name); name {
	case "move":
		return slide([]string{x[3], x[0], x[1], x[2]}, 1)
	case "exchange":
		path := t.path(x[2], x[3])
		return slide(path, min(slices.Index(path, x[0]), slices.Index(path, x[1])))
	default:
		return []overlay.Action{{Operation: overlay.Operation(name), Brokers: x}}
	}
}

// slide returns the shifts that stretch the link after path[at] until it joins
// the path's ends. No other action of the step removes a link of that path, so
// they can run between that action's shifts.
func slide(path []string, at int) (shifts []overlay.Action) {
	shift := func(brokers ...string) {
		shifts = append(shifts, overlay.Action{Operation: overlay.Shift, Brokers: brokers})
	}
	last := len(path) - 1
	for right := at + 1; right < last; right++ {
		shift(path[at], path[right], path[right+1])
	}
	for left := at; left > 0; left-- {
		shift(path[last], path[left], path[left-1])
	}
	return shifts
}
