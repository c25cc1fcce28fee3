package optiplan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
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
)

// builder holds what the two encodings share. Step t leads from time t to
// time t+1; names count steps from 1, as the paper does.
type builder struct {
	ctx     context.Context
	task    *ground.Task
	request Request
	query   graph.Query
	model   *Model
	err     error
	counted int // the coefficients whose making is on the meter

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
		model: &Model{Horizon: r.Horizon, Program: &Program{}, scale: float64(t.Lifted.CostScale), done: constant(1), taskActions: len(t.Actions)},
		x:     slices.Repeat([]mip.Var{-1}, len(t.Actions)), users: make([]users, 2*len(t.Facts)),
	}
	start := make([]expr, len(t.Facts))
	for f := range start {
		start[f] = truth(q.Start.Holds(fact(f).True()))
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
	b.model.actions, b.model.encoded = b.actions, b.model.Program.NumVars()
	return b.model, nil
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
		b.x[a] = b.addVar(0, 1, b.cost(a), true, "x", a, t+1)
	}
	for i, a := range b.actions[t] {
		if i&255 == 0 && !b.ok() {
			return
		}
		act := &b.task.Actions[a]
		for _, l := range act.Pre {
			if b.task.Derived(l) {
				b.implies(b.runs(a), b.value(t, l), "needs_derived", a, l, t+1)
			} else {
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

// cost is an action's cost. One of more than 53 bits, which only a hook can give,
// is rounded down, so that the program's bounds still hold.
func (b *builder) cost(a action) float64 {
	exact := b.task.Actions[a].Cost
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
func (b *builder) runs(a action) expr { return variable(b.x[a]) }

// total is the sum of x(a,t) over some actions of the step at hand.
func (b *builder) total(actions []action) expr {
	e := expr{terms: make([]mip.Term, len(actions))}
	for i, a := range actions {
		e.terms[i] = mip.Term{Var: b.x[a], Coef: 1}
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
	return b.holds[time][l.Fact()].not()
}

// goal: holds(g,T) ≥ 1 for each goal g.
func (b *builder) goal() {
	for _, l := range b.query.Goal {
		b.atLeast(b.value(b.request.Horizon, l), 1, "goal", l)
	}
}

// fraction adds a variable between 0 and 1 that the actions alone force to be whole.
func (b *builder) fraction(family string, about ...any) expr {
	return variable(b.addVar(0, 1, 0, false, family, about...))
}

func (b *builder) binary(family string, about ...any) expr {
	return variable(b.addVar(0, 1, 0, true, family, about...))
}

func (b *builder) addVar(lower, upper, cost float64, integer bool, family string, about ...any) mip.Var {
	p := b.model.Program
	if b.request.Names {
		p.VarNames = append(p.VarNames, b.name(family, about))
	}
	return p.AddVar(lower, upper, cost, integer)
}

// implies adds the row x ≤ y, for expressions between 0 and 1.
func (b *builder) implies(x, y expr, family string, about ...any) {
	if !x.is(0) && !y.is(1) {
		b.atMost(x.minus(y), 0, family, about...)
	}
}

func (b *builder) atMost(e expr, bound float64, family string, about ...any) {
	b.row(-mip.Inf, e, bound, family, about)
}

func (b *builder) atLeast(e expr, bound float64, family string, about ...any) {
	b.row(bound, e, mip.Inf, family, about)
}

func (b *builder) equal(x, y expr, family string, about ...any) {
	b.row(0, x.minus(y), 0, family, about)
}

func (b *builder) row(lower float64, e expr, upper float64, family string, about []any) {
	terms := slices.Clone(e.terms)
	slices.SortFunc(terms, func(x, y mip.Term) int { return cmp.Compare(x.Var, y.Var) })
	n := 0
	for _, t := range terms {
		if n > 0 && terms[n-1].Var == t.Var {
			terms[n-1].Coef += t.Coef
		} else {
			terms[n] = t
			n++
		}
	}
	terms = slices.DeleteFunc(terms[:n], func(t mip.Term) bool { return t.Coef == 0 })
	if len(terms) == 0 {
		if lower <= e.offset && e.offset <= upper {
			return
		}
		b.model.Refuted = true
	}
	p := b.model.Program
	if b.request.Names {
		p.RowNames = append(p.RowNames, b.name(family, about))
	}
	p.sparse().AddRow(lower-e.offset, upper-e.offset, terms)
}

// name gives "family[subject, ...]". A subject is an action, a literal, a fact, a step or a text.
func (b *builder) name(family string, about []any) string {
	parts := make([]string, len(about))
	for i, subject := range about {
		switch s := subject.(type) {
		case action:
			parts[i] = b.task.ActionName(int(s))
		case literal:
			parts[i] = b.task.LiteralName(s)
		case fact:
			parts[i] = b.task.FactName(s)
		default:
			parts[i] = fmt.Sprint(s)
		}
	}
	return family + "[" + strings.Join(parts, ", ") + "]"
}
