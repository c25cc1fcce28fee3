package itt

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/names"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/pddl"
)

// instance is a transformation on numbered brokers: those of both topologies.
type instance struct {
	rules   Rules
	names   []string // as typed
	objects []string // as PDDL has them
	number  *names.Index

	current, goal    []rewire.Link
	joiners, leavers []int32

	// core is what lies between the appends and the detaches: two trees on all the brokers.
	core              rewire.Problem
	appends, detaches [][]attachment

	// unit is the cost of an action that nothing makes dearer.
	unit       int64
	brokerCost []int64
	linkCost   map[rewire.Link]int64
}

var operations = map[Operation]rewire.Op{Shift: rewire.Shift, Move: rewire.Move, Exchange: rewire.Exchange}

func newInstance(current, goal *Topology, rules Rules) (*instance, error) {
	in := &instance{rules: rules, unit: 1}
	if err := in.readRules(); err != nil {
		return nil, err
	}
	brokers, members, err := numberBrokers(current, goal, rules.MaxDegree)
	if err != nil {
		return nil, err
	}
	in.names, in.number, in.objects = brokers.Names(), brokers, make([]string, len(brokers.Names()))
	for b, name := range in.names {
		in.objects[b] = ObjectName(name)
	}
	var links [2][]rewire.Link
	for i, t := range [2]*Topology{current, goal} {
		links[i] = make([]rewire.Link, len(t.Links))
		for k, l := range t.Links {
			links[i][k] = rewire.Between(members[i][l[0]], members[i][l[1]])
		}
	}
	if err := in.complete(links[0], links[1], members[0], members[1]); err != nil {
		return nil, err
	}
	return in, in.readCosts()
}

func (in *instance) readRules() error {
	r := in.rules
	if r.Domain != nil && (r.Costs != nil || len(r.Operations) > 0) {
		return inputErrorf("%s: a domain of your own brings its own operations and costs, so neither can be given too", r.Domain.Name)
	}
	in.core.MaxDegree, in.core.Exclusive = r.MaxDegree, r.ExclusiveBrokers
	for _, name := range r.Operations {
		if operations[name] == 0 {
			return inputErrorf("the operations are %s, %s and %s, not %q", Shift, Move, Exchange, name)
		}
		in.core.Ops |= operations[name]
	}
	if in.core.Ops == 0 {
		in.core.Ops = rewire.Shift
	}
	return nil
}

// readCosts takes the costs as whole numbers.
func (in *instance) readCosts() error {
	if in.rules.Costs == nil {
		return nil
	}
	costs, err := in.rules.Costs.table(in.names)
	if err != nil {
		return err
	}
	in.unit, in.brokerCost, in.linkCost = costs.unit, make([]int64, len(in.names)), map[rewire.Link]int64{}
	for b, cost := range costs.brokers {
		in.brokerCost[b] = cost
	}
	for link, cost := range costs.links {
		in.linkCost[rewire.Between(int32(link[0]), int32(link[1]))] = cost
	}
	in.core.Cost = func(a rewire.Action) int64 { return in.costOf(a.Brokers(), a.Removes(), a.Creates()) }
	return nil
}

// costOf is the cost of an action that names some brokers, and removes or creates some links.
func (in *instance) costOf(brokers []int32, links ...rewire.Link) int64 {
	cost := in.unit
	if in.rules.Costs == nil {
		return cost
	}
	for i, b := range brokers {
		if !slices.Contains(brokers[:i], b) {
			cost += in.brokerCost[b]
		}
	}
	for _, l := range links {
		cost += in.linkCost[l]
	}
	return cost
}

// calls writes a core plan with the given names. For PDDL, each exchange also names its route.
func (in *instance) calls(plan rewire.Plan, names []string, withRoutes bool) [][]pddl.Call {
	steps, routes := make([][]pddl.Call, len(plan)), 0
	for t, step := range plan {
		count := 0
		for _, a := range step {
			count += len(a.Brokers())
		}
		args := make([]string, 0, count) // one allocation for all of the step's
		steps[t] = slices.Grow(steps[t], len(step))
		for _, a := range step {
			for _, b := range a.Brokers() {
				args = append(args, names[b])
			}
			call := pddl.Call{Name: string(Shift), Args: slices.Clip(args)}
			args = args[len(args):]
			switch a.Op {
			case rewire.Move:
				call.Name = string(Move)
			case rewire.Exchange:
				call.Name = string(Exchange)
				if withRoutes {
					call.Args, routes = append(call.Args, routeName(routes)), routes+1
				}
			}
			steps[t] = append(steps[t], call)
		}
	}
	return steps
}

// whole puts a core plan between the appends and the detaches.
func (in *instance) whole(plan rewire.Plan, names []string, withRoutes bool) *pddl.Plan {
	ends := func(name string, steps [][]attachment) [][]pddl.Call {
		calls := make([][]pddl.Call, len(steps))
		for t, step := range steps {
			for _, a := range step {
				calls[t] = append(calls[t], pddl.Call{Name: name, Args: []string{names[a.leaf], names[a.to]}})
			}
		}
		return calls
	}
	return &pddl.Plan{Steps: slices.Concat(ends("append", in.appends), in.calls(plan, names, withRoutes), ends("detach", in.detaches))}
}

// overhead returns the steps and the cost of the appends and the detaches.
func (in *instance) overhead() (steps int, cost int64) {
	for _, a := range slices.Concat(slices.Concat(in.appends, in.detaches)...) {
		cost += in.costOf([]int32{a.leaf, a.to}, rewire.Between(a.leaf, a.to))
	}
	return len(in.appends) + len(in.detaches), cost
}

// action is the core action of an operator on some objects of a spec. It reports false for any other.
func (s *spec) action(operator string, args []pddl.Object) (rewire.Action, bool) {
	a := rewire.Action{Op: operations[Operation(operator)]}
	switch a.Op {
	case rewire.Exchange:
		return s.routes[int(args[4])-len(s.brokers)], true
	case rewire.Move:
		a.L = s.brokers[args[3]]
		fallthrough
	case rewire.Shift:
		a.I, a.J, a.K = s.brokers[args[0]], s.brokers[args[1]], s.brokers[args[2]]
	}
	return a, a.Op != 0
}
