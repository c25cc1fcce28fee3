package pddl

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// WriteDomain writes the domain as PDDL. Together with [Task.WriteProblem] it
// gives a task with the same plans at the same costs. The text is rebuilt from
// the Task: conditions are in negation normal form, and the type hierarchy is
// one that fits this problem's objects.
func (t *Task) WriteDomain(w io.Writer) error {
	p := newWriter(t)
	p.put("(define (domain ", t.Domain, ")\n  (:requirements ", strings.Join(t.requirements(), " "), ")")
	p.types()
	p.objects(":constants", 0, t.constants())
	p.put("\n  (:predicates")
	for _, predicate := range t.Predicates {
		p.signature(predicate.Name, predicate.Params)
	}
	p.put(")")
	if t.hasCosts() {
		p.put("\n  (:functions\n    (total-cost) - number")
		for _, f := range t.Functions {
			p.signature(f.Name, f.Params)
			p.put(" - number")
		}
		p.put(")")
	}
	if t.Numeric != nil {
		p.functions()
	}
	for _, ax := range t.Axioms {
		p.put("\n  (:derived (", strings.TrimSpace(t.Predicates[ax.Predicate].Name+" "+p.enter(ax.Params)), ")\n    ")
		p.formula(ax.Body)
		p.put(")")
		p.leave(ax.Params)
	}
	for i := range t.Operators {
		p.operator(&t.Operators[i])
	}
	return p.finish(w, "domain")
}

// WriteProblem writes the problem as PDDL, to go with [Task.WriteDomain].
func (t *Task) WriteProblem(w io.Writer) error {
	p := newWriter(t)
	p.put("(define (problem ", t.Problem, ")\n  (:domain ", t.Domain, ")")
	p.objects(":objects", t.constants(), len(t.Objects))
	p.put("\n  (:init")
	for _, atom := range t.Init {
		p.put("\n    ")
		p.atom(atom)
	}
	if t.hasCosts() {
		p.put("\n    (= (total-cost) 0)")
	}
	for _, f := range t.Functions {
		for _, value := range f.Values {
			p.put("\n    (= ", t.application(f.Name, value.Args), " ", t.CostText(value.Value), ")")
		}
	}
	if t.Numeric != nil {
		p.values()
	}
	p.put(")\n  (:goal (and")
	t.Goal.conjuncts(func(f *Formula) {
		p.put("\n    ")
		p.formula(f)
	})
	p.put("))")
	switch {
	case !t.HasMetric:
	case t.Numeric == nil:
		p.put("\n  (:metric minimize (total-cost))")
	default:
		p.put("\n  (:metric minimize ")
		p.expression(t.Numeric.Metric)
		p.put(")")
	}
	return p.finish(w, "problem")
}

// writer prints the sections of a task.
type writer struct {
	*printer
	*hierarchy
}

func newWriter(t *Task) writer {
	p := writer{newPrinter(t), newHierarchy(t)}
	p.typeNames = p.names
	return p
}

func (p writer) finish(w io.Writer, what string) error {
	p.put(")\n")
	if _, err := io.WriteString(w, p.String()); err != nil {
		return fmt.Errorf("writing the %s: %w", what, err)
	}
	return nil
}

func (p writer) types() {
	if len(p.names) < 2 {
		return
	}
	p.put("\n  (:types")
	for id := 1; id < len(p.names); id++ {
		for _, parent := range p.parents[id] {
			p.put("\n    ", p.names[id], " - ", p.names[parent])
		}
	}
	p.put(")")
}

// objects writes the objects from first up to end, a line for each run of one type.
func (p writer) objects(keyword string, first, end int) {
	const perLine = 12
	if first == end {
		return
	}
	p.put("\n  (", keyword)
	for first < end {
		stop := first + 1
		for stop < min(end, first+perLine) && p.typeOf[stop] == p.typeOf[first] {
			stop++
		}
		p.put("\n    ", strings.Join(p.task.Objects[first:stop], " "))
		if len(p.names) > 1 {
			p.put(" - ", p.names[p.typeOf[first]])
		}
		first = stop
	}
	p.put(")")
}

func (p writer) signature(name string, params []int) {
	vars := make([]Variable, len(params))
	for i, typ := range params {
		vars[i] = Variable{Name: "?x" + strconv.Itoa(i+1), Type: typ, Slot: i}
	}
	p.put("\n    (", strings.TrimSpace(name+" "+p.enter(vars)), ")")
	p.leave(vars)
}

func (p writer) operator(op *Operator) {
	const indent = "\n      "
	p.put("\n  (:action ", op.Name, "\n    :parameters (", p.enter(op.Params), ")\n    :precondition ")
	p.formula(p.task.writablePrecondition(op))
	p.put("\n    :effect (and")
	for _, effect := range writableEffects(op.Effects) {
		p.put(indent)
		p.effect(effect)
	}
	var fixed Cost
	for _, term := range op.Costs {
		if term.Function < 0 {
			fixed += term.Amount
			continue
		}
		p.put(indent, "(increase (total-cost) ")
		p.application(p.task.Functions[term.Function].Name, term.Args)
		p.put(")")
	}
	if fixed > 0 && p.task.HasMetric {
		p.put(indent, "(increase (total-cost) ", p.task.CostText(fixed), ")")
	}
	p.put("))")
	p.leave(op.Params)
}

func (p writer) effect(e Effect) {
	if len(e.Vars) > 0 {
		p.put("(forall (", p.enter(e.Vars), ") ")
		defer p.leave(e.Vars)
		defer p.put(")")
	}
	if !e.When.isTrue() {
		p.put("(when ")
		p.formula(e.When)
		p.put(" ")
		defer p.put(")")
	}
	if len(e.Vars) > 0 || !e.When.isTrue() {
		p.put("(and ")
		defer p.put(")")
	}
	separator := ""
	for _, atom := range e.Add {
		p.put(separator)
		p.atom(atom)
		separator = " "
	}
	for _, atom := range e.Del {
		p.put(separator, "(not ")
		p.atom(atom)
		p.put(")")
		separator = " "
	}
	for _, u := range e.Updates {
		p.put(separator)
		p.operation(changeWords[u.Kind], &Expression{Kind: Apply, Function: u.Function, Args: u.Args}, u.By)
		separator = " "
	}
}
