package potentials

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
)

// constraints says what makes weights consistent and goal-aware. Values go by their indexes.
type constraints struct {
	// inGoal has the values that a goal state may have. Their weights must not be positive.
	inGoal  bitset.Set
	changes []change
	rows    []row
	// maxWeight bounds the size of a weight.
	maxWeight int64
}

// change is what an effect does to a variable. Its drop is the greatest weight
// of a value before, less that of the value after.
type change struct {
	before []int32
	after  int32
}

// row stands for the operators that make the same changes. Their drops must sum to at most the least of their costs.
type row struct {
	changes []int32
	cost    pddl.Cost
}

// constrain leaves out derived conditions and side constraints, which only makes for more transitions.
func constrain(ctx context.Context, t *finite.Task) *constraints {
	c := &constraints{inGoal: bitset.New(t.Values()), maxWeight: maxSum / int64(len(t.Variables)+1)}
	excluded := bitset.New(t.Values())
	t.Excluded(excluded, t.Goal)
	for i := range int32(t.Values()) {
		if !excluded.Has(i) {
			c.inGoal.Add(i)
		}
	}
	changes, rows := numbering{}, numbering{}
	for i := 0; i < len(t.Operators) && ctx.Err() == nil; i++ {
		op := &t.Operators[i]
		work.Of(ctx).Spend(work.Units(300 + len(op.Pre)*(30+len(excluded)) + 150*(len(op.Effects)+len(op.Conditional))))
		r := row{cost: op.Cost}
		for _, made := range changesOf(t, op, excluded) {
			number, isNew := changes.of(append(made.before, made.after))
			if isNew {
				c.changes = append(c.changes, made)
			}
			r.changes = append(r.changes, number)
		}
		slices.Sort(r.changes)
		r.changes = slices.Compact(r.changes)
		number, isNew := rows.of(r.changes)
		if isNew {
			c.rows = append(c.rows, r)
		}
		c.rows[number].cost = min(c.rows[number].cost, r.cost)
	}
	return c
}

func changesOf(t *finite.Task, op *finite.Operator, excluded bitset.Set) (changes []change) {
	t.Excluded(excluded, op.Pre)
	for _, e := range op.Effects {
		made := change{after: t.Index(e)}
		for value := range int32(t.Variables[e.Var].Size()) {
			if i := t.Index(finite.Assignment{Var: e.Var, Value: value}); !excluded.Has(i) {
				made.before = append(made.before, i)
			}
		}
		if len(made.before) == 0 {
			return nil // no plan has the operator
		}
		changes = append(changes, made)
	}
	// A conditional effect may not fire, which is as if its value had held before.
	for _, e := range op.Conditional {
		first := t.Index(finite.Assignment{Var: e.Then.Var})
		changes = append(changes, change{[]int32{first, first + 1}, t.Index(e.Then)})
	}
	return changes
}

// numbering gives equal lists one number.
type numbering map[string]int32

func (n numbering) of(list []int32) (_ int32, isNew bool) {
	key := make([]byte, 0, 4*len(list))
	for _, i := range list {
		key = binary.LittleEndian.AppendUint32(key, uint32(i))
	}
	number, known := n[string(key)]
	if !known {
		number = int32(len(n))
		n[string(key)] = number
	}
	return number, !known
}

func (c *change) drop(weights []int64) int64 {
	highest := weights[c.before[0]]
	for _, i := range c.before[1:] {
		highest = max(highest, weights[i])
	}
	return highest - weights[c.after]
}

func (c *constraints) drop(r *row, weights []int64) (sum int64) {
	for _, i := range r.changes {
		sum += c.changes[i].drop(weights)
	}
	return sum
}
