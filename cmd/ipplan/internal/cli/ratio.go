package cli

import (
	"errors"
	"strconv"
	"strings"
)

// Ratio is a flag's value from 0 to 1: a fraction such as 0.2, or 20%.
type Ratio float64

// Set implements pflag.Value.
func (r *Ratio) Set(text string) error {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if percent {
		number += "e-2" // rounds as the fraction does, which a division might not
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || !(value >= 0 && value <= 1) {
		return errors.New("give a fraction from 0 to 1, such as 0.2, or a percentage such as 20%")
	}
	*r = Ratio(value)
	return nil
}

func (r *Ratio) String() string { return Number(float64(*r)) }

// Type implements pflag.Value.
func (*Ratio) Type() string { return "ratio" }
