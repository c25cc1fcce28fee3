package highs

import (
	"fmt"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// SolveFile has HiGHS itself read an LP or MPS file, and solves it to the end.
// The result has a status and an objective, but no values.
func (l *Library) SolveFile(path string) (result mip.Result, err error) {
	c := &l.c
	err = c.withInstance(func(h instance) error {
		c.setBool(h, "output_flag", 0)
		c.setInt(h, "threads", 1)
		c.setDouble(h, "mip_rel_gap", 0)
		if c.readModel(h, path) == callFailed || c.run(h) == callFailed {
			return fmt.Errorf("HiGHS cannot read or solve %s", path)
		}
		switch status := c.modelStatus(h); status {
		case modelOptimal:
			result.Status = mip.Optimal
			c.doubleInfo(h, "objective_function_value", &result.Objective)
		case modelInfeasible:
			result.Status = mip.Infeasible
		default:
			return fmt.Errorf("HiGHS ended on %s with the model status %d", path, status)
		}
		return nil
	})
	return result, err
}
