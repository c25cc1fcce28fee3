// Package rational adds to math/big what exact numbers need here. No function changes its arguments.
package rational

import (
	"math"
	"math/big"
	"strconv"

	"github.com/ipplan/ipplan/internal/support/divisor"
)

// Int returns a whole number.
func Int(n int64) *big.Rat {
	r := new(big.Rat)
	r.Num().SetInt64(n) // this leaves the denominator of 1 unallocated
	return r
}

// small returns two numbers as int64s, if both are whole and their product fits. Nearly all are, and math/big is slow on them.
func small(a, b *big.Rat) (x, y int64, fit bool) {
	if !a.IsInt() || !b.IsInt() || a.Num().BitLen() > 31 || b.Num().BitLen() > 31 {
		return 0, 0, false
	}
	return a.Num().Int64(), b.Num().Int64(), true
}

// IsOne reports whether r is 1.
func IsOne(r *big.Rat) bool { return r.IsInt() && r.Sign() > 0 && r.Num().BitLen() == 1 }

// Add returns a + b.
func Add(a, b *big.Rat) *big.Rat {
	if x, y, fit := small(a, b); fit {
		return Int(x + y)
	}
	return new(big.Rat).Add(a, b)
}

// Sub returns a − b.
func Sub(a, b *big.Rat) *big.Rat {
	if x, y, fit := small(a, b); fit {
		return Int(x - y)
	}
	return new(big.Rat).Sub(a, b)
}

// Mul returns a × b.
func Mul(a, b *big.Rat) *big.Rat {
	if x, y, fit := small(a, b); fit {
		return Int(x * y)
	}
	return new(big.Rat).Mul(a, b)
}

// Quo returns a / b, where b is not 0.
func Quo(a, b *big.Rat) *big.Rat {
	if x, y, fit := small(a, b); fit && x%y == 0 {
		return Int(x / y)
	}
	return new(big.Rat).Quo(a, b)
}

// Floor returns the greatest whole number that is at most r.
func Floor(r *big.Rat) *big.Rat {
	if r.IsInt() {
		return r
	}
	return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom()))
}

// Ceil returns the least whole number that is at least r.
func Ceil(r *big.Rat) *big.Rat {
	if r.IsInt() {
		return r
	}
	return Add(Floor(r), Int(1))
}

// Common returns the greatest number of which both are whole multiples. It is 0 only if both are.
func Common(a, b *big.Rat) *big.Rat {
	if x, y, fit := small(a, b); fit {
		return Int(divisor.Common(max(x, -x), max(y, -y)))
	}
	denominator := new(big.Int).GCD(nil, nil, a.Denom(), b.Denom())
	denominator.Mul(denominator.Quo(a.Denom(), denominator), b.Denom())
	return new(big.Rat).SetFrac(new(big.Int).GCD(nil, nil, a.Num(), b.Num()), denominator)
}

// Float returns the float64 nearest to r.
func Float(r *big.Rat) float64 {
	if r.IsInt() && r.Num().BitLen() <= 53 {
		return float64(r.Num().Int64())
	}
	f, _ := r.Float64()
	return f
}

// Bits returns the length of the longer of numerator and denominator.
func Bits(r *big.Rat) int { return max(r.Num().BitLen(), r.Denom().BitLen()) }

// Text returns r as a decimal if that is exact, and as a fraction such as 1/3 if not.
func Text(r *big.Rat) string {
	if r.IsInt() {
		return r.Num().String()
	}
	if places, exact := r.FloatPrec(); exact {
		return r.FloatString(places)
	}
	return r.String()
}

// Decimal is like [Text], but rounds a fraction to the nearest float64, so that any reader of numbers takes it.
// One that is too large for that is rounded to a whole number.
func Decimal(r *big.Rat) string {
	if _, exact := r.FloatPrec(); exact {
		return Text(r)
	}
	if math.IsInf(Float(r), 0) {
		return r.FloatString(0)
	}
	return strconv.FormatFloat(Float(r), 'f', -1, 64)
}
