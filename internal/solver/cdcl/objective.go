package cdcl

import (
	"math"
	"slices"
)

// objective is a cost in the form that cores give it: a bound, and penalties that each solution pays on top.
type objective struct {
	solver    *Solver
	bound     int64
	penalties map[Lit]*penalty // by the literal that avoids each
	avoiding  []Lit            // those literals, in a fixed order
	// waiting are penalties that are not looked at yet, so that the next cores are small and disjoint (Berg and Järvisalo, CP 2017).
	waiting []*penalty
}

// penalty is due if more than so many literals of a sum are true.
type penalty struct {
	sum    *totalizer
	most   int
	weight int64
	// next is what each further literal weighs, until this penalty is in a core. Then the next gets one of its own.
	next int64
}

// charge adds a penalty, and returns the literal that avoids it.
func (o *objective) charge(p *penalty) Lit {
	l := p.sum.moreThan(o.solver, p.most).Not()
	o.penalties[l], o.avoiding = p, append(o.avoiding, l)
	return l
}

func (o *objective) chargeWaiting() {
	for _, p := range o.waiting {
		o.charge(p)
	}
	o.waiting = o.waiting[:0]
}

// relax takes a core, some penalty of which is due. The least weight moves from each of them
// into the bound, and a new penalty takes that much for each that is due beyond the first.
func (o *objective) relax(core []Lit) {
	least := int64(math.MaxInt64)
	for _, l := range core {
		least = min(least, o.penalties[l].weight)
	}
	o.bound += least
	due := make([]Lit, len(core))
	for i, l := range core {
		p := o.penalties[l]
		if p.next > 0 && p.most+1 < p.sum.size {
			o.waiting = append(o.waiting, &penalty{p.sum, p.most + 1, p.next, p.next})
		}
		due[i], p.weight, p.next = l.Not(), p.weight-least, 0
	}
	o.solver.require(due...)
	if len(due) > 1 && least > 0 {
		o.waiting = append(o.waiting, &penalty{newTotalizer(due), 1, least, least})
	}
}

// lowerFloor returns a weight that admits the heaviest penalties below a floor, and those of about their weight.
func (o *objective) lowerFloor(floor int64) int64 {
	var heaviest int64
	for _, l := range o.avoiding {
		if weight := o.penalties[l].weight; weight < floor {
			heaviest = max(heaviest, weight)
		}
	}
	return heaviest/2 + 1
}

// assumptions returns the literals that avoid the penalties from a floor up.
// Those that no solution below a cost can pay are ruled out for good.
func (o *objective) assumptions(floor, below int64) (assumed []Lit) {
	o.avoiding = slices.DeleteFunc(o.avoiding, func(l Lit) bool { return o.penalties[l].weight == 0 })
	for _, l := range o.avoiding {
		if weight := o.penalties[l].weight; weight >= below-o.bound {
			o.solver.require(l)
		} else if weight >= floor {
			assumed = append(assumed, l)
		}
	}
	o.solver.work += 4 * int64(len(o.avoiding))
	return assumed
}
