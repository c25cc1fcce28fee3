package plot

import (
	"encoding/xml"
	"math"
	"strings"
	"testing"
)

func TestSVGIsWellFormed(t *testing.T) {
	for _, points := range [][]Point{
		nil, {{0, 0}}, {{5, 5}, {5, 5}}, {{-3, 1e-7}, {1, math.NaN()}, {2, math.Inf(1)}, {1e12, 4e9}}, {{1e18, 1}, {1e18 + 256, 1}},
	} {
		for _, axis := range []Axis{{}, {Log: true}, {Zero: true, Whole: true}} {
			chart := Chart{Title: "a < b & c", X: axis, Y: axis, Series: []Series{{"<x>", Line, points}, {"y", Step, points}, {"", Scatter, points}}}
			svg := chart.SVG()
			if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
				t.Errorf("%v on %+v: %v\n%s", points, axis, err, svg)
			}
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{0.1, 0.35}, "0.1 0.15 0.2 0.25 0.3 0.35"},
		{Axis{Zero: true, Whole: true}, []float64{1, 2}, "0 1 2"},
		{Axis{Log: true}, []float64{0.02, 45}, "0.01 0.1 1 10 100"},
	} {
		s := newScale(c.axis, c.values, 0, 1)
		var labels []string
		for _, tick := range s.ticks {
			labels = append(labels, s.tickLabel(tick))
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v: got %s, want %s", c.values, got, c.want)
		}
	}
}
