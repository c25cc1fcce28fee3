package pddl

import (
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// printer turns formulas back into PDDL.
type printer struct {
	strings.Builder
	task      *Task
	typeNames []string        // nil for the task's own
	terms     map[int]string  // what to print for each slot
	taken     map[string]bool // the names of the variables in scope
}

func newPrinter(t *Task) *printer {
	return &printer{task: t, terms: map[int]string{}, taken: map[string]bool{}}
}

// groundText returns a formula with objects for its free variables, clipped if it is long.
func (t *Task) groundText(f *Formula, slots []Object) string {
	return t.printed(slots, func(p *printer) { p.formula(f) })
}

// expressionText is groundText for an expression.
func (t *Task) expressionText(e *Expression, slots []Object) string {
	return t.printed(slots, func(p *printer) { p.expression(e) })
}

func (t *Task) printed(slots []Object, write func(*printer)) string {
	const limit = 400
	p := newPrinter(t)
	for slot, o := range slots {
		if o != unbound {
			p.terms[slot] = t.Objects[o]
		}
	}
	write(p)
	if p.Len() > limit {
		return strings.ToValidUTF8(p.String()[:limit], "") + " ...)"
	}
	return p.String()
}

func (p *printer) put(texts ...string) {
	for _, text := range texts {
		p.WriteString(text)
	}
}

func (p *printer) formula(f *Formula) {
	if f.Negated {
		p.put("(not ")
		defer p.put(")")
	}
	switch f.Kind {
	case Literal:
		p.atom(f.Atom)
		return
	case Equal:
		p.application("=", f.Atom.Args)
		return
	case Compare:
		p.comparison(f.Comparison)
		return
	case And:
		p.put("(and")
	case Or:
		p.put("(or")
	case Exists:
		p.put("(exists ")
	case Forall:
		p.put("(forall ")
	}
	if f.Kind == Exists || f.Kind == Forall {
		p.put("(", p.enter(f.Vars), ")")
		defer p.leave(f.Vars)
	}
	for _, part := range f.Parts {
		p.put(" ")
		p.formula(part)
	}
	p.put(")")
}

func (p *printer) comparison(c *Comparison) {
	relation := c.Relation
	if relation == Different {
		relation = Same
		p.put("(not ")
		defer p.put(")")
	}
	p.operation(relationWords[relation], c.Left, c.Right)
}

func (p *printer) expression(e *Expression) {
	switch e.Kind {
	case Number:
		p.put(rational.Text(e.Value))
	case Apply:
		p.application(p.task.Numeric.Functions[e.Function].Name, e.Args)
	case TotalTime:
		p.application(totalTime, nil)
	default:
		p.operation(operationWords[e.Kind-Add], e.Parts...)
	}
}

func (p *printer) operation(word string, operands ...*Expression) {
	p.put("(", word)
	for _, e := range operands {
		p.put(" ")
		p.expression(e)
	}
	p.put(")")
}

func (p *printer) atom(a Atom) { p.application(p.task.Predicates[a.Predicate].Name, a.Args) }

func (p *printer) application(name string, args []Term) {
	p.put("(", name)
	for _, arg := range args {
		if arg.IsVariable() {
			p.put(" ", p.terms[arg.Slot()])
		} else {
			p.put(" ", p.task.Objects[arg])
		}
	}
	p.put(")")
}

// enter gives variables names that hide no others, and returns them as a typed list.
func (p *printer) enter(vars []Variable) string {
	list := make([]string, len(vars))
	for i, v := range vars {
		base := strings.TrimLeft(v.Name, "?")
		if base == "" || isNumber(base) {
			base = "x" + base
		}
		name := unusedName("?"+base, p.taken)
		p.terms[v.Slot] = name
		list[i] = name
		// An untyped variable would take on the type of the next typed one.
		if v.Type != 0 || len(p.task.Types) > 1 {
			list[i] += " - " + p.typeName(v.Type)
		}
	}
	return strings.Join(list, " ")
}

func (p *printer) leave(vars []Variable) {
	for _, v := range vars {
		delete(p.taken, p.terms[v.Slot])
	}
}

func (p *printer) typeName(id int) string {
	if p.typeNames == nil {
		return p.task.Types[id].Name
	}
	return p.typeNames[id]
}

// unusedName returns base, with a number if need be, and marks the result as taken.
func unusedName(base string, taken map[string]bool) string {
	name := base
	for n := 2; taken[name]; n++ {
		name = base + "-" + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}
