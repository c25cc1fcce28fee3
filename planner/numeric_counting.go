package planner

import "github.com/ipplan/ipplan/internal/portfolio"

// counters rest on the action-counting program.
func (r *numericRun) counters() []portfolio.Row { return nil }
