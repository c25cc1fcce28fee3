package planner

import "github.com/ipplan/ipplan/internal/portfolio"

// provers bound cost and steps by search.
func (r *numericRun) provers() []portfolio.Row { return nil }
