package flow

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/mincut"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// Merges returns rows of regions that the count breaks. It looks at each pair of a load, which an operator of the
// count changes, and a carrier, on which that operator has a precondition: a parcel and a lorry, say.
func (f *Finder) Merges(count linear.Point) (rows []*linear.Row) {
	t := f.task
	f.counts = count.Values
	changers := csr.Build(len(t.Variables), func(add func(key, item int32)) {
		for _, o := range count.Support {
			for _, e := range t.Operators[o].Effects {
				add(e.Var, o)
			}
		}
	})
	for load := range int32(len(t.Variables)) {
		var carriers []int32
		for _, o := range changers.Of(load) {
			for _, p := range t.Operators[o].Pre {
				if p.Var != load && !f.uncertain[p.Var] && !f.uncertain[load] && !slices.Contains(carriers, p.Var) {
					carriers = append(carriers, p.Var)
				}
			}
		}
		for _, carrier := range carriers {
			if f.ctx.Err() != nil {
				return nil
			}
			operators := slices.Concat(changers.Of(load), changers.Of(carrier))
			slices.Sort(operators)
			operators = slices.Compact(operators)
			for _, layer := range f.layers(load, carrier, changers.Of(load)) {
				if places, short := f.shortestPlaces(layer, carrier, operators); short {
					if row := f.rowOf(region{layer, places}); row.Shortfall(f.counts) > linear.MinShortfall {
						rows = append(rows, row)
					}
				}
			}
		}
	}
	return rows
}

// layers proposes subsets of the load's values. For each place of the carrier, they are each value
// of which the count uses more there than it makes, all such values, and all but those of which it makes more.
func (f *Finder) layers(load, carrier int32, changers []int32) (layers []subset) {
	type cell struct{ place, value int32 }
	var cells []cell
	deficit := map[cell]float64{}
	note := func(c cell, amount float64) {
		if c.place < 0 || c.value < 0 {
			return
		}
		if _, seen := deficit[c]; !seen {
			cells = append(cells, c)
		}
		deficit[c] += amount
	}
	for _, o := range changers {
		op := &f.task.Operators[o]
		before, after := finite.ValueIn(op.Pre, carrier), finite.ValueIn(op.Effects, carrier)
		if after < 0 {
			after = before
		}
		note(cell{before, finite.ValueIn(op.Pre, load)}, f.counts[o])
		note(cell{after, finite.ValueIn(op.Effects, load)}, -f.counts[o])
	}
	note(cell{f.task.Init[carrier], f.task.Init[load]}, -1)
	note(cell{finite.ValueIn(f.task.Goal, carrier), finite.ValueIn(f.task.Goal, load)}, 1)
	slices.SortStableFunc(cells, func(a, b cell) int { return cmp.Compare(a.place, b.place) })

	size := f.task.Variables[load].Size()
	propose := func(has []bool) {
		if !slices.ContainsFunc(layers, func(s subset) bool { return slices.Equal(s.has, has) }) {
			layers = append(layers, subset{load, has})
		}
	}
	for first, end := 0, 0; first < len(cells); first = end {
		lacking, notSpare := make([]bool, size), slices.Repeat([]bool{true}, size)
		for ; end < len(cells) && cells[end].place == cells[first].place; end++ {
			c := cells[end]
			lacking[c.value], notSpare[c.value] = deficit[c] > linear.MinShortfall, deficit[c] > -linear.MinShortfall
			if lacking[c.value] {
				alone := make([]bool, size)
				alone[c.value] = true
				propose(alone)
			}
		}
		if slices.Contains(lacking, true) {
			propose(lacking)
			propose(notSpare)
		}
	}
	f.meter.Spend(work.Units(300 + 150*len(changers) + 150*len(cells)))
	return layers
}

// shortestPlaces finds the subset of the carrier's values whose region with a layer lacks most, by a minimum cut.
func (f *Finder) shortestPlaces(layer subset, carrier int32, operators []int32) (_ subset, short bool) {
	n, size := &f.network, f.task.Variables[carrier].Size()
	n.Reset(size)
	supply := make([]float64, size)
	for _, o := range operators {
		op, count := &f.task.Operators[o], f.counts[o]
		way := f.passageOf(op, layer)
		from, to := finite.ValueIn(op.Pre, carrier), finite.ValueIn(op.Effects, carrier)
		if to < 0 {
			to = from
		}
		switch {
		case to < 0 && way.enter: // it may enter at any place
			anywhere := n.AddNode()
			n.AddArc(mincut.Source, anywhere, count)
			for place := range int32(size) {
				if f.allows(op, finite.Assignment{Var: carrier, Value: place}) {
					n.AddArc(anywhere, mincut.First+place, mincut.Unlimited)
				}
			}
		case to < 0:
		case way.enter, way.stayIn && from < 0:
			supply[to] += count
		case way.stayIn:
			if way.stayOut {
				n.AddArc(mincut.First+from, mincut.First+to, count)
			} else {
				supply[to] += count
				supply[from] -= count
			}
		case way.leave && !way.stayOut && from >= 0:
			supply[from] -= count
		}
	}
	if f.startsIn(layer) {
		supply[f.task.Init[carrier]]++
	}
	if end := finite.ValueIn(f.task.Goal, carrier); end >= 0 && f.endsIn(layer) {
		supply[end]--
	}
	demand := 0.0
	for place, amount := range supply {
		if amount > 0 {
			n.AddArc(mincut.Source, mincut.First+int32(place), amount)
		} else if amount < 0 {
			n.AddArc(mincut.First+int32(place), mincut.Sink, -amount)
			demand -= amount
		}
	}
	f.meter.Spend(work.Units(200 + 20*size + 90*len(operators)))
	if demand < linear.MinShortfall || n.MaxFlow(mincut.Sink, demand) > demand-linear.MinShortfall {
		return subset{}, false
	}
	places := subset{carrier, make([]bool, size)}
	for place := range places.has {
		places.has[place] = n.BehindCut(mincut.First + int32(place))
	}
	return places, true
}
