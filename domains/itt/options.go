package itt

import (
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// Prune names a set of candidate actions. The zero value means [Auto].
type Prune string

// The sets of candidate actions.
const (
	Auto     Prune = "auto"      // start narrow, and widen while there is time
	None     Prune = "none"      // every action: the paper's naive set
	AllPaths Prune = "all-paths" // among the brokers on any missing link's path: Algorithm 2
	EachPath Prune = "each-path" // among the brokers of one such path: Algorithm 3
)

// Operation is a way to rewire a tree. A link is removable unless the goal has it.
type Operation string

// The operations. Joining and leaving brokers always use "append" and "detach".
const (
	// Shift i j k replaces the removable link i-j with i-k, given the link j-k.
	Shift Operation = "shift"
	// Move i j k l replaces the removable link i-j with k-l, given the links i-l and j-k.
	Move Operation = "move"
	// Exchange i j k l replaces the removable link i-j with the goal link k-l,
	// whose path runs through it. It needs every link of that path.
	Exchange Operation = "exchange"
)

// Rules are what a plan must obey, beyond keeping a tree.
type Rules struct {
	// Operations are those allowed; none means [Shift] alone.
	Operations []Operation
	// MaxDegree limits each broker's links, in any order of a step; 0 is no limit.
	MaxDegree int
	// ExclusiveBrokers keeps two actions of a step from naming the same broker.
	ExclusiveBrokers bool
	// Costs may be nil, and then every action costs 1.
	Costs *Costs
	// Domain, if set, is a PDDL domain whose actions replace the operations.
	Domain *pddl.Source
}

// Costs are what an action costs on top of 1: the sum over the brokers that
// it names, and the links that it removes and creates. What is not listed is free.
// A cost is from 0 to a million, has at most 6 decimals, and names brokers of the topologies.
type Costs struct {
	Brokers map[string]float64
	// Links may have either order of two brokers, but not both.
	Links map[[2]string]float64
}

// Options steer [Solve].
type Options struct {
	Rules
	Prune Prune
	// Planner holds the objective, the limits and the progress callback. Its
	// Grounding is not used, and its Start names brokers as typed.
	Planner planner.Options
	// OnBottleneck, if set, is called before [Solve] returns with the cause of the highest
	// bound on steps that this package's own workers have proven, if that is above 1.
	OnBottleneck func(Bottleneck)
}
