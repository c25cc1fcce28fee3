package planner

import "github.com/ipplan/ipplan/internal/portfolio"

// seekers look for a first plan.
func (r *numericRun) seekers() []portfolio.Row { return nil }
