package board

import (
	"sync/atomic"

	"github.com/ipplan/ipplan/pddl"
)

// The kinds of authors.
const (
	Search = "search"
	IP     = "ip"  // HiGHS computes its plans, its bounds or its heuristic
	SAT    = "sat" // clause learning does
	Start  = "start"
)

// Author is who posts something.
type Author struct {
	Name, Kind string
	// Gains, if set, is credited with what the posting brings.
	Gains *Gains
}

// User is the author of a plan that the run was given.
func User() Author { return Author{Name: Start, Kind: Start} }

// String names the author, and the solver behind it if there is one.
func (a Author) String() string {
	switch a.Kind {
	case IP:
		return a.Name + " (HiGHS)"
	case SAT:
		return a.Name + " (clause learning)"
	}
	return a.Name
}

// Gains adds up what postings bring: 1 for a better plan, and up to 1 for a higher bound.
// It also has the highest bound on cost that its author has posted, whether or not that was news.
type Gains struct{ millionths, bound atomic.Int64 }

func (g *Gains) noteBound(cost pddl.Cost) {
	if g != nil && cost > g.Bound() {
		g.bound.Store(int64(cost))
	}
}

// Bound returns that bound.
func (g *Gains) Bound() pddl.Cost { return pddl.Cost(g.bound.Load()) }

func (g *Gains) add(gain float64) {
	if g != nil {
		g.millionths.Add(int64(gain * 1e6))
	}
}

// Take returns the gains since the last call.
func (g *Gains) Take() float64 { return float64(g.millionths.Swap(0)) / 1e6 }
