package plot

import (
	"math"
	"strconv"
)

// Axis describes one direction of a chart.
type Axis struct {
	Label string
	// Log makes the scale logarithmic. Points at or below zero are then left out.
	Log bool
	// Zero makes a linear scale reach zero.
	Zero bool
	// Whole keeps the ticks of a linear scale on whole numbers.
	Whole bool
}

func (a Axis) shows(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) && (!a.Log || v > 0) }

// scale maps values to pixels. Its range runs from the first tick to the last.
type scale struct {
	log      bool
	ticks    []float64
	from, to float64 // pixels
}

// newScale returns a scale with round ticks that covers some values.
func newScale(a Axis, values []float64, from, to float64) scale {
	const intervals = 6
	s := scale{log: a.Log, from: from, to: to}
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		low, high = min(low, s.linear(v)), max(high, s.linear(v))
	}
	if len(values) == 0 {
		low, high = 0, 1
	}
	if a.Zero && !a.Log {
		low, high = min(low, 0), max(high, 0)
	}
	if high-low <= 1e-9*math.Abs(high) {
		high = low + max(1, math.Abs(low)/10)
	}
	step := roundStep(high/intervals - low/intervals)
	if a.Log || a.Whole {
		step = max(step, 1)
	}
	for i, last := math.Floor(low/step+1e-9), math.Ceil(high/step-1e-9); i <= last || len(s.ticks) < 2; i++ {
		s.ticks = append(s.ticks, i*step)
	}
	return s
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}

func (s scale) linear(v float64) float64 {
	if s.log {
		return math.Log10(v)
	}
	return v
}

func (s scale) pixel(v float64) float64 { return s.tickPixel(s.linear(v)) }

func (s scale) tickPixel(tick float64) float64 {
	first, last := s.ticks[0], s.ticks[len(s.ticks)-1]
	return s.from + (tick-first)/(last-first)*(s.to-s.from)
}

func (s scale) tickLabel(tick float64) string {
	if s.log {
		tick = math.Pow(10, tick)
	}
	return number(tick)
}

// number formats a value briefly, without the noise of floating point.
func number(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'g', 7, 64)
}
