package subgoals

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

const none = -1

// operator is a rule, or what an action does under one condition. Operator a is what action a always does.
type operator struct {
	action       int32 // none for a rule
	pre, effects []grounding.Literal
	updates      []numeric.Update
	helps        []influence // on the comparisons that it may bring nearer
	draws        []influence // on stocks, for better or worse
}

// influence is how much an operator adds to a condition's sum.
type influence struct {
	operator, condition int32
	by                  float64 // NaN if that depends on the state
}

func (i influence) varies() bool { return math.IsNaN(i.by) }

// relaxation is the task as a graph of operators and conditions.
type relaxation struct {
	task      *numeric.Task
	operators []operator
	// conditions has an entry for each literal, which is empty unless it is a wanted comparison, and then the stocks.
	conditions []condition
	literals   int32
	wanted     []grounding.Literal // by the goal or an operator
	isGoal     bitset.Set          // of literals
	users      csr.Lists           // the operators that want each literal
	changers   csr.Lists           // the operators that update each fluent
	helpers    [][]influence       // for each condition, or literal that is an effect
	size       int                 // in influences
}

func relax(t *numeric.Task) *relaxation {
	r := &relaxation{task: t, literals: int32(2 * len(t.Logic.Facts))}
	r.addOperators()
	r.users = csr.Build(int(r.literals), func(add func(key, item int32)) {
		for o := range r.operators {
			for _, l := range r.operators[o].pre {
				add(int32(l), int32(o))
			}
		}
	})
	r.changers = csr.Build(len(t.Fluents), func(add func(key, item int32)) {
		for o := range r.operators {
			for _, u := range r.operators[o].updates {
				add(int32(u.Fluent), int32(o))
			}
		}
	})
	r.findWanted()
	r.addStocks()
	r.addInfluences()
	return r
}

func (r *relaxation) addOperators() {
	for a, action := range r.task.Actions {
		r.operators = append(r.operators, operator{action: int32(a), pre: action.Pre, effects: slices.Clone(action.Effects)})
	}
	for a, action := range r.task.Actions {
		first := len(r.operators)
		under := func(when []grounding.Literal) *operator {
			if len(when) == 0 {
				return &r.operators[a]
			}
			pre := slices.Compact(slices.Sorted(slices.Values(slices.Concat(action.Pre, when))))
			if last := len(r.operators) - 1; last < first || !slices.Equal(r.operators[last].pre, pre) {
				r.operators = append(r.operators, operator{action: int32(a), pre: pre})
			}
			return &r.operators[len(r.operators)-1]
		}
		for _, e := range action.Conditional {
			o := under(e.When)
			o.effects = append(o.effects, e.Then)
		}
		for _, u := range action.Updates {
			o := under(u.When)
			o.updates = append(o.updates, u)
		}
	}
	for _, rule := range r.task.Logic.Rules {
		r.operators = append(r.operators, operator{action: none, pre: rule.Body, effects: []grounding.Literal{rule.Head.True()}})
	}
}

// findWanted lists the literals that matter, and drops the effects that do not.
func (r *relaxation) findWanted() {
	wanted := make([]bool, r.literals)
	r.isGoal = bitset.New(int(r.literals))
	for _, l := range r.task.Logic.Goal {
		r.isGoal.Add(int32(l))
	}
	r.conditions = make([]condition, r.literals)
	for l := range grounding.Literal(r.literals) {
		if wanted[l] = r.isGoal.Has(int32(l)) || len(r.users.Of(int32(l))) > 0; wanted[l] {
			r.wanted, r.conditions[l] = append(r.wanted, l), conditionOf(r.task, l)
		}
	}
	for o := range r.operators {
		r.operators[o].effects = slices.DeleteFunc(r.operators[o].effects, func(l grounding.Literal) bool { return !wanted[l] })
	}
}

func (r *relaxation) addInfluences() {
	r.helpers = make([][]influence, len(r.conditions))
	// The conditions that may gain if a fluent falls, and then those if it rises. A stock is in both lists.
	gainers := csr.Build(2*len(r.task.Fluents), func(add func(key, item int32)) {
		for c, cond := range r.conditions {
			if cond.sum == nil {
				continue
			}
			cond.sum.EachFluent(func(f grounding.Fluent) {
				either := len(cond.sum.Products) > 0 || r.isStock(int32(c))
				for _, sign := range []float64{-1, 1} {
					if either || sign*cond.sign*cond.sum.Factor(f) > 0 {
						add(direction(f, sign), int32(c))
					}
				}
			})
		}
	})
	var touched []int32
	for o := range int32(len(r.operators)) {
		touched = touched[:0]
		for _, u := range r.operators[o].updates {
			for _, sign := range []float64{-1, 1} {
				if !isConstant(&u) || sign*u.By.Constant > 0 {
					touched = append(touched, gainers.Of(direction(u.Fluent, sign))...)
				}
			}
		}
		slices.Sort(touched)
		for _, c := range slices.Compact(touched) {
			r.addInfluence(influence{o, c, r.conditions[c].constantGain(r.operators[o].updates)})
		}
		for _, l := range r.operators[o].effects {
			r.helpers[l] = append(r.helpers[l], influence{o, int32(l), 1})
		}
	}
}

func direction(f grounding.Fluent, sign float64) int32 { return 2*int32(f) + int32(max(sign, 0)) }

func (r *relaxation) addInfluence(i influence) {
	o, helps := &r.operators[i.operator], i.by > 0 || i.varies()
	r.size++
	if helps {
		r.helpers[i.condition] = append(r.helpers[i.condition], i)
	}
	switch stock := r.isStock(i.condition); {
	case stock && i.by != 0:
		o.draws = append(o.draws, i)
	case !stock && helps:
		o.helps = append(o.helps, i)
	}
}
