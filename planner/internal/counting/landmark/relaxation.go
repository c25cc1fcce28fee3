package landmark

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// free is in place of an operator, for a rule that derives a fact.
const free = -1

// relaxation is a task without deletes: rules that make nodes true once others are. Its nodes are the assignments,
// then the derived facts, then the conjunctions. Those that hold at the start are in no list.
//
// An operator has a rule for its effects, one for each conditional effect, and one for each conjunction that it
// completes if the rest holds before (Keyder, Hoffmann and Haslum, JAIR 2014). Negated derived facts count as true.
type relaxation struct {
	nodes     int
	goals     []int32
	operators []int32   // for each rule
	pre, adds csr.Lists // for each rule
	sizes     []int32   // of each rule's pre
	users     csr.Lists // for each node, the rules that need it
	rules     csr.Lists // for each operator, after one list for none
	// unconditional are the rules that need nothing.
	unconditional []int32
}

func (r *relaxation) rulesOf(operator int32) []int32 { return r.rules.Of(operator + 1) }

// builder makes a relaxation.
type builder struct {
	*relaxation
	task         *finite.Task
	conjunctions *conjunctions
	derived      []int32 // for each derived ground fact, its node
	// firstConjunction is the node of the first.
	firstConjunction int32

	preStarts, preItems, addStarts, addItems []int32
	condition                                []finite.Assignment
}

func relax(t *finite.Task, c *conjunctions, allowed func(int32) bool, meter work.Meter) *relaxation {
	b := &builder{relaxation: &relaxation{nodes: t.Values()}, task: t, conjunctions: c, preStarts: []int32{0}, addStarts: []int32{0}}
	b.derived = make([]int32, len(t.Ground.Facts))
	for f, atom := range t.Ground.Facts {
		if atom.Derived {
			b.derived[f] = int32(b.nodes)
			b.nodes++
		}
	}
	b.firstConjunction = int32(b.nodes)
	b.nodes += len(c.all)
	b.goals = b.literals(b.facts(nil, t.Goal, true), t.DerivedGoal)
	for _, rule := range t.Ground.Rules {
		b.preItems, b.addItems = b.literals(b.preItems, rule.Body), append(b.addItems, b.derived[rule.Head])
		b.endRule(free)
	}
	for o := range int32(len(t.Operators)) {
		if allowed(o) {
			before := len(b.operators)
			b.addOperator(o)
			meter.Spend(work.Units(250*(len(b.operators)-before) + 4*c.looks))
			c.looks = 0
		}
	}
	b.index()
	return b.relaxation
}

func (b *builder) addOperator(o int32) {
	op := &b.task.Operators[o]
	b.preItems = b.literals(b.facts(b.preItems, op.Pre, false), op.Derived)
	for _, e := range op.Effects {
		b.addItems = b.fact(b.addItems, e)
	}
	var partly []int32
	for _, i := range b.conjunctions.touchedBy(op) {
		switch condition, possible := b.conjunctions.regress(b.condition[:0], b.conjunctions.all[i], op); {
		case !possible:
		case len(condition) == len(op.Pre):
			b.addItems = append(b.addItems, b.firstConjunction+i)
		default:
			partly, b.condition = append(partly, i), condition
		}
	}
	b.endRule(o)
	for _, i := range partly {
		b.condition, _ = b.conjunctions.regress(b.condition[:0], b.conjunctions.all[i], op)
		b.preItems, b.addItems = b.literals(b.facts(b.preItems, b.condition, false), op.Derived), append(b.addItems, b.firstConjunction+i)
		b.endRule(o)
	}
	for _, e := range op.Conditional {
		b.preItems = b.literals(b.literals(b.facts(b.preItems, op.Pre, false), op.Derived), e.When)
		b.addItems = b.fact(b.addItems, e.Then)
		b.endRule(o)
	}
}

// endRule makes a rule of what has been appended to the items since the last, unless it adds nothing.
func (b *builder) endRule(operator int32) {
	last := len(b.operators)
	if len(b.addItems) == int(b.addStarts[last]) {
		b.preItems = b.preItems[:b.preStarts[last]]
		return
	}
	b.operators = append(b.operators, operator)
	b.preStarts, b.addStarts = append(b.preStarts, int32(len(b.preItems))), append(b.addStarts, int32(len(b.addItems)))
}

func (b *builder) fact(nodes []int32, a finite.Assignment) []int32 {
	if b.task.Init[a.Var] == a.Value {
		return nodes
	}
	return append(nodes, b.task.Index(a))
}

// facts appends the nodes of a condition. The parts of a conjunction tell nothing more, and come only if asked for.
func (b *builder) facts(nodes []int32, condition []finite.Assignment, withParts bool) []int32 {
	within := b.conjunctions.within(condition)
	for _, i := range within {
		nodes = append(nodes, b.firstConjunction+i)
	}
	for _, a := range condition {
		if withParts || !slices.ContainsFunc(within, func(i int32) bool { return slices.Contains(b.conjunctions.all[i], a) }) {
			nodes = b.fact(nodes, a)
		}
	}
	return nodes
}

// literals appends the nodes of those ground literals that have one.
func (b *builder) literals(nodes []int32, literals []grounding.Literal) []int32 {
	for _, l := range literals {
		switch a, exists := b.task.Of(l.Fact()); {
		case b.task.Ground.Derived(l) && l.Positive():
			nodes = append(nodes, b.derived[l.Fact()])
		case !exists:
		case l.Positive():
			nodes = b.fact(nodes, a)
		case len(b.task.Variables[a.Var].Facts) == 1:
			nodes = b.fact(nodes, finite.Assignment{Var: a.Var, Value: 1})
		}
	}
	return nodes
}

func (b *builder) index() {
	b.pre, b.adds = csr.Of(b.preStarts, b.preItems), csr.Of(b.addStarts, b.addItems)
	for r := range int32(len(b.operators)) {
		b.sizes = append(b.sizes, int32(len(b.pre.Of(r))))
		if b.sizes[r] == 0 {
			b.unconditional = append(b.unconditional, r)
		}
	}
	b.users = csr.Build(b.nodes, func(add func(key, item int32)) {
		for r := range int32(len(b.operators)) {
			for _, p := range b.pre.Of(r) {
				add(p, r)
			}
		}
	})
	b.rules = csr.Build(1+len(b.task.Operators), func(add func(key, item int32)) {
		for r, o := range b.operators {
			add(o+1, int32(r))
		}
	})
}
