package itt

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// candidates is a pruning: the brokers of an action must all lie in one of its sets.
type candidates struct {
	sets  iter.Seq[[]int32]
	sizes []int // of the sets
	// allow reports whether one set has all of some brokers.
	allow func(brokers []int32) bool
}

// newCandidates returns the sets of Algorithm 2 or 3, or nil for any other pruning.
func newCandidates(p *rewire.Problem, prune Prune) *candidates {
	switch prune {
	case EachPath:
		paths := p.Paths()
		sizes := paths.Lengths()
		for i := range sizes {
			sizes[i]++
		}
		return &candidates{paths.All(), sizes, func(brokers []int32) bool { return len(brokers) == 0 || paths.Together(brokers) }}
	case AllPaths:
		union, inUnion := p.Paths().Union(), make([]bool, p.N)
		for _, b := range union {
			inUnion[b] = true
		}
		allow := func(brokers []int32) bool {
			return !slices.ContainsFunc(brokers, func(b int32) bool { return !inUnion[b] })
		}
		return &candidates{slices.Values([][]int32{union}), []int{len(union)}, allow}
	}
	return nil
}

// size is about the number of bindings of an action with that many parameters.
func (c *candidates) size(brokers, arity int) float64 {
	if c == nil {
		return math.Pow(float64(brokers), float64(arity))
	}
	total := 0.0
	for _, size := range c.sizes {
		total += math.Pow(float64(size), float64(arity))
	}
	return total
}

// triples yields the paper's perm(set, 3) for each set.
func (c *candidates) triples(object []pddl.Object) iter.Seq[[]pddl.Object] {
	return func(yield func([]pddl.Object) bool) {
		args := make([]pddl.Object, 3)
		for set := range c.sets {
			for _, i := range set {
				for _, j := range set {
					for _, k := range set {
						args[0], args[1], args[2] = object[i], object[j], object[k]
						if i != j && j != k && i != k && !yield(args) {
							return
						}
					}
				}
			}
		}
	}
}

// binding ties the objects of a task to numbered brokers.
type binding struct {
	task   *pddl.Task
	object []pddl.Object // for each broker
	broker []int32       // for each object, or -1
}

func bind(task *pddl.Task, names []string) *binding {
	number := make(map[string]int32, len(names))
	for b, name := range names {
		number[name] = int32(b) + 1
	}
	b := &binding{task: task, object: make([]pddl.Object, len(names))}
	for o, name := range task.Objects {
		b.broker = append(b.broker, number[name]-1)
		if number[name] > 0 {
			b.object[number[name]-1] = pddl.Object(o)
		}
	}
	return b
}

// brokers returns those among some objects, each once.
func (b *binding) brokers(args []pddl.Object) []int32 {
	brokers := make([]int32, 0, len(args))
	for _, o := range args {
		if n := b.broker[o]; n >= 0 && !slices.Contains(brokers, n) {
			brokers = append(brokers, n)
		}
	}
	return brokers
}

// prune returns the hooks of a pruning. Shifts are supplied outright; other
// operations are filtered; joining and leaving are left alone.
func (b *binding) prune(c *candidates) map[string]grounding.Pruning {
	if c == nil {
		return nil
	}
	hooks := map[string]grounding.Pruning{}
	for _, op := range b.task.Operators {
		switch {
		case op.Name == "append" || op.Name == "detach":
		case op.Name == string(Shift) && len(op.Params) == 3:
			hooks[op.Name] = grounding.Pruning{Bindings: c.triples(b.object)}
		default:
			hooks[op.Name] = grounding.Pruning{Keep: func(args []pddl.Object) bool { return c.allow(b.brokers(args)) }}
		}
	}
	return hooks
}

// side returns the degree limit and the exclusive use of brokers, as side constraints.
func (b *binding) side(p *rewire.Problem) grounding.SideConstraints {
	var side grounding.SideConstraints
	if conn := connPredicate(b.task); p.MaxDegree > 0 {
		for broker, o := range b.object {
			limit := grounding.Limit{Name: "degree of " + b.task.Objects[o], Max: p.MaxDegree}
			if p.Reserved != nil {
				limit.Max -= int(p.Reserved[broker])
			}
			side.Limits = append(side.Limits, limit)
		}
		side.Atom = func(predicate int, args []pddl.Object) []grounding.Load {
			if predicate != conn || b.broker[args[0]] < 0 {
				return nil
			}
			return []grounding.Load{{Limit: int(b.broker[args[0]]), Amount: 1}}
		}
	}
	if first := len(side.Limits); p.Exclusive {
		for _, o := range b.object {
			side.Limits = append(side.Limits, grounding.Limit{Name: "actions of " + b.task.Objects[o], Max: 1})
		}
		side.Action = func(_ int, args []pddl.Object) (loads []grounding.Load) {
			for _, broker := range b.brokers(args) {
				loads = append(loads, grounding.Load{Limit: first + int(broker), Amount: 1})
			}
			return loads
		}
	}
	return side
}

// cost returns the hook for a problem's costs, or nil if they are all 1.
func (s *spec) cost(task *pddl.Task, cost func(rewire.Action) int64) func(int, []pddl.Object) pddl.Cost {
	if cost == nil {
		return nil
	}
	return func(operator int, args []pddl.Object) pddl.Cost {
		a, _ := s.action(task.Operators[operator].Name, args)
		return pddl.Cost(cost(a))
	}
}

// part returns the instance of a problem on some of the brokers.
func (in *instance) part(p rewire.Problem, brokers []int32) *instance {
	local := &instance{core: p, names: make([]string, p.N)}
	for _, b := range brokers {
		local.objects = append(local.objects, in.objects[b])
	}
	return local
}

// ground grounds the task of a part's spec, with its costs and limits, under a pruning.
func (in *instance) ground(ctx context.Context, s spec, prune func(*pddl.Task) map[string]grounding.Pruning) (*grounding.Task, error) {
	const setUp, perAction = work.Millisecond, 3 * work.Microsecond
	lifted, err := in.task(ctx, s)
	if err != nil {
		return nil, err
	}
	task, err := grounding.Ground(ctx, lifted, grounding.Options{
		Prune: prune(lifted), Cost: s.cost(lifted, in.core.Cost), Side: bind(lifted, in.objects).side(&in.core),
	})
	if err == nil {
		work.Of(ctx).Spend(setUp + perAction*work.Units(len(task.Actions)))
	}
	return task, err
}

func connPredicate(task *pddl.Task) int {
	return slices.IndexFunc(task.Predicates, func(p pddl.Predicate) bool { return p.Name == "conn" && len(p.Params) == 2 })
}

// Hooks returns the grounding hooks that apply a pruning to a task such as
// [PDDL] writes: one whose initial state and goal are trees of (conn ?i ?j).
// [None] and [Auto] prune nothing.
func Hooks(task *pddl.Task, prune Prune) (grounding.Options, error) {
	if err := prune.check(); err != nil || prune != AllPaths && prune != EachPath {
		return grounding.Options{}, err
	}
	conn := connPredicate(task)
	if conn < 0 {
		return grounding.Options{}, inputErrorf("pruning by %s needs a domain with the predicate (conn ?i ?j), and %s has none", prune, task.Domain)
	}
	var trees [2]*Topology
	for i, atoms := range [2][]pddl.Atom{task.Init, goalAtoms(task.Goal)} {
		var err error
		if trees[i], err = treeOfAtoms(task, conn, atoms, [2]string{"the initial state", "the goal"}[i]); err != nil {
			return grounding.Options{}, err
		}
	}
	in, err := newInstance(trees[0], trees[1], Rules{})
	if err != nil {
		return grounding.Options{}, err
	}
	return grounding.Options{Prune: bind(task, in.names).prune(newCandidates(&in.core, prune))}, nil
}

func goalAtoms(f *pddl.Formula) (atoms []pddl.Atom) {
	if f.Kind == pddl.Literal && !f.Negated {
		return []pddl.Atom{f.Atom}
	}
	for _, part := range f.Parts {
		if f.Kind == pddl.And {
			atoms = append(atoms, goalAtoms(part)...)
		}
	}
	return atoms
}

func treeOfAtoms(task *pddl.Task, conn int, atoms []pddl.Atom, what string) (*Topology, error) {
	var links [][2]string
	seen := map[rewire.Link]bool{}
	for _, atom := range atoms {
		if atom.Predicate != conn {
			continue
		}
		if l := rewire.Between(int32(atom.Args[0]), int32(atom.Args[1])); !seen[l] {
			seen[l], links = true, append(links, [2]string{task.Objects[l.A], task.Objects[l.B]})
		}
	}
	return NewTopology(what+" of "+task.Problem, links)
}

func (p Prune) check() error {
	if !slices.Contains([]Prune{"", Auto, None, AllPaths, EachPath}, p) {
		return inputErrorf("the prunings are %s, %s, %s and %s, not %q", Auto, None, AllPaths, EachPath, p)
	}
	return nil
}
