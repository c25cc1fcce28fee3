// Package divisor finds the unit in which some whole numbers, such as costs, are smallest.
package divisor

// Common returns the greatest common divisor of two numbers that are not negative. That of 0 and b is b.
func Common[T ~int64](a, b T) T {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
