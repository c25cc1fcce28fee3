package itt

import (
	"bytes"
	"context"
	_ "embed" // for the domain
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/pddl"
)

//go:embed domain.pddl
var shippedDomain string

const (
	moveAction = `  ; The link i-j becomes k-l, across the links i-l and j-k.
  (:action move
    :parameters (?i ?j ?k ?l)
    :precondition (and (conn ?i ?j) (rem ?i ?j) (conn ?i ?l) (conn ?j ?k)
                       (not (= ?i ?k)) (not (= ?j ?l)) (not (= ?k ?l)) (not (conn ?k ?l)))
    :effect (and (conn ?k ?l) (conn ?l ?k)
                 (when (not (wanted ?k ?l)) (and (rem ?k ?l) (rem ?l ?k)))
                 (not (conn ?i ?j)) (not (conn ?j ?i)) (not (rem ?i ?j)) (not (rem ?j ?i))))
`
	exchangePredicates = `
    (route ?r ?i ?j ?k ?l)  ; r is a path from k to l that crosses from i to j
    (via ?r ?a ?b)          ; a-b is one of its links`
	exchangeAction = `  ; The link i-j becomes the goal link k-l, whose path r runs through it.
  (:action exchange
    :parameters (?i ?j ?k ?l ?r)
    :precondition (and (route ?r ?i ?j ?k ?l) (rem ?i ?j) (not (conn ?k ?l))
                       (forall (?a ?b) (imply (via ?r ?a ?b) (conn ?a ?b))))
    :effect (and (conn ?k ?l) (conn ?l ?k)
                 (not (conn ?i ?j)) (not (conn ?j ?i)) (not (rem ?i ?j)) (not (rem ?j ?i))))
`
)

// PDDL returns the domain and the problem of a transformation, with brokers
// spelt by [ObjectName]. Of the rules, only the operations and the domain take
// part. An exchange is offered along the paths of the current tree only.
func PDDL(current, goal *Topology, rules Rules) (domain, problem []byte, err error) {
	current, goal, _ = respelt(current, goal, nil)
	return writePDDL(current, goal, rules)
}

// writePDDL is [PDDL] for names that are spelt as they are meant.
func writePDDL(current, goal *Topology, rules Rules) (domain, problem []byte, err error) {
	in, err := newInstance(current, goal, Rules{Operations: rules.Operations, Domain: rules.Domain})
	if err != nil {
		return nil, nil, err
	}
	spec := in.spec(in.current, in.goal, in.routes(nil))
	source := in.domain()
	text, err := in.problem(context.Background(), spec)
	return source.Text, text, err
}

func (in *instance) domain() pddl.Source {
	if in.rules.Domain != nil {
		return *in.rules.Domain
	}
	head, shift, _ := strings.Cut(strings.TrimSuffix(strings.TrimSpace(shippedDomain), ")"), "  ; The link i-j slides")
	var actions []string
	if in.core.Allows(rewire.Shift) {
		actions = append(actions, "  ; The link i-j slides"+shift)
	}
	if in.core.Allows(rewire.Move) {
		actions = append(actions, moveAction)
	}
	if in.core.Allows(rewire.Exchange) {
		head = strings.Replace(head, "(:predicates", "(:predicates"+exchangePredicates, 1)
		actions = append(actions, exchangeAction)
	}
	return pddl.Source{Name: "domain.pddl", Text: []byte(head + strings.Join(actions, "\n") + ")\n")}
}

// spec is a problem over some of an instance's brokers.
type spec struct {
	brokers     []int32 // become the objects, in this order
	start, goal []rewire.Link
	// wanted are the links that cannot be removed.
	wanted        []rewire.Link
	joins, leaves []int32
	// routes are the exchanges on offer.
	routes []rewire.Action
}

// spec describes the transformation of one tree into another.
func (in *instance) spec(start, goal []rewire.Link, routes []rewire.Action) spec {
	s := spec{start: start, goal: goal, wanted: goal, routes: routes}
	for b := range int32(len(in.names)) {
		s.brokers = append(s.brokers, b)
	}
	if len(start) != len(in.core.Start) || len(goal) != len(in.core.Goal) {
		s.joins, s.leaves = in.joiners, in.leavers
	}
	return s
}

// routes lists the exchanges along the first tree's paths, and those of a plan.
func (in *instance) routes(plan rewire.Plan) []rewire.Action {
	if !in.core.Allows(rewire.Exchange) || in.rules.Domain != nil {
		return nil
	}
	return append(plan.Exchanges(), in.core.Exchanges()...)
}

// routeName cannot be the name of a broker, as ObjectName never leaves "_x" before a letter past f.
func routeName(i int) string { return fmt.Sprintf("route_xr%d", i+1) }

// problem writes a spec for the instance's domain, using only the predicates that it declares.
func (in *instance) problem(ctx context.Context, s spec) ([]byte, error) {
	v, err := in.vocabulary(ctx)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	atom := func(predicate string, brokers ...int32) {
		if v.has[predicate] {
			text.WriteString(" (" + predicate)
			for _, b := range brokers {
				text.WriteByte(' ')
				text.WriteString(in.objects[b])
			}
			text.WriteByte(')')
		}
	}
	both := func(predicate string, l rewire.Link) { atom(predicate, l.A, l.B); atom(predicate, l.B, l.A) }
	line := func() { text.WriteString("\n   ") }

	fmt.Fprintf(&text, "(define (problem transformation) (:domain %s)\n  (:objects", v.domain)
	for _, b := range s.brokers {
		text.WriteString(" " + in.objects[b])
	}
	for i := range s.routes {
		text.WriteString(" " + routeName(i))
	}
	text.WriteString(v.objectType + ")\n  (:init")
	wanted, joins := rewire.SetOf(s.wanted), map[int32]bool{}
	for _, l := range s.start {
		line()
		both("conn", l)
		if !wanted[l] {
			both("rem", l)
		}
	}
	for _, l := range s.wanted {
		line()
		both("wanted", l)
	}
	for _, b := range s.joins {
		joins[b] = true
	}
	for _, b := range s.brokers {
		line()
		if joins[b] {
			atom("joins", b)
		} else {
			atom("eq", b, b)
		}
	}
	for _, b := range s.leaves {
		line()
		atom("leaves", b)
	}
	for i, a := range s.routes {
		fmt.Fprintf(&text, "\n    (route %s %s %s %s %s)", routeName(i), in.objects[a.I], in.objects[a.J], in.objects[a.K], in.objects[a.L])
		for _, l := range a.Needs() {
			fmt.Fprintf(&text, " (via %[1]s %[2]s %[3]s) (via %[1]s %[3]s %[2]s)", routeName(i), in.objects[l.A], in.objects[l.B])
		}
	}
	text.WriteString(")\n  (:goal (and")
	for _, l := range s.goal {
		line()
		atom("conn", l.A, l.B)
	}
	for _, b := range s.joins {
		line()
		atom("eq", b, b)
	}
	for _, b := range s.leaves {
		if !v.has["eq"] {
			return nil, inputErrorf("%s: brokers leave, so the domain needs the predicate (eq ?i ?j)", in.domain().Name)
		}
		fmt.Fprintf(&text, "\n    (not (eq %[1]s %[1]s))", in.objects[b])
	}
	text.WriteString("))")
	if v.hasCosts {
		text.WriteString("\n  (:metric minimize (total-cost))")
	}
	text.WriteString(")\n")
	return text.Bytes(), nil
}

// task returns the lifted task of a spec. Its first objects, after any constants, are the spec's brokers.
func (in *instance) task(ctx context.Context, s spec) (*pddl.Task, error) {
	text, err := in.problem(ctx, s)
	if err != nil {
		return nil, err
	}
	return pddl.Parse(ctx, in.domain(), pddl.Source{Name: "problem.pddl", Text: text})
}

// vocabulary is what a problem must know of its domain.
type vocabulary struct {
	domain     string
	has        map[string]bool
	objectType string // " - name", or empty
	hasCosts   bool
}

// arities are the predicates that a problem may state.
var arities = map[string]int{"conn": 2, "rem": 2, "eq": 2, "wanted": 2, "joins": 1, "leaves": 1}

func (in *instance) vocabulary(ctx context.Context) (vocabulary, error) {
	v := vocabulary{domain: "itt", has: map[string]bool{}}
	if in.rules.Domain == nil {
		for name := range arities {
			v.has[name] = true
		}
		return v, nil
	}
	probe := pddl.Source{Name: "problem.pddl", Text: []byte("(define (problem p) (:domain itt) (:init) (:goal (and)))")}
	task, err := pddl.Parse(ctx, *in.rules.Domain, probe)
	if err != nil {
		return v, err
	}
	if task.Numeric != nil {
		return v, inputErrorf("%s: %w: a topology gives no values to numeric fluents, so the only numbers of its domain may be action costs; "+
			"solve a problem of your own with such a domain", in.rules.Domain.Name, pddl.ErrUnsupported)
	}
	v.domain = task.Domain
	for _, p := range task.Predicates {
		if arity, known := arities[p.Name]; known && !p.Derived && len(p.Params) == arity {
			v.has[p.Name] = true
			if p.Name == "conn" && p.Params[0] != 0 {
				v.objectType = " - " + task.Types[p.Params[0]].Name
			}
		}
	}
	if !v.has["conn"] {
		return v, inputErrorf("%s: the domain has no predicate (conn ?i ?j) for links", in.rules.Domain.Name)
	}
	probe.Text = []byte("(define (problem p) (:domain itt) (:init) (:goal (and)) (:metric minimize (total-cost)))")
	if task, err = pddl.Parse(ctx, *in.rules.Domain, probe); err == nil {
		v.hasCosts = slices.ContainsFunc(task.Operators, func(op pddl.Operator) bool { return len(op.Costs) > 0 })
	}
	return v, nil
}

// ObjectName returns a broker's name as PDDL has it. Lower-case letters,
// digits, hyphens and underscores stay; any other byte becomes _xHH, and so do
// a leading hyphen and an underscore before an x. No two brokers get the same name.
func ObjectName(broker string) string {
	var name strings.Builder
	for i := range len(broker) {
		switch c := broker[i]; {
		case 'a' <= c && c <= 'z', '0' <= c && c <= '9', c == '-' && i > 0, c == '_' && !strings.HasPrefix(broker[i+1:], "x"):
			name.WriteByte(c)
		default:
			fmt.Fprintf(&name, "_x%02x", c)
		}
	}
	return name.String()
}
