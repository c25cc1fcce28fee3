package pddl

import (
	"math/big"
	"strconv"
	"strings"
)

// decimal is an exact number: digits × 10^exponent. Equal numbers are equal structs.
type decimal struct {
	negative bool
	digits   string // no zero at either end; empty for zero
	exponent int
}

// parseDecimal reads numbers such as 12, -3, 0.50, .5 and 1e3.
func parseDecimal(word string) (decimal, bool) {
	var d decimal
	word, d.negative = strings.CutPrefix(word, "-")
	if !d.negative {
		word = strings.TrimPrefix(word, "+")
	}
	word, power, hasPower := strings.Cut(word, "e")
	if hasPower {
		exponent, err := strconv.ParseInt(power, 10, 16)
		if err != nil {
			return decimal{}, false
		}
		d.exponent = int(exponent)
	}
	whole, fraction, _ := strings.Cut(word, ".")
	all := whole + fraction
	if all == "" || strings.ContainsFunc(all, func(r rune) bool { return r < '0' || r > '9' }) {
		return decimal{}, false
	}
	significant := strings.TrimRight(all, "0")
	d.exponent += len(all) - len(significant) - len(fraction)
	d.digits = strings.TrimLeft(significant, "0")
	if d.digits == "" {
		return decimal{}, true
	}
	return d, true
}

func isNumber(word string) bool {
	_, ok := parseDecimal(word)
	return ok
}

// places returns the number of decimal places that d needs.
func (d decimal) places() int { return max(0, -d.exponent) }

// scaled returns |d| × 10^places, which must be whole, unless that has more than maxDigits digits.
func (d decimal) scaled(places, maxDigits int) (int64, bool) {
	if d.digits == "" {
		return 0, true
	}
	zeros := d.exponent + places
	if len(d.digits)+zeros > maxDigits {
		return 0, false
	}
	n, err := strconv.ParseInt(d.digits+strings.Repeat("0", zeros), 10, 64)
	return n, err == nil
}

// exact returns the number that d stands for.
func (d decimal) exact() *big.Rat {
	value, _ := new(big.Rat).SetString("0" + d.digits + ".0e" + strconv.Itoa(d.exponent))
	if d.negative {
		value.Neg(value)
	}
	return value
}
