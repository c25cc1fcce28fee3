// Package plot draws line, step and scatter charts as SVG. A chart is one
// element without ids, scripts or style sheets, so it is a file by itself, and
// any number of them can stand inline in a page of HTML.
package plot

import (
	"fmt"
	"html"
	"strings"
	"unicode/utf8"
)

// Chart is some series on a pair of axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Kind is how a series' points are joined.
type Kind int

// The kinds of series. Each marks its points.
const (
	Line    Kind = iota // straight from point to point
	Step                // each value holds until the next point
	Scatter             // not joined
)

// Series is a named sequence of points. Its place in the chart gives its colour
// and marker, even if it is empty, so that several charts can agree.
type Series struct {
	Name   string
	Kind   Kind
	Points []Point
}

// Point is a pair of values. One that an axis cannot show, such as NaN, leaves a gap.
type Point struct{ X, Y float64 }

// The layout, in pixels.
const (
	width, left, right = 560, 68, 536
	top, bottom        = 40, 300
	legendTop, rowGap  = 364, 20
	letterWidth        = 7
)

// colours are Okabe and Ito's, which colour-blind readers can tell apart.
var colours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9"}

// markers are paths relative to a point. They are hollow, so that equal values stay visible.
var markers = []string{
	"m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "m-4-4h8v8h-8z", "m0-5l5 9h-10z", "m0-5l5 5l-5 5l-5-5z", "m-4-4l8 8m0-8l-8 8", "m-5 0h10m-5-5v10",
}

// SVG returns the chart as an svg element.
func (c *Chart) SVG() string {
	var xs, ys []float64
	for _, s := range c.Series {
		for _, p := range s.Points {
			if c.shows(p) {
				xs, ys = append(xs, p.X), append(ys, p.Y)
			}
		}
	}
	d := drawing{Chart: c, x: newScale(c.X, xs, left, right), y: newScale(c.Y, ys, bottom, top)}
	d.axes()
	if len(xs) == 0 {
		d.text((left+right)/2, (top+bottom)/2, `text-anchor="middle"`, "no data")
	}
	for i := range c.Series {
		d.series(i)
	}
	height := d.legend()
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[2]d" width="%[1]d" height="%[2]d" role="img" `+
		`font-family="sans-serif" font-size="12" fill="#222">`+"\n<title>%[3]s</title>\n"+
		`<rect width="%[1]d" height="%[2]d" fill="#fff"/>`+"\n%[4]s</svg>\n", width, height, html.EscapeString(c.Title), d.body.String())
}

func (c *Chart) shows(p Point) bool { return c.X.shows(p.X) && c.Y.shows(p.Y) }

type drawing struct {
	*Chart
	x, y scale
	body strings.Builder
}

func (d *drawing) text(x, y float64, attributes, text string) {
	fmt.Fprintf(&d.body, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

func (d *drawing) path(colour string, thickness float64, format string, args ...any) {
	fmt.Fprintf(&d.body, "<path d=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"%g\"/>\n", fmt.Sprintf(format, args...), colour, thickness)
}

func (d *drawing) axes() {
	const centred, grid = `text-anchor="middle"`, "#e4e4e4"
	for _, tick := range d.x.ticks {
		d.path(grid, 1, "M%.1f %dV%d", d.x.tickPixel(tick), top, bottom)
		d.text(d.x.tickPixel(tick), bottom+18, centred, d.x.tickLabel(tick))
	}
	for _, tick := range d.y.ticks {
		d.path(grid, 1, "M%d %.1fH%d", left, d.y.tickPixel(tick), right)
		d.text(left-8, d.y.tickPixel(tick)+4, `text-anchor="end"`, d.y.tickLabel(tick))
	}
	d.path("#555", 1, "M%d %dV%dH%d", left, top, bottom, right)
	d.text((left+right)/2, 24, centred+` font-size="14" font-weight="bold"`, d.Title)
	d.text((left+right)/2, bottom+38, centred, d.X.Label)
	d.text(-(top+bottom)/2, 16, centred+` transform="rotate(-90)"`, d.Y.Label)
}

func (d *drawing) series(i int) {
	s := d.Series[i]
	var line, marks strings.Builder
	joined := false
	for _, p := range s.Points {
		if !d.shows(p) {
			joined = false
			continue
		}
		x, y := d.x.pixel(p.X), d.y.pixel(p.Y)
		switch {
		case !joined:
			fmt.Fprintf(&line, "M%.1f %.1f", x, y)
		case s.Kind == Step:
			fmt.Fprintf(&line, "H%.1fV%.1f", x, y)
		default:
			fmt.Fprintf(&line, "L%.1f %.1f", x, y)
		}
		fmt.Fprintf(&marks, "M%.1f %.1f%s", x, y, markers[i%len(markers)])
		joined = true
	}
	if marks.Len() == 0 {
		return
	}
	if s.Kind != Scatter {
		d.path(colours[i%len(colours)], 1.8, "%s", line.String())
	}
	d.path(colours[i%len(colours)], 1.4, "%s", marks.String())
}

// legend returns the height of the whole chart.
func (d *drawing) legend() int {
	x, y := left, legendTop
	for i, s := range d.Series {
		if s.Name == "" {
			continue
		}
		room := 44 + letterWidth*utf8.RuneCountInString(s.Name)
		if x > left && x+room > width {
			x, y = left, y+rowGap
		}
		if s.Kind != Scatter {
			d.path(colours[i%len(colours)], 1.8, "M%d %dh22", x, y-4)
		}
		d.path(colours[i%len(colours)], 1.4, "M%d %d%s", x+11, y-4, markers[i%len(markers)])
		d.text(float64(x+28), float64(y), `text-anchor="start"`, s.Name)
		x += room
	}
	return y + rowGap/2 + 4
}
