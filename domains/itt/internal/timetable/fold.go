package timetable

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// fold returns the problem without its idle branches: those that hold no end of a link that changes. It also
// returns each broker's number in p. Without costs and limits, the two have equally good plans.
//
// Take a plan, and put for each broker of an idle branch the one that the branch hangs from. Each shift stays a shift
// or does nothing. But a link must not become the goal's too soon, so the ends of those keep one leaf for all their branches.
func fold(p *rewire.Problem) (*rewire.Problem, []int32) {
	present, wanted := rewire.SetOf(p.Start), rewire.SetOf(p.Goal)
	busy, needsLeaf := make([]bool, p.N), make([]bool, p.N)
	degree, others := make([]int32, p.N), make([]int32, p.N) // others is the exclusive-or of the neighbours
	for _, l := range p.Start {
		degree[l.A]++
		degree[l.B]++
		others[l.A] ^= l.B
		others[l.B] ^= l.A
		if !wanted[l] {
			busy[l.A], busy[l.B] = true, true
		}
	}
	for _, l := range p.Goal {
		if !present[l] {
			busy[l.A], busy[l.B], needsLeaf[l.A], needsLeaf[l.B] = true, true, true, true
		}
	}
	idle := make([]bool, p.N)
	for b := range int32(p.N) {
		for leaf := b; degree[leaf] == 1 && !busy[leaf]; leaf = others[leaf] {
			up := others[leaf]
			idle[leaf], needsLeaf[up] = !needsLeaf[up], false
			degree[leaf], degree[up], others[up] = 0, degree[up]-1, others[up]^leaf
		}
	}

	var brokers []int32
	number := make([]int32, p.N)
	for b := range int32(p.N) {
		if !idle[b] {
			number[b], brokers = int32(len(brokers)), append(brokers, b)
		}
	}
	keep := func(links []rewire.Link) []rewire.Link {
		links = slices.DeleteFunc(slices.Clone(links), func(l rewire.Link) bool { return idle[l.A] || idle[l.B] })
		for i, l := range links {
			links[i] = rewire.Link{A: number[l.A], B: number[l.B]}
		}
		return links
	}
	return &rewire.Problem{N: len(brokers), Start: keep(p.Start), Goal: keep(p.Goal), Ops: p.Ops}, brokers
}
