package rows

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/mincut"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// cargo is a stock that a variable of the relaxed task carries between its values, as a lorry carries a load between places.
// No more of it is used up in a set of places than is there at the start, made there, or brought in.
// These are the capacity cuts of vehicle routing, for a flow of one commodity (Gavish and Graves 1978).
type cargo struct {
	stock
	carrier int32
}

// cargoCuts looks at each bounded fluent that a count changes, with each variable on which its action has a precondition.
func (m *Model) cargoCuts(counts linear.Point) (rows []*linear.Row) {
	type pair struct {
		fluent  grounding.Fluent
		carrier int32
	}
	seen := map[pair]bool{}
	for _, count := range counts.Support {
		for _, changed := range m.table.Changes[m.Actions[count]] {
			f, v := changed.Fluent, m.table.Ranges[changed.Fluent]
			for _, p := range m.relaxed.Operators[count].Pre {
				if m.ctx.Err() != nil || seen[pair{f, p.Var}] || !m.task.Fluents[f].Whole || math.IsNaN(exact(v.Most-v.Least)) {
					continue
				}
				seen[pair{f, p.Var}] = true
				for _, s := range stocksOf(m.table, f) {
					if row := m.cargoCut(cargo{s, p.Var}, counts); row != nil {
						rows = append(rows, row)
					}
				}
			}
		}
	}
	return rows
}

// passage is what the uses of an action do to a cargo. Its places are −1 where they are not known.
type passage struct {
	from, to int32
	made     sum     // in all uses
	gain     float64 // the most that one use makes, or 0
	// One use takes at least taken away from its first place, and brings at most brought to its second.
	taken, brought float64
}

func (m *Model) passage(c cargo, count int32) (p passage, matters bool) {
	op := &m.relaxed.Operators[count]
	p.from, p.to = finite.ValueIn(op.Pre, c.carrier), finite.ValueIn(op.Effects, c.carrier)
	made := find(m.changes[c.Fluent], count)
	if p.to < 0 && made == nil {
		return p, false
	}
	if p.to < 0 {
		p.to = p.from
	}
	shift := m.table.Shift(op.Action, []numeric.Term{c.Term})
	before, all := change.Times(c.Factor, m.table.Before(op.Action, c.Fluent)), change.Times(c.Factor, m.table.Ranges[c.Fluent])
	p.made, p.gain = sum{}.plus(c.Factor, made), max(shift.Most, 0)
	p.taken, p.brought = before.Least-c.floor, min(before.Most+shift.Most, all.Most)-c.floor
	return p, true
}

// cargoCut finds the places that lack most, by a minimum cut, and returns their row if the counts break it.
func (m *Model) cargoCut(c cargo, counts linear.Point) *linear.Row {
	n, supply, demand := &m.network, make([]float64, m.relaxed.Variables[c.carrier].Size()), 0.0
	n.Reset(len(supply))
	supply[m.relaxed.Init[c.carrier]] = c.initial
	for _, count := range counts.Support {
		p, matters := m.passage(c, count)
		switch times := counts.Values[count]; {
		case !matters:
		case p.to < 0:
			demand -= p.gain * times
		case p.from < 0:
			supply[p.to] += p.brought * times
		default:
			least := p.taken*times + p.made.value(counts.Values)
			supply[p.from] -= p.taken * times
			supply[p.to] += least
			n.AddArc(mincut.First+p.from, mincut.First+p.to, max(p.brought*times-least, 0))
		}
	}
	for place, amount := range supply {
		if amount > 0 {
			n.AddArc(mincut.Source, mincut.First+int32(place), amount)
		} else if amount < 0 {
			n.AddArc(mincut.First+int32(place), mincut.Sink, -amount)
			demand -= amount
		}
	}
	m.meter.Spend(work.Units(300 + 20*len(supply) + 60*len(counts.Support)))
	if !(demand > linear.MinShortfall) || n.MaxFlow(mincut.Sink, demand) > demand-linear.MinShortfall {
		return nil
	}
	row := m.cargoRow(c, func(place int32) bool { return place >= 0 && n.BehindCut(mincut.First+place) })
	if row == nil || row.Shortfall(counts.Values) < linear.MinShortfall {
		return nil
	}
	return row
}

func (m *Model) cargoRow(c cargo, inside func(place int32) bool) *linear.Row {
	var s sum
	for count := range int32(len(m.Actions)) {
		switch p, matters := m.passage(c, count); {
		case !matters:
		case p.to < 0:
			s = append(s, term{count, p.gain})
		case inside(p.from) && inside(p.to):
			s = append(s, p.made...)
		case inside(p.to):
			s = append(s, term{count, p.brought})
		case inside(p.from):
			s = append(s, term{count, -p.taken})
		}
	}
	m.meter.Spend(work.Units(30*len(m.Actions) + 250*len(s)))
	if inside(m.relaxed.Init[c.carrier]) {
		return s.atLeast(-c.initial)
	}
	return s.atLeast(0)
}
