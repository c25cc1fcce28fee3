package itt

import (
	"context"

	"github.com/ipplan/ipplan/domains/itt/internal/bound"
	"github.com/ipplan/ipplan/domains/itt/internal/ports"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/domains/itt/internal/timetable"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// mostShifts is the largest timetable that is made.
	mostShifts = 400_000
	// About what a shift takes in a timetable, and what it takes for each step in a task, its program and a solver.
	shiftBytes, timedShiftBytes = 300, 1_600
)

// split returns the independent parts of a horizon, if they fit in half of the free memory. The improvers need some too.
func split(ctx context.Context, p *rewire.Problem, horizon int) ([]*timetable.Part, error) {
	most := min(mostShifts, work.Of(ctx).Room()/2/shiftBytes-int64(p.N))
	if most <= 0 || !work.Of(ctx).Hold(shiftBytes*(most+int64(p.N))) {
		return nil, timetable.ErrTooLarge
	}
	return timetable.Parts(ctx, p, horizon, int(most))
}

// holdPart declares the memory for a part's program, and some more bytes.
func holdPart(ctx context.Context, part *timetable.Part, more int64) error {
	if part.Size > 2*mostShifts || !work.Of(ctx).Hold(timedShiftBytes*int64(part.Size)+more) {
		return timetable.ErrTooLarge
	}
	return nil
}

// program is the flow model of one part of a horizon.
type program struct {
	*optiplan.Model
	part *timetable.Part
	// shifts has each action of the ground task.
	shifts []rewire.Action
}

// encode gives some of a part's shifts, or with nil all, to the same grounder
// and encoder as any task. It returns nil if those show that there is no plan.
func (in *instance) encode(ctx context.Context, part *timetable.Part, horizon int, only []ports.Timed) (*program, error) {
	var order [][3]pddl.Object
	steps := map[[3]pddl.Object][]int32{}
	allow := func(i, j, k, step int32) {
		args := [3]pddl.Object{pddl.Object(i), pddl.Object(j), pddl.Object(k)}
		if steps[args] == nil {
			order = append(order, args)
		}
		steps[args] = append(steps[args], step)
	}
	for _, s := range only {
		allow(s.I, s.J, s.K, s.Step)
	}
	if only == nil {
		for _, s := range part.Shifts {
			for step := s.First; step <= s.Last; step++ {
				allow(s.I, s.J, s.K, step)
			}
		}
	}
	bindings := func(yield func([]pddl.Object) bool) {
		for i := range order {
			if !yield(order[i][:]) {
				return
			}
		}
	}
	local := in.part(part.Problem, part.Brokers)
	task, err := local.ground(ctx, local.spec(part.Start, part.Goal, nil), func(*pddl.Task) map[string]grounding.Pruning {
		return map[string]grounding.Pruning{string(Shift): {Bindings: bindings}}
	})
	if err != nil || task.Unsolvable != "" {
		return nil, err
	}
	p, candidates := &program{part: part}, make([][]int32, horizon)
	for i, a := range task.Actions {
		p.shifts = append(p.shifts, rewire.Action{Op: rewire.Shift, I: int32(a.Args[0]), J: int32(a.Args[1]), K: int32(a.Args[2])})
		for _, step := range steps[[3]pddl.Object(a.Args)] {
			candidates[step] = append(candidates[step], int32(i))
		}
	}
	encoder, err := optiplan.NewEncoder(ctx, task, optiplan.Flow)
	if err != nil {
		return nil, err
	}
	p.Model, err = encoder.Encode(ctx, optiplan.Request{
		Horizon: horizon, Mutexes: true, Landmarks: p.landmarks(), Candidates: func(step int) []int32 { return candidates[step] },
	})
	if err != nil || p.Refuted {
		return nil, err
	}
	return p, nil
}

// landmarks returns, for each slide that the part must do, the actions that do it.
func (p *program) landmarks() (sets [][]int) {
	sliders := map[bound.Slide][]int{}
	for i, s := range p.shifts {
		slide := bound.Slide{From: s.J, To: s.K}
		sliders[slide] = append(sliders[slide], i)
	}
	for _, slide := range p.part.Slides {
		sets = append(sets, sliders[slide])
	}
	return sets
}

// kinds sorts the variables into those that cores count together, and gives the landmarks in those. Shifts of one cost are of
// a kind if they slide over the same fixed link, or take a link from between the same two pieces. It is rarely known which of them a plan has.
func (p *program) kinds() (kinds [][]mip.Var, landmarks [][]int) {
	type kind struct {
		fixed    bool
		from, to int32
		cost     int64
	}
	piece, number, kindOf := p.part.Pieces(), map[kind]int{}, make([]int, len(p.shifts))
	for i, vars := range p.ActionVars() {
		s := p.shifts[i]
		k := kind{piece[s.J] == piece[s.K], s.J, s.K, p.part.ActionCost(s)}
		if !k.fixed {
			k.from, k.to = min(piece[s.I], piece[s.J]), max(piece[s.I], piece[s.J])
		}
		if _, known := number[k]; !known {
			number[k], kinds = len(kinds), append(kinds, nil)
		}
		kindOf[i], kinds[number[k]] = number[k], append(kinds[number[k]], vars...)
	}
	landmarks = p.landmarks()
	for _, set := range landmarks {
		for i, action := range set {
			set[i] = kindOf[action]
		}
	}
	return kinds, landmarks
}

// timed returns the shifts that have a variable, by step.
func (p *program) timed() (shifts []ports.Timed) {
	for step := range p.Horizon {
		for _, i := range p.StepActions(step) {
			shifts = append(shifts, ports.Timed{Action: p.shifts[i], Step: int32(step)})
		}
	}
	return shifts
}

func (p *program) sparse() *mip.Model { return (*mip.Model)(p.Program) }

// plan returns a solution as shifts of the whole problem.
func (p *program) plan(values []float64) (plan rewire.Plan) {
	for _, step := range p.Steps(values) {
		var actions []rewire.Action
		for _, i := range step {
			actions = append(actions, p.part.Global(p.shifts[i]))
		}
		plan = append(plan, actions)
	}
	return plan
}
