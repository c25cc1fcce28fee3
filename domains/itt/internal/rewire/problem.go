// Package rewire plans on trees of numbered brokers directly, without a ground
// task: the greedy descent, scheduling, and the cutting of a plan into small
// independent parts that an integer program can improve.
package rewire

import "slices"

// Link joins two brokers, with A below B.
type Link struct{ A, B int32 }

// Between returns the link between two brokers.
func Between(a, b int32) Link { return Link{min(a, b), max(a, b)} }

// Has reports whether a broker is an end of the link.
func (l Link) Has(b int32) bool { return l.A == b || l.B == b }

// Slot returns the link's place in a hash table of some size.
func (l Link) Slot(size int) int32 {
	hash := (uint64(l.A)<<32 | uint64(l.B)) * 0x9e3779b97f4a7c15
	return int32((hash >> 32) * uint64(size) >> 32)
}

// SetOf returns links as a set.
func SetOf(links []Link) map[Link]bool {
	set := make(map[Link]bool, len(links))
	for _, l := range links {
		set[l] = true
	}
	return set
}

// Op is an operation. A set of them is their sum.
type Op uint8

// The operations. Each replaces the link I-J.
const (
	Shift    Op = 1 << iota // by I-K, along J-K
	Move                    // by K-L, along I-L and J-K
	Exchange                // by the goal link K-L, along its path
)

// Action is an operation on brokers.
type Action struct {
	Op         Op
	I, J, K, L int32
	Path       []int32 // of an exchange, from K to L
}

// Brokers returns the arguments.
func (a Action) Brokers() []int32 {
	if a.Op == Shift {
		return []int32{a.I, a.J, a.K}
	}
	return []int32{a.I, a.J, a.K, a.L}
}

// Removes returns the link that the action replaces.
func (a Action) Removes() Link { return Between(a.I, a.J) }

// Creates returns the new link.
func (a Action) Creates() Link {
	if a.Op == Shift {
		return Between(a.I, a.K)
	}
	return Between(a.K, a.L)
}

// Needs returns the links that must exist, the one removed included.
func (a Action) Needs() []Link { return a.appendNeeds(make([]Link, 0, max(len(a.Path)-1, 3))) }

func (a Action) appendNeeds(links []Link) []Link {
	switch a.Op {
	case Shift:
		return append(links, a.Removes(), Between(a.J, a.K))
	case Move:
		return append(links, a.Removes(), Between(a.J, a.K), Between(a.I, a.L))
	}
	for i := range len(a.Path) - 1 {
		links = append(links, Between(a.Path[i], a.Path[i+1]))
	}
	return links
}

// Gainers returns the brokers whose degree rises.
func (a Action) Gainers() []int32 {
	created := a.Creates()
	return slices.DeleteFunc([]int32{created.A, created.B}, a.Removes().Has)
}

// Plan is a sequence of steps.
type Plan [][]Action

// Actions counts those of all steps.
func (p Plan) Actions() (n int) {
	for _, step := range p {
		n += len(step)
	}
	return n
}

// Exchanges returns the exchanges of a plan, in order.
func (p Plan) Exchanges() []Action {
	return slices.DeleteFunc(slices.Concat(p...), func(a Action) bool { return a.Op != Exchange })
}

// Problem asks to turn one tree of N brokers into another, or a forest into one with the same parts.
type Problem struct {
	N           int
	Start, Goal []Link
	Ops         Op
	MaxDegree   int // 0 is no limit
	// Reserved is nil, or each broker's links that lie outside the problem.
	Reserved  []int32
	Exclusive bool
	// Cost is nil if every action costs 1.
	Cost func(Action) int64
	// Allowed is nil unless only some sets of brokers may act together.
	Allowed func(brokers []int32) bool
}

// Allows reports whether an operation may be used.
func (p *Problem) Allows(op Op) bool { return p.Ops&op != 0 }

// ActionCost returns the cost of one action.
func (p *Problem) ActionCost(a Action) int64 {
	if p.Cost == nil {
		return 1
	}
	return p.Cost(a)
}

// CostOf sums the costs of a plan.
func (p *Problem) CostOf(plan Plan) int64 {
	var cost int64
	for _, step := range plan {
		if p.Cost == nil {
			cost += int64(len(step))
			continue
		}
		for _, a := range step {
			cost += p.Cost(a)
		}
	}
	return cost
}

// Missing returns the goal links that the start lacks.
func (p *Problem) Missing() []Link {
	return slices.DeleteFunc(slices.Clone(p.Goal), treeOf(p.N, p.Start).has)
}

// Exchanges returns those that the first tree allows.
func (p *Problem) Exchanges() []Action {
	wanted := SetOf(p.Goal)
	var actions []Action
	for path := range p.Paths().All() {
		for i := range len(path) - 1 {
			if !wanted[Between(path[i], path[i+1])] {
				actions = append(actions, exchange(path, i))
			}
		}
	}
	return actions
}

// exchange replaces the link after path[i] by the link between the path's ends.
func exchange(path []int32, i int) Action {
	return Action{Exchange, path[i], path[i+1], path[0], path[len(path)-1], path}
}
