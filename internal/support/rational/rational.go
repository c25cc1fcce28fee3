// Package rational adds to math/big what exact numbers need here. No function changes its arguments.
package rational

import (
	"math/big"
	"strconv"
)

// Int returns a whole number.
func Int(n int64) *big.Rat { return new(big.Rat).SetInt64(n) }

// Add returns a + b.
func Add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }

// Sub returns a − b.
func Sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

// Mul returns a × b.
func Mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

// Quo returns a / b, where b is not 0.
func Quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

// Floor returns the greatest whole number that is at most r.
func Floor(r *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())) }

// Ceil returns the least whole number that is at least r.
func Ceil(r *big.Rat) *big.Rat {
	if r.IsInt() {
		return r
	}
	return Add(Floor(r), Int(1))
}

// Common returns the greatest number of which both are whole multiples. It is 0 only if both are.
func Common(a, b *big.Rat) *big.Rat {
	denominator := new(big.Int).GCD(nil, nil, a.Denom(), b.Denom())
	denominator.Mul(denominator.Quo(a.Denom(), denominator), b.Denom())
	return new(big.Rat).SetFrac(new(big.Int).GCD(nil, nil, a.Num(), b.Num()), denominator)
}

// Float returns the float64 nearest to r.
func Float(r *big.Rat) float64 {
	f, _ := r.Float64()
	return f
}

// Bits returns the length of the longer of numerator and denominator.
func Bits(r *big.Rat) int { return max(r.Num().BitLen(), r.Denom().BitLen()) }

// Text returns r as a decimal if that is exact, and as a fraction such as 1/3 if not.
func Text(r *big.Rat) string {
	if places, exact := r.FloatPrec(); exact {
		return r.FloatString(places)
	}
	return r.String()
}

// Decimal is like [Text], but rounds a fraction to the nearest float64, so that any reader of numbers takes it.
func Decimal(r *big.Rat) string {
	if _, exact := r.FloatPrec(); exact {
		return Text(r)
	}
	return strconv.FormatFloat(Float(r), 'f', -1, 64)
}
