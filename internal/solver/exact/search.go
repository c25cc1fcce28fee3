package exact

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/mip"
)

const (
	// maxPasses bounds the solves. Where more solutions than that tie in their leading digits, very many do.
	maxPasses = 8
	// checkingWork is what clause learning gets before the solver. It settles small models.
	checkingWork = 1_000_000
)

// search is one call of Minimize.
type search struct {
	solver  mip.Solver
	model   *mip.Model // the caller's
	program *program   // admits every solution that costs less than below
	options Options

	// below is the caller's limit, and then the cost of the best solution.
	below int64
	best  Result
	// seen is the cost of a solution that the solver has not been told of.
	seen int64
	// overruled is set once the solver's word has contradicted that solution.
	overruled bool
}

func (s *search) closed() bool { return s.best.Bound >= s.below }

// run gives clause learning that much work for its short look, and then the solver its turn.
func (s *search) run(ctx context.Context, look int64) error {
	if s.closed() {
		return nil
	}
	if s.options.Relax {
		_, err := s.pass(ctx)
		return err
	}
	witness := cdcl.Minimize(ctx, s.model, s.below, look).Values
	if witness != nil {
		s.seen = mip.WholeCost(s.model, witness)
	}
	finished, err := s.passes(ctx)
	if s.options.SolverOnly {
		return err
	}
	if witness != nil {
		s.offer(witness, Learning)
	}
	if unlimited := s.options.NodeLimit == 0 && s.options.TimeLimit == 0 && !s.options.FirstSolution; unlimited && (finished || err != nil) {
		s.learn(ctx)
	}
	if s.closed() {
		return nil
	}
	return err
}

// passes lets the solver do what it can, and reports whether no limit stopped it.
func (s *search) passes(ctx context.Context) (finished bool, _ error) {
	for range maxPasses {
		result, err := s.pass(ctx)
		switch {
		case err != nil || result.Status == mip.Stopped:
			return false, err
		case s.closed() || s.overruled || s.options.FirstSolution:
			return true, nil
		}
		cut := s.program.cutOff(result.Values, s.below)
		if !cut {
			break
		}
	}
	return true, nil
}

// pass solves the program in small numbers, and keeps what that finds and proves.
func (s *search) pass(ctx context.Context) (mip.Result, error) {
	model, unit := s.program.rounded(s.below)
	o := s.options.Options
	o.AbsoluteGap = closingGap
	o.OnSolution = func(values []float64) { s.offer(values, Solver) }
	o.OnBound = func(bound float64) { s.hear(proven(bound, unit)) }
	if len(o.Start) != model.NumVars() {
		o.Start = nil
	}
	result, err := s.solver.Solve(ctx, model, o)
	if result.Values != nil {
		s.offer(result.Values, Solver)
	}
	if err == nil && result.Status == mip.Infeasible {
		s.hear(s.below)
	} else if err == nil {
		s.hear(proven(result.Bound, unit))
	}
	return result, err
}

// hear keeps a bound of the solver's, unless it is known to be false.
func (s *search) hear(bound int64) {
	s.overruled = s.overruled || min(bound, s.below) > s.seen
	if !s.overruled {
		s.raise(bound, Solver)
	}
}

// learn asks for ever cheaper solutions of the caller's model, until there is none.
func (s *search) learn(ctx context.Context) {
	for !s.closed() {
		learner := cdcl.NewBelow(s.model, s.below)
		if learner == nil {
			return
		}
		result := learner.Solve(ctx, math.MaxInt64/2)
		if result.Status == mip.Infeasible {
			s.raise(s.below, Learning)
		}
		if result.Values == nil || mip.WholeCost(s.model, result.Values) == mip.NoLimit {
			return
		}
		s.offer(result.Values, Learning)
	}
}

// offer keeps a solution if it is one in exact numbers too, and the cheapest so far.
func (s *search) offer(values []float64, by Method) {
	if s.options.Relax {
		return
	}
	values = values[:s.model.NumVars()]
	cost := mip.WholeCost(s.model, values)
	if cost >= s.below || !s.program.admits(values) {
		return
	}
	s.below, s.best.Cost, s.best.Values, s.best.FoundBy = cost, cost, values, by
	if s.options.OnSolution != nil {
		s.options.OnSolution(slices.Clone(values), by)
	}
}

// raise keeps a bound on the solutions below the limit. The others cost at least the limit.
func (s *search) raise(bound int64, by Method) {
	bound = min(bound, s.below)
	if bound <= s.best.Bound {
		return
	}
	s.best.Bound, s.best.ProvenBy = bound, by
	if s.options.OnBound != nil {
		s.options.OnBound(bound, by)
	}
}

// proven returns the cost that a solver's bound, in some unit, proves. It stays
// below the limit that admits all, since to reach that would say that there is no solution.
func proven(bound float64, unit int64) int64 {
	if !(bound > 0) {
		return 0
	}
	units := int64(math.Ceil(min(bound, maxObjective) - tolerance))
	if units > (mip.NoLimit-1)/unit {
		return mip.NoLimit - 1
	}
	return units * unit
}
