package mip

import "math"

// NoLimit is the limit on cost that admits every solution.
const NoLimit = math.MaxInt64

// WholeCost returns the objective of a solution as an exact integer, or NoLimit
// if it is greater. Costs must be whole and not negative, and so must the values
// of the variables that have one.
func WholeCost(m *Model, values []float64) int64 {
	var total int64
	for v, c := range m.Cost {
		cost, count := int64(c), int64(math.Round(values[v]))
		if cost == 0 || count == 0 {
			continue
		}
		if count > (NoLimit-total)/cost {
			return NoLimit
		}
		total += cost * count
	}
	return total
}
