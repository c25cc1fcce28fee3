package symmetry

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// What colour refinement takes for each edge that it follows, and for each vertex that it sorts.
const (
	edgeWork   = 5
	vertexWork = 40
)

// partition is an ordered partition of the vertices. A cell is a range of
// positions, and is named by its first. Nothing in how cells split depends on
// the numbers of the vertices, so an automorphism maps the cells that one choice
// leads to onto those, at the same positions, that its image leads to.
type partition struct {
	*graph
	meter    work.Meter
	at       []int32 // the vertex at a position
	position []int32
	cell     []int32 // for each vertex
	end      []int32 // for each cell
	trail    []int32 // the cells that were split off, oldest first

	queue   []int32
	queued  []bool
	sum     []uint64 // for each vertex, a hash of its edges into the splitting cell
	reached []int32  // for each cell, how many of its vertices have such edges; they stand at its end
}

// newPartition returns the coarsest equitable partition that keeps the colours apart. The facts come first.
func newPartition(g *graph, meter work.Meter) *partition {
	n := len(g.colours)
	p := &partition{
		graph: g, meter: meter, at: newOrbits(n), position: make([]int32, n), cell: make([]int32, n), end: make([]int32, n),
		queued: make([]bool, n), sum: make([]uint64, n), reached: make([]int32, n),
	}
	slices.SortFunc(p.at, func(v, w int32) int {
		return cmp.Or(g.colours[v].kind-g.colours[w].kind, cmp.Compare(g.colours[v].value, g.colours[w].value))
	})
	var cell int32
	for i, v := range p.at {
		if g.colours[v] != g.colours[p.at[cell]] {
			cell = int32(i)
		}
		p.position[v], p.cell[v], p.end[cell] = int32(i), cell, int32(i+1)
		p.enqueue(cell)
	}
	p.refine()
	return p
}

func (p *partition) members(cell int32) []int32 { return p.at[cell:p.end[cell]] }

func (p *partition) enqueue(cell int32) {
	if !p.queued[cell] {
		p.queued[cell] = true
		p.queue = append(p.queue, cell)
	}
}

func (p *partition) place(v, position int32) {
	other, old := p.at[position], p.position[v]
	p.at[position], p.position[v] = v, position
	p.at[old], p.position[other] = other, old
}

// splitOff makes a cell of the positions from one on to the end of their cell.
func (p *partition) splitOff(from int32) {
	old := p.cell[p.at[from]]
	p.end[from], p.end[old] = p.end[old], from
	for _, v := range p.members(from) {
		p.cell[v] = from
	}
	p.trail = append(p.trail, from)
}

// undo joins cells again until the trail has a length.
func (p *partition) undo(length int) {
	for _, from := range slices.Backward(p.trail[length:]) {
		old := p.cell[p.at[from-1]]
		for _, v := range p.members(from) {
			p.cell[v] = old
		}
		p.end[old] = p.end[from]
	}
	p.trail = p.trail[:length]
}

// individualise gives a vertex a cell of its own and refines. It returns a hash of how the cells split.
func (p *partition) individualise(v int32) uint64 {
	last := p.end[p.cell[v]] - 1
	p.place(v, last)
	p.splitOff(last)
	p.enqueue(last)
	return p.refine()
}

// refine splits cells until all vertices of a cell have like edges into each cell.
func (p *partition) refine() (trace uint64) {
	var splitter, touched []int32
	for i := 0; i < len(p.queue); i++ {
		p.queued[p.queue[i]] = false
		splitter, touched = append(splitter[:0], p.members(p.queue[i])...), touched[:0]
		spent := 0
		for _, v := range splitter {
			spent += edgeWork * len(p.edgesOf(v))
			for _, e := range p.edgesOf(v) {
				w := e.to()
				cell := p.cell[w]
				if p.end[cell] == cell+1 {
					continue
				}
				if p.sum[w] == 0 {
					if p.reached[cell] == 0 {
						touched = append(touched, cell)
					}
					p.reached[cell]++
					p.place(w, p.end[cell]-p.reached[cell])
					spent += vertexWork
				}
				p.sum[w] += scramble(uint64(e.label()))>>32 + 1
			}
		}
		slices.Sort(touched)
		for _, cell := range touched {
			trace = scramble(trace ^ p.split(cell))
		}
		p.meter.Spend(work.Units(spent))
	}
	p.queue = p.queue[:0]
	return trace
}

// split divides a cell by the sums of its vertices, and clears those. As in
// Hopcroft's algorithm, the largest part need not split others.
func (p *partition) split(cell int32) (trace uint64) {
	end := p.end[cell]
	from := end - p.reached[cell]
	reached := p.at[from:end]
	slices.SortFunc(reached, func(v, w int32) int { return cmp.Compare(p.sum[v], p.sum[w]) })
	for i := end - 1; i >= from; i-- {
		v := p.at[i]
		p.position[v] = i
		if i > cell && p.sum[v] != p.sum[p.at[i-1]] {
			p.splitOff(i)
			trace = scramble(trace ^ p.sum[v] ^ uint64(i)<<40)
		}
		p.sum[v] = 0
	}
	p.reached[cell] = 0

	largest := cell
	for part := cell; part < end && !p.queued[cell]; part = p.end[part] {
		if len(p.members(part)) > len(p.members(largest)) {
			largest = part
		}
	}
	for part := cell; part < end; part = p.end[part] {
		if part != largest {
			p.enqueue(part)
		}
	}
	return trace
}
