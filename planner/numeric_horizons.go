package planner

import "github.com/ipplan/ipplan/internal/portfolio"

// horizonWorkers rest on the flow model.
func (r *numericRun) horizonWorkers() []portfolio.Row { return nil }
