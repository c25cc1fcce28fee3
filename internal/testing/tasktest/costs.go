package tasktest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// CostLimit is the greatest cost that PDDL may give, in units of its last decimal place.
const CostLimit = 1e12 - 1

// Prices turns the small cost of each action of a task into one that troubles
// floating point. The draws of one Prices are of one kind and size, from 1 up to a limit.
type Prices struct {
	random        *rand.Rand
	kind          int
	factor, limit int64
}

// NewPrices picks a kind and a size of costs.
func NewPrices(random *rand.Rand, limit int64) *Prices {
	digits := len(fmt.Sprint(limit))
	size := int64(1)
	for range max(random.IntN(digits), random.IntN(digits)) {
		size *= 10
	}
	return &Prices{random: random, kind: random.IntN(5), factor: min(size+random.Int64N(9*size), limit)/5 + 1, limit: limit}
}

// Of returns the price for a small cost, of at most 5.
func (p *Prices) Of(small int64) int64 {
	price := small * p.factor // a common factor
	switch p.kind {
	case 1: // plans that differ in the last digit only
		price += p.random.Int64N(3)
	case 2: // a common factor of all but a few
		price += p.random.Int64N(10) / 9
	case 3: // no pattern
		price += p.random.Int64N(p.factor)
	case 4: // tiny costs beside huge ones
		if p.random.IntN(2) == 0 {
			price = small
		}
	}
	return min(price, p.limit)
}

// decimalText writes units of 10^-places.
func decimalText(units int64, places int) string {
	if places == 0 {
		return fmt.Sprint(units)
	}
	digits := fmt.Sprintf("%0*d", places+1, units)
	return digits[:len(digits)-places] + "." + digits[len(digits)-places:]
}

// pricing returns what writes the costs of one task: from 1e-9 to the limit,
// and now and then as a sum that passes the limit.
func pricing(random *rand.Rand) func(small int64) string {
	prices, places, terms := NewPrices(random, CostLimit), []int{0, 0, 3, 9}[random.IntN(4)], 1+random.IntN(4)/3*random.IntN(30)
	return func(small int64) string {
		parts := make([]string, terms)
		for i := range parts {
			parts[i] = decimalText(prices.Of(small), places)
		}
		return "(+ " + strings.Join(parts, " ") + " 0)"
	}
}

// Cover makes a task whose actions each achieve a few of a dozen goals, at
// troublesome costs. Very many of its plans cost nearly the same, which is
// where a solver's tolerance decides. Every plan can be run in one step.
func Cover(t Failer, seed uint64) Task {
	random := rand.New(rand.NewPCG(seed, 2))
	goals, price := 9+random.IntN(4), pricing(random)
	var all, actions strings.Builder
	for g := range goals {
		fmt.Fprintf(&all, " (g%d)", g)
	}
	for a := range 25 + random.IntN(15) {
		size := 2 + random.IntN(3)
		fmt.Fprintf(&actions, "\n (:action a%d :effect (and (g%d)", a, a%goals)
		for _, offset := range random.Perm(goals - 1)[:size-1] {
			fmt.Fprintf(&actions, " (g%d)", (a+1+offset)%goals)
		}
		fmt.Fprintf(&actions, " (increase (total-cost) %s)))", price(int64(size)))
	}
	domain := fmt.Sprintf("(define (domain d) (:requirements :action-costs) (:functions (total-cost)) (:predicates%s)%s)", &all, &actions)
	problem := fmt.Sprintf("(define (problem p) (:domain d) (:init) (:goal (and%s)) (:metric minimize (total-cost)))", &all)
	return Task{Parse(t, domain, problem), domain + "\n" + problem}
}
