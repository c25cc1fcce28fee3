package linear

import "slices"

// MaxCoef is the greatest size of a coefficient.
const MaxCoef = 1_000_000

// Row says that a sum of variables, with whole coefficients, is at least some number.
// It must not change once a [Program] has seen it.
type Row struct {
	Vars  []int32 // ascending
	Coefs []int32
	Least int64
}

// AtLeast returns the row: Σ vars ≥ least.
func AtLeast(vars []int32, least int64) *Row {
	return &Row{vars, slices.Repeat([]int32{1}, len(vars)), least}
}

// Add appends a term, unless its coefficient is 0.
func (r *Row) Add(variable, coef int32) {
	if coef != 0 {
		r.Vars, r.Coefs = append(r.Vars, variable), append(r.Coefs, coef)
	}
}

// Not returns the row that holds for just those whole values that break r.
func (r *Row) Not() *Row {
	not := &Row{r.Vars, make([]int32, len(r.Coefs)), 1 - r.Least}
	for i, c := range r.Coefs {
		not.Coefs[i] = -c
	}
	return not
}

// Shortfall returns by how much values miss the row. It is not positive if they meet it.
func (r *Row) Shortfall(values []float64) float64 {
	missing := float64(r.Least)
	for i, v := range r.Vars {
		missing -= float64(r.Coefs[i]) * values[v]
	}
	return missing
}

func (r *Row) largestCoef() (size int32) {
	for _, c := range r.Coefs {
		size = max(size, c, -c)
	}
	return size
}

// digest tells rows apart. A collision only loses a cut.
func (r *Row) digest() uint64 {
	h := uint64(r.Least)
	for i, v := range r.Vars {
		h = (h ^ uint64(v)<<32 ^ uint64(uint32(r.Coefs[i]))) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}
