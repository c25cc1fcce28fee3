package patterns

import (
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

const (
	// A fluent whose range is wider than this follows its updates only within a slack. HiGHS then cannot
	// tell that it is whole, which it would pay for with up to a thousand bounds in each round of cuts.
	wideRange, slack = 200, 1e-4
)

// total is an amount for each repeat, where a condition holds.
func (e *encoder) total(o occurrence, when []grounding.Literal, amount *numeric.Sum) expr {
	if o.most == 1 {
		within := e.Bound(amount, e.ranges, o.Pre, when)
		return e.Switch(e.fires(o, when), e.sum(amount), within.Least, within.Most, "change")
	}
	count := o.count
	if len(when) > 0 {
		count = e.Switch(e.fires(o, when), count, 0, mip.Inf, "times")
	}
	return e.Product(count, e.sum(amount), "change")
}

// update returns the value of each update's fluent after it.
func (e *encoder) update(o occurrence) []expr {
	after := make([]expr, len(o.Updates))
	for i := range o.Updates {
		u := &o.Updates[i]
		value, within := e.values[u.Fluent], e.ranges[u.Fluent]
		if i > 0 && o.Updates[i-1].Fluent == u.Fluent {
			value = after[i-1]
		}
		if i+1 < len(o.Updates) && o.Updates[i+1].Fluent == u.Fluent {
			within = numeric.Everything()
		}
		var change expr
		if u.Kind == grounding.Assign {
			within = within.Within(e.interval(value).Hull(e.interval(e.sum(&u.By))))
			change = e.Switch(e.fires(o, u.When), e.sum(&u.By).Minus(value), -mip.Inf, mip.Inf, "change")
		} else {
			change = e.total(o, u.When, &u.By)
		}
		if after[i] = value.Plus(change).Merged(); len(change.Terms) > 0 && len(after[i].Terms) > 0 {
			after[i] = e.name(after[i], within)
		}
	}
	return after
}

// name gives a value a variable, whose bounds spare many conditions their rows.
func (e *encoder) name(value expr, within numeric.Interval) expr {
	within = within.Within(e.interval(value))
	named := e.Number(within.Least, max(within.Least, within.Most), "value")
	if within.Most-within.Least > wideRange {
		e.Between(-slack, named.Minus(value), slack, "update")
	} else {
		e.Equal(named, value, "update")
	}
	return named
}

func (e *encoder) interval(x expr) numeric.Interval {
	least, most := e.Range(x)
	return numeric.Interval{Least: least, Most: most}
}

func (e *encoder) sum(s *numeric.Sum) expr {
	parts := []expr{modeling.Constant(s.Constant)}
	for _, term := range s.Terms {
		parts = append(parts, e.values[term.Fluent].Times(term.Factor))
	}
	return modeling.Sum(parts...)
}
