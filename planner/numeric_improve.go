package planner

import "github.com/ipplan/ipplan/internal/portfolio"

// improvers look for a better plan than the best.
func (r *numericRun) improvers() []portfolio.Row { return nil }
