package tally

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// A family makes a domain and a problem from a source of numbers in a range.
type family func(pick func(least, most int) int) (domain, problem string)

// barrow carts sand along a lane, from a pit that is dug only when it is empty.
func barrow(pick func(least, most int) int) (domain, problem string) {
	return fmt.Sprintf(`(:predicates (at ?p) (lane ?p ?q) (pit ?p)) (:functions (heap ?p) (load) (room) (digs))
		(:action walk :parameters (?p ?q) :precondition (and (at ?p) (lane ?p ?q)) :effect (and (at ?q) (not (at ?p))))
		(:action dig :parameters (?p) :precondition (and (pit ?p) (= (heap ?p) 0) (> (digs) 0))
			:effect (and (increase (heap ?p) %d) (decrease (digs) 1)))
		(:action fill :parameters (?p) :precondition (and (at ?p) (>= (heap ?p) %[2]d) (>= (room) %[2]d))
			:effect (and (increase (load) %[2]d) (decrease (room) %[2]d) (decrease (heap ?p) %[2]d)))
		(:action tip :parameters (?p) :precondition (and (at ?p) (>= (load) 1))
			:effect (and (decrease (load) 1) (increase (room) 1) (increase (heap ?p) 1)))`, pick(2, 3), pick(1, 2)),
		fmt.Sprintf(`(:objects a b c) (:init (at %c) (pit a) (lane a b) (lane b a) (lane b c) (lane c %c) (= (load) 0) (= (room) %d)
			(= (digs) 2) (= (heap a) %d) (= (heap b) 0) (= (heap c) 0)) (:goal (and (>= (heap b) %d) (>= (heap c) %d)))`,
			pick('a', 'c'), pick('a', 'b'), pick(2, 3), pick(0, 2), pick(0, 2), pick(1, 3))
}

// knight must greet from within two diamonds, and leaps in strides of several sizes.
func knight(pick func(least, most int) int) (domain, problem string) {
	domain = `(:predicates (greeted ?p)) (:functions (x) (y) (row ?p))
		(:action greet :parameters (?p) :effect (greeted ?p) :precondition (and
			(>= (+ (y) (x)) (row ?p)) (>= (- (y) (x)) (row ?p)) (<= (+ (y) (x)) (+ (row ?p) 4)) (<= (- (y) (x)) (+ (row ?p) 4))))`
	up, down := pick(1, 2), pick(1, 3)
	for i, leap := range [][2]int{{up, up}, {-up, up}, {2 * up, 0}, {-2 * up, 0}, {0, -down}, {pick(-2, 2), -down}} {
		domain += fmt.Sprintf(`(:action leap%d :parameters () :effect (and (increase (x) %d) (increase (y) %d))
			:precondition (and (<= (x) 6) (>= (x) -6) (<= (y) 16) (>= (y) -16)))`, i, leap[0], leap[1])
	}
	return domain, fmt.Sprintf(`(:objects p q) (:init (= (x) %d) (= (y) 0) (= (row p) %d) (= (row q) %d)) (:goal (and (greeted p) (greeted q)))`,
		pick(-3, 3), pick(1, 11), pick(-15, 6))
}

// pump moves as much as its gear says, at a price that depends on the gear.
func pump(pick func(least, most int) int) (domain, problem string) {
	return fmt.Sprintf(`(:functions (gear) (well) (tank) (total-cost))
		(:action up :parameters () :precondition (< (gear) 5) :effect (and (increase (gear) 1) (increase (total-cost) %d)))
		(:action down :parameters () :precondition (> (gear) -1) :effect (and (decrease (gear) 1) (increase (total-cost) 1)))
		(:action pump :parameters () :precondition (and (>= (well) (gear)) (>= (tank) 0))
			:effect (and (decrease (well) (gear)) (increase (tank) (gear)) (increase (total-cost) (+ (gear) %d))))
		(:action spill :parameters () :precondition (>= (tank) %d) :effect (and (assign (tank) 1) (increase (total-cost) 1)))`, pick(0, 3), pick(2, 4), pick(3, 9)),
		fmt.Sprintf(`(:init (= (gear) %d) (= (well) 20) (= (tank) 0) (= (total-cost) 0))
			(:goal (and (= (tank) %d) (<= (well) %d))) (:metric minimize (total-cost))`, pick(0, 2), pick(1, 14), pick(3, 19))
}

// orchard picks a tree bare, or tops the basket up from it, at a price for each apple.
func orchard(pick func(least, most int) int) (domain, problem string) {
	domain = fmt.Sprintf(`(:predicates (at ?t)) (:functions (hangs ?t) (price ?t) (basket) (total-cost))
		(:action walk :parameters (?t ?u) :precondition (at ?t) :effect (and (not (at ?t)) (at ?u) (increase (total-cost) %d)))
		(:action strip :parameters (?t) :precondition (and (at ?t) (> (hangs ?t) 0) (<= (+ (hangs ?t) (basket)) %[2]d))
			:effect (and (assign (hangs ?t) 0) (increase (basket) (hangs ?t)) (increase (total-cost) (* (price ?t) (hangs ?t)))))
		(:action top-up :parameters (?t) :precondition (and (at ?t) (> (+ (hangs ?t) (basket)) %[2]d))
			:effect (and (assign (basket) %[2]d) (decrease (hangs ?t) (- %[2]d (basket))) (increase (total-cost) (* (price ?t) (- %[2]d (basket))))))`,
		pick(100, 9000), pick(7, 9))
	for _, tree := range "abc" {
		problem += fmt.Sprintf("(= (hangs %[1]c) %d) (= (price %[1]c) %[3]d)", tree, pick(2, 8), pick(100, 5000))
	}
	return domain, "(:objects a b c) (:init (at a) (= (basket) 0) (= (total-cost) 0) " + problem + ") (:goal (>= (basket) 7)) (:metric minimize (total-cost))"
}

func ground(t *testing.T, domain, problem string) *numeric.Task {
	t.Helper()
	return numerictest.Ground(t, tasktest.Parse(t,
		"(define (domain d) (:requirements :adl :fluents) "+domain+")", "(define (problem p) (:domain d) "+problem+")"))
}

// cheapest is Dijkstra's algorithm.
func cheapest(task *numeric.Task) int64 {
	s, next := task.Start(), task.Start()
	tree, closed := task.NewTree(s), map[states.ID]bool{}
	var open queue.Heap[states.ID]
	for open.Push(queue.Key{}, states.Root); open.Len() > 0; {
		key, id := open.Pop()
		if tree.Load(id, s); task.IsGoal(s) {
			return key.Value
		}
		for a := 0; a < len(task.Actions) && !closed[id]; a++ {
			if task.Applies(s, a) && task.Apply(s, a, next) {
				to, _ := tree.Add(next, states.Node{})
				open.Push(queue.Key{Value: key.Value + int64(task.Cost(s, a))}, to)
			}
		}
		closed[id] = true
	}
	return mip.NoLimit
}

// These have longer plans than random tasks, and need the cuts and claims that those seldom do.
func TestProvesTheMinimumInFamilies(t *testing.T) {
	solver := openSolver(t)
	for name, text := range map[string]family{"barrow": barrow, "knight": knight, "pump": pump, "orchard": orchard} {
		tried, closed := 0, 0
		for seed := range tasktest.Seeds(20) {
			dice := rand.New(rand.NewPCG(seed, 0))
			domain, problem := text(func(least, most int) int { return least + dice.IntN(most-least+1) })
			task := ground(t, domain, problem)
			if task == nil { // grounding has found that it has no plan
				continue
			}
			least := cheapest(task)
			best, bound, err := prove(solver, task, min(least, mip.NoLimit-1)+1, 60*work.Millisecond)
			if err != nil || bound > least {
				t.Fatalf("%s, seed %d: the bound is %d, and the minimum %d: %v", name, seed, bound, least, err)
			}
			if tried++; bound >= best {
				closed++
			}
		}
		if t.Logf("%s: %d of %d proofs closed", name, closed, tried); closed <= tried/3 {
			t.Fail()
		}
	}
}

func TestKnownAnswers(t *testing.T) {
	// moves returns a domain with an action for each vector, and no bounds.
	moves := func(vectors ...[2]int64) (domain string) {
		for i, v := range vectors {
			domain += fmt.Sprintf("(:action m%d :parameters () :effect (and (increase (x) %d) (increase (y) %d)))", i, v[0], v[1])
		}
		return "(:functions (x) (y))" + domain
	}
	bishop := moves([2]int64{1, 1}, [2]int64{1, -1}, [2]int64{-1, 1}, [2]int64{-1, -1})
	solver := openSolver(t)
	for _, c := range []struct {
		name, domain, goal string
		least              int64
	}{
		{"a long plan", bishop, "(and (= (x) 700) (= (y) -300))", 700},
		{"the other colour", bishop, "(and (= (x) 700) (= (y) 301))", mip.NoLimit},
		{"a disjunction", bishop, "(and (not (= (x) (y))) (or (> (x) 90) (< (y) -40)))", 41},
		{"a line out of reach", moves([2]int64{1, -2}, [2]int64{-2, 1}), "(> (+ (x) (y)) 0)", mip.NoLimit},
		{"numbers beyond the solver", moves([2]int64{1e12 + 1, 1}, [2]int64{1e12, 0}), "(and (>= (x) 3000000000002) (<= (y) 2))", 3},
	} {
		task := ground(t, c.domain, "(:init (= (x) 0) (= (y) 0)) (:goal "+c.goal+")")
		if best, bound, err := prove(solver, task, mip.NoLimit, work.Second); err != nil || best != c.least || bound != c.least {
			t.Errorf("%s: cost %d and bound %d, want %d: %v", c.name, best, bound, c.least, err)
		}
	}
}
