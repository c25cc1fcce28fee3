package optiplan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

type (
	fact    = grounding.Fact
	literal = grounding.Literal
	// action is an index into the task's actions.
	action = int32
	expr   = modeling.Expr
)

// builder holds what the two encodings share. Step t leads from time t to
// time t+1; names count steps from 1, as the paper does.
type builder struct {
	modeling.Builder
	ctx     context.Context
	task    *ground.Task
	request Request
	query   graph.Query
	model   *Model
	err     error
	numbers *numbers // nil for a classical task
	counted int      // the coefficients whose making is on the meter

	actions [][]action // for each step
	// holds gives, for each time, the value of each fact. Derived facts are filled in on demand.
	holds   [][]expr
	derived []map[fact]bool

	// The step at hand.
	x      []mip.Var // for each action, or -1
	users  []users   // for each literal
	filled []literal // the literals that have users
}

// users are the actions of one step that deal with a literal.
type users struct {
	needers []action // have it in their precondition
	writers []action // are sure to make it true
	// guards are the other actions that need it: through a derived fact, or an effect's condition.
	guards      []action
	conditional []firing
}

// firing is 1 where an action makes a literal true.
type firing struct {
	action action
	fires  expr
}

func newBuilder(ctx context.Context, t *ground.Task, r Request, q graph.Query) *builder {
	b := &builder{
		ctx: ctx, task: t, request: r, query: q,
		model: &Model{Horizon: r.Horizon, Program: &Program{}, scale: float64(t.Lifted.CostScale), done: modeling.Constant(1), taskActions: len(t.Actions)},
		x:     slices.Repeat([]mip.Var{-1}, len(t.Actions)), users: make([]users, 2*len(t.Facts)),
	}
	b.Model = b.model.Program.sparse()
	if r.Names {
		b.Name = b.name
	}
	start := make([]expr, len(t.Facts))
	for f := range start {
		start[f] = modeling.Truth(q.Start.Holds(fact(f).True()))
	}
	b.holds, b.derived = [][]expr{start}, []map[fact]bool{nil}
	return b
}

// ok reports whether building should go on.
func (b *builder) ok() bool {
	switch limit := b.request.MaxNonzeros; {
	case b.err != nil:
	case b.ctx.Err() != nil:
		b.err = context.Cause(b.ctx)
	case limit > 0 && len(b.model.Program.Index)+b.model.Program.NumVars() > limit:
		b.err = ErrTooLarge
	}
	return b.err == nil
}

// countWork puts a step, and the coefficients since the last call, on the meter.
func (b *builder) countWork() {
	made := len(b.model.Program.Index) - b.counted
	b.counted += made
	work.Of(b.ctx).Spend(work.Units(300*made + 50*len(b.task.Facts)))
}

func (b *builder) finish() (*Model, error) {
	b.countWork()
	if !b.ok() {
		return nil, b.err
	}
	b.model.actions, b.model.encoded, b.model.Refuted = b.actions, b.model.Program.NumVars(), b.Refuted
	for _, row := range b.Implications {
		b.model.Implications = append(b.model.Implications, Implication(row))
	}
	b.model.relaxed = b.Relaxed
	return b.model, nil
}

// refute finishes a model that the planning graph has shown to have no solution.
func (b *builder) refute() (*Model, error) {
	b.AtLeast(modeling.Constant(0), 1, "refuted", "by the planning graph")
	return b.finish()
}

// startStep makes the action variables of a step, and sorts the actions by the literals they use.
func (b *builder) startStep(t int) {
	for _, l := range b.filled {
		u := &b.users[l]
		*u = users{u.needers[:0], u.writers[:0], u.guards[:0], u.conditional[:0]}
	}
	b.filled = b.filled[:0]
	if t > 0 {
		for _, a := range b.actions[t-1] {
			b.x[a] = -1
		}
	}
	b.holds, b.derived = append(b.holds, slices.Clone(b.holds[t])), append(b.derived, map[fact]bool{})
	b.model.first = append(b.model.first, mip.Var(b.model.Program.NumVars()))
	for _, a := range b.actions[t] {
		b.x[a] = b.AddVar(0, 1, roundedDown(b.task.Actions[a].Cost), true, "x", a, t+1)
	}
	for i, a := range b.actions[t] {
		if i&255 == 0 && !b.ok() {
			return
		}
		act := &b.task.Actions[a]
		for _, l := range act.Pre {
			switch {
			case b.numbers.comparison(l.Fact()) != nil:
				b.compare(b.runs(a), t, l, "needs_number", a, l, t+1)
			case b.task.Derived(l):
				b.Implies(b.runs(a), b.value(t, l), "needs_derived", a, l, t+1)
			default:
				u := b.use(l)
				u.needers = append(u.needers, a)
			}
		}
		for _, l := range act.Effects {
			u := b.use(l)
			u.writers = append(u.writers, a)
		}
		if !b.task.Simple {
			b.startConditions(t, a)
		}
	}
}

// roundedDown returns a cost as a float64. One of more than 53 bits is rounded down, so that the program's bounds still hold.
func roundedDown(exact pddl.Cost) float64 {
	cost := float64(exact)
	if pddl.Cost(cost) > exact {
		return math.Nextafter(cost, 0)
	}
	return cost
}

func (b *builder) use(l literal) *users {
	u := &b.users[l]
	if u.idle() {
		b.filled = append(b.filled, l)
	}
	return u
}

func (u *users) idle() bool {
	return len(u.needers)+len(u.writers)+len(u.guards)+len(u.conditional) == 0
}

// runs is x(a,t) for the step at hand.
func (b *builder) runs(a action) expr { return modeling.Variable(b.x[a]) }

// total is the sum of x(a,t) over some actions of the step at hand.
func (b *builder) total(actions []action) expr {
	e := expr{Terms: make([]mip.Term, len(actions))}
	for i, a := range actions {
		e.Terms[i] = mip.Term{Var: b.x[a], Coef: 1}
	}
	return e
}

// value is 1 where a literal holds at a time.
func (b *builder) value(time int, l literal) expr {
	if time > 0 && b.task.Derived(l) && !b.derived[time][l.Fact()] {
		b.derive(time, l.Fact())
	}
	if l.Positive() {
		return b.holds[time][l.Fact()]
	}
	return b.holds[time][l.Fact()].Not()
}

// goal: holds(g,T) ≥ 1 for each goal g.
func (b *builder) goal() {
	for _, l := range b.query.Goal {
		if b.numbers.comparison(l.Fact()) != nil {
			b.compare(modeling.Constant(1), b.request.Horizon, l, "goal", l)
		} else {
			b.AtLeast(b.value(b.request.Horizon, l), 1, "goal", l)
		}
	}
}

// name gives "family[subject, ...]". A subject is an action, a literal, a fact, a fluent, a step or a text.
func (b *builder) name(family string, about []any) string {
	parts, task := make([]string, len(about)), b.task
	if b.numbers != nil {
		task = b.numbers.Logic
	}
	for i, subject := range about {
		switch s := subject.(type) {
		case action:
			parts[i] = task.ActionName(int(s))
		case literal:
			parts[i] = task.LiteralName(s)
		case fact:
			parts[i] = task.FactName(s)
		case grounding.Fluent:
			parts[i] = task.FluentName(s)
		default:
			parts[i] = fmt.Sprint(s)
		}
	}
	subjects := strings.Join(parts, ", ")
	if b.numbers != nil {
		subjects = inWords.Replace(subjects)
	}
	return family + "[" + subjects + "]"
}
