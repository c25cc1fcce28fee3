package rows

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// grain is what the weights of an invariant are multiplied by, in the hope that they are then whole.
const grain = 2520

// stock is how far a whole fluent is from one end of its range: its term, whose factor is 1 or −1, less the floor. It is never negative.
type stock struct {
	numeric.Term
	floor, initial float64
}

func stocksOf(table *change.Table, f grounding.Fluent) (stocks []stock) {
	for _, sign := range []float64{1, -1} {
		floor := exact(change.Times(sign, table.Ranges[f]).Least)
		if initial := exact(sign*exact(table.Task.Fluents[f].Init) - floor); table.Task.Fluents[f].Whole && !math.IsNaN(initial) {
			stocks = append(stocks, stock{numeric.Term{Factor: sign, Fluent: f}, floor, initial})
		}
	}
	return stocks
}

// NarrowRanges bounds the fluents whose range has only one end. If no action raises a weighted sum of stocks and facts,
// such as the load of a lorry and the room left in it, then no part of that is ever more than the whole was at the start.
// These are the place invariants of a Petri net. A linear program finds the weights, and they are checked in whole numbers.
func NarrowRanges(ctx context.Context, solver mip.Keeper, table *change.Table) error {
	task, start := table.Task, table.Task.Start()
	var stocks []stock
	var initial []int64 // of the stocks, and then of the facts
	var open []int32
	for f := range table.Ranges {
		own := stocksOf(table, grounding.Fluent(f))
		if len(own) == 1 && changesByPlace(table, grounding.Fluent(f)) {
			open = append(open, int32(len(stocks)))
		}
		for _, s := range own {
			stocks, initial = append(stocks, s), append(initial, int64(s.initial))
		}
	}
	if len(open) == 0 {
		return nil
	}
	for f := range task.Logic.Facts {
		initial = append(initial, 0)
		if start.Holds(grounding.Fact(f).True()) {
			initial[len(initial)-1] = 1
		}
	}
	rows := conservation(ctx, table, stocks)
	return solver.Keep(func(lp mip.Linear) error {
		program := linear.New(lp, initial, mip.NoLimit)
		for _, row := range rows {
			program.Require(row)
		}
		for _, i := range open {
			program.Assume(ctx, []*linear.Row{linear.AtLeast([]int32{i}, 1)})
			weights, err := program.Solve(ctx, mip.NoLimit)
			if err != nil || ctx.Err() != nil {
				return err
			}
			if s, most := stocks[i], capacity(weights.Values, i, initial, rows); !math.IsNaN(exact(s.floor + most)) {
				table.Ranges[s.Fluent] = change.Times(s.Factor, numeric.Interval{Least: s.floor, Most: s.floor + most})
			}
		}
		return nil
	})
}

// changesByPlace reports whether an action that changes a fluent needs some fact. Only then is its range of use, as that of a cargo.
func changesByPlace(table *change.Table, f grounding.Fluent) bool {
	for _, a := range table.Changers[f] {
		for _, l := range table.Task.Actions[a].Pre {
			if table.Task.Comparison(l.Fact()) == nil {
				return true
			}
		}
	}
	return false
}

// conservation returns rows on the weights, which say that no action raises the weighted sum.
func conservation(ctx context.Context, table *change.Table, stocks []stock) (rows []*linear.Row) {
	gains := make([]sum, len(table.Task.Actions))
	var unbounded sum
	for i, s := range stocks {
		for _, a := range table.Changers[s.Fluent] {
			if most := table.Shift(a, []numeric.Term{s.Term}).Most; math.Abs(most) <= linear.MaxCoef {
				gains[a] = append(gains[a], term{int32(i), most})
			} else if most > 0 {
				unbounded = append(unbounded, term{int32(i), 1})
			}
		}
	}
	for a := range gains {
		eachMaking(table.Task, a, func(l grounding.Literal, by float64) {
			if l.Positive() {
				gains[a] = append(gains[a], term{int32(len(stocks)) + int32(l.Fact()), by})
			}
		})
	}
	for _, gain := range append(gains, unbounded) {
		if row := gain.atMost(0); row != nil {
			rows = append(rows, row)
		}
		work.Of(ctx).Spend(work.Units(300 + 200*len(gain)))
	}
	return rows
}

// capacity returns the most that some weights allow a stock to be, or NaN if they break a row or are nil.
func capacity(weights []float64, stock int32, initial []int64, rows []*linear.Row) float64 {
	if weights == nil {
		return math.NaN()
	}
	whole, size, total := make([]float64, len(weights)), 0.0, 0.0
	for i, w := range weights {
		whole[i] = math.Round(w * grain)
		size, total = size+whole[i], exact(total+whole[i]*float64(initial[i]))
	}
	if math.IsNaN(exact(size*linear.MaxCoef)+total) || whole[stock] == 0 {
		return math.NaN()
	}
	for _, row := range rows {
		if row.Shortfall(whole) > 0 {
			return math.NaN()
		}
	}
	return float64(int64(total) / int64(whole[stock]))
}
