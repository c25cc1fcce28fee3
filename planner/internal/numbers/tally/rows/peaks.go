package rows

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// leap is how far from its start the first level of a peak is, at most.
const leap = 8

// peakClaims tie the readings of a fluent to its changes: it rises above some level, or no reading is above that on average.
// The level lies between the highest that the counts can reach, and the highest that they read.
func (m *Model) peakClaims(counts linear.Point) (claims []*Claim) {
	for f, readings := range m.readings {
		for _, sign := range []float64{1, -1} {
			read := math.Inf(-1)
			for _, r := range readings {
				if total, times := sign*r.value(counts.Values), counts.Values[r.count]; times > 0 || total > tolerance {
					read = max(read, total/times)
				}
			}
			if math.IsInf(read, -1) {
				continue
			}
			d := m.direction([]numeric.Term{{Factor: sign, Fluent: grounding.Fluent(f)}})
			reached := math.Floor(d.start + m.rise(d, linear.MaxCoef, nil).value(counts.Values) + tolerance)
			if level := math.Floor(min((reached+read)/2, 2*reached-d.start+leap)); read > reached+tolerance {
				claims = append(claims, kept(d.peaks, level, func() *Claim { return m.peak(d, level) }))
			}
		}
	}
	return claims
}

func (m *Model) peak(d *direction, level float64) *Claim {
	var below []*Claim
	for _, r := range m.readings[d.terms[0].Fluent] {
		below = append(below, Meets(sum{{r.count, level}}.plus(-d.terms[0].Factor, r.sum).atLeast(0)))
	}
	m.bytes += int64(200 * len(below))
	return AnyOf(m.rises(d, exact(level+1)-d.start, nil), AllOf(below...))
}
