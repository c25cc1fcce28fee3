package grounding

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/pddl"
)

// schema is a rule of the exploration: wherever its body is possible, its heads are reached.
type schema struct {
	what  string
	pos   pddl.Position
	slots []pddl.Object
	// identity lists the variables that tell its bindings apart.
	identity []pddl.Term
	body     *condition
	heads    []pattern
	operator *operator // set if each binding is an action

	// seen is set where two joins, or two rows of one, can give the same binding.
	seen *tuple.Set[pddl.Object]
}

// trigger is one query of a schema, planned for a new row of one of its atoms.
type trigger struct {
	schema  *schema
	opening []column
	join    join
	partial bool
}

// operator is an action schema, and the bindings found for it.
type operator struct {
	*pddl.Operator
	index   int
	pre     *condition
	effects []effect
	keep    func([]pddl.Object) bool

	bindings []pddl.Object // len(Params) for each action
	costs    []pddl.Cost

	undefined        int // actions dropped for an undefined cost
	undefinedExample string
}

type effect struct {
	*pddl.Effect
	when  *condition
	joins []join // for Vars
}

// immediate says that the effect is settled as soon as the action is known.
func (e *effect) immediate() bool { return len(e.Vars) == 0 && e.when.static }

// compile loads the initial state and plans the joins of every operator and axiom.
func (g *grounder) compile() {
	g.loadRelations()
	g.loadNumbers()
	for i := range g.lifted.Operators {
		if g.poll() {
			return
		}
		g.compileOperator(i)
	}
	for i, axiom := range g.lifted.Axioms {
		s := &schema{
			what: "derived predicate " + g.lifted.Predicates[axiom.Predicate].Name, pos: axiom.Pos,
			slots: make([]pddl.Object, axiom.Slots), identity: termsOf(axiom.Params), body: g.condition(axiom.Body),
		}
		s.heads = []pattern{{g.relations[axiom.Predicate], s.identity}}
		s.seen = tuple.NewSet[pddl.Object](len(s.identity))
		g.register(s, g.wantedQueries(axiom.Params, axiom.Body, func(d *demand) *partialSet { return &d.axiomBindings[i] })...)
		g.axioms = append(g.axioms, s)
	}
	g.goal = g.condition(g.lifted.Goal)
}

func (g *grounder) loadRelations() {
	for i, p := range g.lifted.Predicates {
		g.relations = append(g.relations, newRelation(i, len(p.Params), p.Derived))
	}
	for _, op := range g.lifted.Operators {
		for _, e := range op.Effects {
			for _, atom := range slices.Concat(e.Add, e.Del) {
				g.relations[atom.Predicate].fluent = true
			}
		}
	}
	var args []pddl.Object
	for _, atom := range g.lifted.Init {
		args = resolve(args[:0], atom.Args, nil)
		g.insert(g.relations[atom.Predicate], args)
	}
	g.initial = len(g.arrivals)
	g.task.Removed.StaticFacts = len(g.lifted.Init) - g.initial
	for _, f := range g.lifted.Functions {
		table := &function{points: newRelation(-1, len(f.Params), false)}
		for _, v := range f.Values {
			if _, isNew := table.points.rows.Add(v.Args); isNew {
				table.values = append(table.values, v.Value)
			}
		}
		g.functions = append(g.functions, table)
	}
}

func (g *grounder) compileOperator(index int) {
	lifted := &g.lifted.Operators[index]
	pruning := g.options.Prune[lifted.Name]
	op := &operator{Operator: lifted, index: index, pre: g.condition(lifted.Pre), keep: pruning.Keep}
	g.operators = append(g.operators, op)
	params := termsOf(op.Params)
	s := &schema{
		what: "action " + op.Name, pos: op.Pos,
		slots: make([]pddl.Object, op.Slots), identity: params, body: op.pre, operator: op,
	}
	// applied holds the operator's actions, for the effects that join on them.
	applied := pattern{newRelation(-1, len(params), true), params}
	applied.relation.ofActions = true
	for i := range op.Effects {
		e := effect{Effect: &op.Effects[i], when: g.condition(op.Effects[i].When)}
		if len(e.Vars) > 0 {
			e.joins = g.joins(e.Vars, e.When)
		}
		op.effects = append(op.effects, e)
		if !e.immediate() && len(e.Add) > 0 {
			s.heads = []pattern{applied}
			g.compileEffect(s, &e, applied)
		}
	}
	if pruning.Bindings != nil {
		g.register(s, query{vars: op.Params, atoms: []pattern{{g.supplied(op, pruning), params}}})
		return
	}
	g.register(s, g.wantedQueries(op.Params, op.Pre, func(d *demand) *partialSet { return &d.operatorBindings[index] })...)
}

func (g *grounder) compileEffect(action *schema, e *effect, applied pattern) {
	vars := slices.Concat(action.operator.Params, e.Vars)
	s := &schema{
		what: "an effect of " + action.what, pos: action.pos,
		slots: slices.Clone(action.slots), identity: termsOf(vars), body: e.when,
	}
	for _, atom := range e.Add {
		s.heads = append(s.heads, pattern{g.relations[atom.Predicate], atom.Args})
	}
	g.register(s, query{vars: vars, atoms: []pattern{applied}})
}

// supplied reads a hook's bindings into a static relation.
func (g *grounder) supplied(op *operator, pruning Pruning) *relation {
	r := newRelation(-1, len(op.Params), false)
	r.ofActions = true
	unknown := func(o pddl.Object) bool { return o < 0 || int(o) >= len(g.lifted.Objects) }
	for args := range pruning.Bindings {
		switch {
		case len(args) != r.arity || slices.ContainsFunc(args, unknown):
			g.fail(fmt.Errorf("%w: %v is no list of %d objects for action %s", ErrHook, args, r.arity, op.Name))
		case r.rows.Len() >= g.options.MaxActions:
			g.fail(fmt.Errorf("%w: more than %d bindings were supplied for action %s", ErrTooLarge, r.rows.Len(), op.Name))
		default:
			g.insert(r, args)
		}
		if g.stopped() {
			break
		}
	}
	return r
}

// register plans a schema's queries, once for each fluent atom that can trigger them.
// Each binding must satisfy one of the bases.
func (g *grounder) register(s *schema, bases ...query) {
	var queries []query
	for _, base := range bases {
		base.schema = s
		queries = append(queries, g.queries(base.clone(), s.body.Formula, maxQueries)...)
	}
	for _, q := range queries {
		if s.seen == nil && (len(queries) > 1 || len(q.witnesses) > 0) {
			s.seen = tuple.NewSet[pddl.Object](len(s.identity))
		}
		domains := g.domains(&q)
		triggered := false
		for i, atom := range q.atoms {
			if r := atom.relation; r.fluent && !g.poll() {
				j, opening := plan(&q, maps.Clone(domains), i)
				r.triggers = append(r.triggers, trigger{s, opening, j, q.partial})
				triggered = true
			}
		}
		if !triggered {
			j, _ := plan(&q, domains, -1)
			g.untriggered = append(g.untriggered, trigger{s, nil, j, q.partial})
		}
	}
}

func termsOf(vars []pddl.Variable) []pddl.Term {
	terms := make([]pddl.Term, len(vars))
	for i, v := range vars {
		terms[i] = pddl.VariableTerm(v.Slot)
	}
	return terms
}
