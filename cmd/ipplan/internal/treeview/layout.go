package treeview

import (
	"math"
	"math/cmplx"
	"slices"
)

const (
	linkLength = 64  // in the drawing's units, which are pixels at full size
	aspect     = 1.5 // the width of the drawing over its height, as far as stretching a little achieves it
)

// layOut places the brokers, starting at (0, 0). A point of the plane is a complex number here.
func (v *View) layOut() {
	neighbours := v.neighbours()
	points := radial(rootAt(neighbours, centre(neighbours)))
	relax(points, neighbours)
	turnFlat(points)
	low, high := bounds(points)
	stretch := min(max(aspect*imag(high-low)/max(real(high-low), 1), 1), 1.5)
	for i, p := range points {
		points[i] = complex(stretch*real(p), imag(p))
	}
	separate(points)

	// Longer names need more room.
	longest := 0
	for _, b := range v.brokers {
		longest = max(longest, len([]rune(clip(b.Name, labelLength))))
	}
	scale := linkLength * max(1, float64(longest)/8)
	low, _ = bounds(points)
	for i, p := range points {
		v.brokers[i].X, v.brokers[i].Y = int(scale*real(p-low)), int(scale*imag(p-low))
	}
}

// radial puts each broker on the circle of its depth, in the middle of a wedge
// as wide as its share of the leaves. No branches cross.
func radial(s skeleton) []complex128 {
	share := make([]float64, len(s.order))
	for _, b := range slices.Backward(s.order) {
		share[b] = max(share[b], 1)
		if s.parent[b] >= 0 {
			share[s.parent[b]] += share[b]
		}
	}
	points, free := make([]complex128, len(s.order)), make([]float64, len(s.order))
	whole := share[s.order[0]] + 0.5 // the gap bends a path, which would otherwise stay on a line
	for _, b := range s.order[1:] {
		free[b] = free[s.parent[b]]
		free[s.parent[b]] += share[b]
		points[b] = cmplx.Rect(float64(s.depth[b]), 2*math.Pi*(free[b]+share[b]/2)/whole)
	}
	return points
}

// relax is stress majorisation: each point in turn moves to the weighted mean
// of the places where the others would have it. The ideal distance d grows a
// little more slowly than that in the tree, which curls long paths, and its weight is 1/d².
func relax(points []complex128, neighbours [][]int) {
	ideal := make([][]float64, len(points))
	for i := range points {
		for _, hops := range rootAt(neighbours, i).depth {
			ideal[i] = append(ideal[i], math.Pow(float64(hops), 0.9))
		}
	}
	for range 80 {
		for i := range points {
			var sum complex128
			var weights float64
			for j, d := range ideal[i] {
				if j != i {
					sum += scaled(points[j]+scaled(direction(points[i]-points[j]), d), 1/(d*d))
					weights += 1 / (d * d)
				}
			}
			if weights > 0 {
				points[i] = scaled(sum, 1/weights)
			}
		}
	}
}

// turnFlat rotates the points so that their longest axis is horizontal.
func turnFlat(points []complex128) {
	var mean, moment complex128
	for _, p := range points {
		mean += scaled(p, 1/float64(len(points)))
	}
	for _, p := range points {
		moment += (p - mean) * (p - mean)
	}
	for i := range points {
		points[i] *= cmplx.Rect(1, -cmplx.Phase(moment)/2)
	}
}

// separate pushes apart the points that leave no room for a label.
func separate(points []complex128) {
	const room = 0.8
	for range 60 {
		for i := range points {
			for j := range i {
				if gap := points[i] - points[j]; length(gap) < room {
					push := scaled(direction(gap), (room-length(gap))/2)
					points[i], points[j] = points[i]+push, points[j]-push
				}
			}
		}
	}
}

// bounds returns two opposite corners of the box around the points.
func bounds(points []complex128) (low, high complex128) {
	low, high = points[0], points[0]
	for _, p := range points {
		low = complex(min(real(low), real(p)), min(imag(low), imag(p)))
		high = complex(max(real(high), real(p)), max(imag(high), imag(p)))
	}
	return low, high
}

func length(p complex128) float64               { return math.Sqrt(real(p)*real(p) + imag(p)*imag(p)) }
func scaled(p complex128, k float64) complex128 { return complex(k*real(p), k*imag(p)) }

// direction returns p with the length 1. That of 0 is to the right.
func direction(p complex128) complex128 {
	if p == 0 {
		return 1
	}
	return scaled(p, 1/length(p))
}
