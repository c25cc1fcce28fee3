package planner

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// window takes some consecutive steps, and frees every action in them.
func (m *windows) window(length int) *optiplan.Window {
	length = min(length, len(m.plan))
	// The ends are drawn more often, as fewer windows cover them.
	from := min(max(m.random.IntN(len(m.plan)-length+3)-1, 0), len(m.plan)-length)
	return &optiplan.Window{Plan: m.plan, From: from, To: from + length}
}

// objectWindow takes many steps, in which the plan's actions may be moved or
// dropped, and adds the actions that differ from one of them in a few objects.
func (m *windows) objectWindow() *optiplan.Window {
	w := m.window(max(int(4*m.steps), 12))
	used := slices.Concat(m.plan[w.From:w.To]...)
	// Each object that the window's actions name is as likely as its uses. The last step's come first where it must go.
	free := map[pddl.Object]bool{}
	for tries := 0; len(free) < int(m.objects+m.random.Float64()) && tries < 1000; tries++ {
		from := used
		if tries == 0 && m.shorten {
			from = m.plan[w.To-1]
		}
		if args := m.task.Actions[from[m.random.IntN(len(from))]].Args; len(args) > 0 {
			free[args[m.random.IntN(len(args))]] = true
		}
	}
	candidates := m.related(used, free)
	w.Candidates = func(int) []int32 { return candidates }
	return w
}

// related returns the given actions, and those that name a free object and
// use or change only facts that are about a free object, or that the given actions use or change.
func (m *windows) related(given []int, free map[pddl.Object]bool) []int32 {
	t := m.task
	isFree := func(o pddl.Object) bool { return free[o] }
	known, chosen := make([]bool, len(t.Facts)), make([]bool, len(t.Actions))
	for f, atom := range t.Facts {
		known[f] = atom.Derived || slices.ContainsFunc(atom.Args, isFree)
	}
	for _, a := range given {
		chosen[a] = true
		for _, l := range slices.Concat(t.Actions[a].Pre, t.Actions[a].Effects) {
			known[l.Fact()] = true
		}
	}
	unknown := func(l grounding.Literal) bool { return l.Positive() && !known[l.Fact()] && !t.Init[l.Fact()] }
	var candidates []int32
	for i := range t.Actions {
		a := &t.Actions[i]
		if chosen[i] || (len(a.Args) == 0 || slices.ContainsFunc(a.Args, isFree)) && !slices.ContainsFunc(a.Pre, unknown) {
			candidates = append(candidates, int32(i))
		}
	}
	return candidates
}
