package pddl_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// expr is a condition or effect of a random task: a keyword or predicate, terms, and parts.
type expr struct {
	head  string
	terms []string // for a quantifier, its variable and the variable's type
	parts []expr
}

func (e expr) String() string {
	text := strings.Join(e.terms, " ")
	if e.head == "forall" || e.head == "exists" {
		text = "(" + e.terms[0] + " - " + e.terms[1] + ")"
	}
	for _, part := range e.parts {
		text += " " + part.String()
	}
	return "(" + e.head + " " + text + ")"
}

// generator makes random tasks over the predicates p/1 and q/2, and the derived d/1 and e/1.
type generator struct{ *rand.Rand }

func (g generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) atom(vars []string, predicates ...string) expr {
	e := expr{head: g.pick(predicates...)}
	terms := slices.Concat(vars, vars, []string{g.pick("a", "b", "c")})
	if e.terms = []string{g.pick(terms...)}; e.head == "q" || e.head == "=" {
		e.terms = append(e.terms, g.pick(terms...))
	}
	return e
}

func (g generator) variable() []string {
	return []string{g.pick("?x", "?y", "?z"), g.pick("object", "object", "object", "some", "some", "none")}
}

// condition uses the predicates free anywhere, and those in positive only outside negations.
func (g generator) condition(depth int, vars, free, positive []string) expr {
	head := g.pick("and", "or", "not", "imply", "exists", "forall", "atom")
	sub := func(vars, positive []string) expr { return g.condition(depth-1, vars, free, positive) }
	switch {
	case depth == 0 || head == "atom":
		return g.atom(vars, slices.Concat(free, positive, positive)...)
	case head == "not":
		return expr{head: head, parts: []expr{sub(vars, nil)}}
	case head == "imply":
		return expr{head: head, parts: []expr{sub(vars, nil), sub(vars, positive)}}
	case head == "and" || head == "or":
		return expr{head: head, parts: []expr{sub(vars, positive), sub(vars, positive)}}
	}
	v := g.variable()
	return expr{head: head, terms: v, parts: []expr{sub(append(slices.Clone(vars), v[0]), positive)}}
}

func (g generator) anyCondition(depth int, vars []string) expr {
	return g.condition(depth, vars, []string{"p", "q", "=", "d", "e"}, nil)
}

func (g generator) effect(depth int, vars []string) expr {
	switch head := g.pick("and", "when", "forall", "atom"); {
	case depth > 0 && head == "and":
		return expr{head: head, parts: []expr{g.effect(depth-1, vars), g.effect(depth-1, vars)}}
	case depth > 0 && head == "when":
		return expr{head: head, parts: []expr{g.anyCondition(2, vars), g.effect(depth-1, vars)}}
	case depth > 0 && head == "forall":
		v := g.variable()
		return expr{head: head, terms: v, parts: []expr{g.effect(depth-1, append(slices.Clone(vars), v[0]))}}
	case g.IntN(2) == 0:
		return expr{head: "not", parts: []expr{g.atom(vars, "p", "q")}}
	}
	return g.atom(vars, "p", "q")
}

// world is the reference semantics: the true atoms, under the textbook's definitions.
type world map[string]bool

type binding map[string]string

func (b binding) ground(e expr) string {
	words := []string{e.head}
	for _, term := range e.terms {
		if o, ok := b[term]; ok {
			term = o
		}
		words = append(words, term)
	}
	return "(" + strings.Join(words, " ") + ")"
}

func (b binding) extend(quantifier expr) (all []binding) {
	for _, o := range map[string][]string{"object": {"a", "b", "c"}, "some": {"b", "c"}}[quantifier.terms[1]] {
		inner := binding{}
		maps.Copy(inner, b)
		inner[quantifier.terms[0]] = o
		all = append(all, inner)
	}
	return all
}

func (w world) holds(e expr, b binding) bool {
	switch e.head {
	case "and":
		return w.holds(e.parts[0], b) && w.holds(e.parts[1], b)
	case "or":
		return w.holds(e.parts[0], b) || w.holds(e.parts[1], b)
	case "not":
		return !w.holds(e.parts[0], b)
	case "imply":
		return !w.holds(e.parts[0], b) || w.holds(e.parts[1], b)
	case "exists":
		return slices.ContainsFunc(b.extend(e), func(b binding) bool { return w.holds(e.parts[0], b) })
	case "forall":
		return !slices.ContainsFunc(b.extend(e), func(b binding) bool { return !w.holds(e.parts[0], b) })
	case "=":
		return slices.Contains([]string{"(= a a)", "(= b b)", "(= c c)"}, b.ground(e))
	}
	return w[b.ground(e)]
}

// fire records in changes the value that an effect gives each atom; true wins.
func (w world) fire(e expr, b binding, changes map[string]bool) {
	switch e.head {
	case "and":
		w.fire(e.parts[0], b, changes)
		w.fire(e.parts[1], b, changes)
	case "when":
		if w.holds(e.parts[0], b) {
			w.fire(e.parts[1], b, changes)
		}
	case "forall":
		for _, inner := range b.extend(e) {
			w.fire(e.parts[0], inner, changes)
		}
	case "not":
		if atom := b.ground(e.parts[0]); !changes[atom] {
			changes[atom] = false
		}
	default:
		changes[b.ground(e)] = true
	}
}

// randomTask has one action, act, of one parameter.
type randomTask struct{ d, e, pre, effect expr }

func (r randomTask) derive(basic world) world {
	w := maps.Clone(basic)
	for i, body := range []expr{r.d, r.e} {
		for range 3 {
			for _, o := range []string{"a", "b", "c"} {
				w[fmt.Sprintf("(%c %s)", "de"[i], o)] = w.holds(body, binding{"?x": o})
			}
		}
	}
	return w
}

// run applies act to each object in turn, and returns nil if it cannot.
func (r randomTask) run(w world, objects ...string) world {
	for _, o := range objects {
		full, b, changes := r.derive(w), binding{"?x": o}, map[string]bool{}
		if !full.holds(r.pre, b) {
			return nil
		}
		full.fire(r.effect, b, changes)
		w = maps.Clone(w)
		maps.Copy(w, changes)
	}
	return w
}

// text returns the task with a goal that describes one state completely.
func (r randomTask) text(init, goal world) string {
	literals := func(w world) (text string) {
		for _, atom := range slices.Sorted(maps.Keys(w)) {
			if !w[atom] {
				atom = "(not " + atom + ")"
			}
			text += atom
		}
		return text
	}
	return fmt.Sprintf(`(define (domain r) (:types some none) (:constants b c - some a) (:predicates (p ?x) (q ?x ?y) (d ?x) (e ?x))
		(:derived (e ?x) %v) (:derived (d ?x) %v) (:action act :parameters (?x) :precondition %v :effect %v))
		(define (problem r) (:init %s) (:goal (and %s)))`, r.e, r.d, r.pre, r.effect, literals(init), literals(goal))
}

func TestValidateAgreesWithTheDefinitions(t *testing.T) {
	x := []string{"?x"}
	for seed := range tasktest.Seeds(1500) {
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		r := randomTask{
			d:   g.condition(4, x, []string{"p", "q", "="}, []string{"d"}),
			e:   g.condition(4, x, []string{"q", "d"}, []string{"e"}),
			pre: g.anyCondition(3, x), effect: g.effect(3, x),
		}
		init := world{}
		for _, args := range []string{"a", "b", "c"} {
			for _, atom := range []string{"(p %s)", "(q %s a)", "(q %s b)", "(q %s c)"} {
				init[fmt.Sprintf(atom, args)] = g.IntN(5) < 2
			}
		}
		first, second := g.pick("a", "b", "c"), g.pick("a", "b", "c")
		end, goal := r.run(init, first, second), world{}
		if end != nil {
			goal = r.derive(end)
		}
		text := r.text(init, goal)
		task := mustParse(t, text)
		for _, task := range []*pddl.Task{task, rewrite(t, task)} {
			_, err := task.Validate(t.Context(), planOf(t, "(act "+first+") | (act "+second+")"))
			if (err == nil) != (end != nil) {
				t.Fatalf("seed %d: %s then %s: got %v for\n%s", seed, first, second, err, text)
			}
		}
		// As one step, the two may fail only by Graphplan's rule or in some order.
		_, err := task.Validate(t.Context(), planOf(t, "(act "+first+") (act "+second+")"))
		commute := end != nil && maps.Equal(end, r.run(init, second, first))
		if (err == nil) != commute && (err == nil || !strings.Contains(err.Error(), "in the same step")) {
			t.Fatalf("seed %d: %s with %s: got %v for\n%s", seed, first, second, err, text)
		}
	}
}
