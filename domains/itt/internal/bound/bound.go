// Package bound proves how many steps and actions a transformation takes, from its two trees alone.
// docs/itt.md has the proofs.
//
// A link that both trees have is fixed, and the others are movable. The fixed links divide the brokers into pieces.
package bound

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// Task is two trees on some of N brokers. The bounds hold whenever brokers join and leave, and under any degree limit.
type Task struct {
	N           int
	Start, Goal []rewire.Link
	// Changes is how many brokers join or leave, and Leaving how many of those leave.
	Changes, Leaving int
	Ops              rewire.Op
	Exclusive        bool
}

// Bounds hold for every plan of a task.
type Bounds struct {
	Steps, Actions int
	// Removed and Created are the links that only the start, or only the goal, has.
	Removed, Created []rewire.Link
	// Named is how many actions name each broker.
	Named []int32
	// Slides are the fixed links that some link must slide over, each in one direction.
	Slides []Slide
	// Forcing has some of the links that each force the steps by themselves.
	Forcing []Path
	// Busiest is a broker that forces the steps as it can be in only one action of each, or -1.
	Busiest int32
}

const (
	mostForcing = 5
	// mostParsed is how many paths of each tree get the exact height, where the others get a rough one.
	mostParsed = 64
	// walkedPerBroker and leastWalked limit the links looked at on paths, whose total length can be quadratic.
	walkedPerBroker = 100
	leastWalked     = 5_000_000
)

// Of returns the bounds of a task, in about linear time.
func Of(t Task) *Bounds {
	first, last := NewTrees(t.N, t.Start, t.Goal)
	b := &Bounds{Removed: first.Movable(), Created: last.Movable(), Busiest: -1}
	// An action creates at most one link and removes at most one. An append removes none, and a detach creates none.
	b.Actions = max(len(b.Created)+t.Leaving, len(b.Removed)+t.Changes-t.Leaving, t.Changes)
	if t.Ops&rewire.Exchange == 0 {
		created, removed := within(first, b.Created), within(last, b.Removed)
		effort := max(walkedPerBroker*t.N, leastWalked)
		b.Slides = Slides(first, last)
		shifts := len(b.Slides) + max(first.merges(created, effort), last.merges(removed, effort))
		bothEnds := t.Ops&rewire.Move != 0
		if bothEnds {
			shifts = (shifts + 1) / 2
		}
		b.Actions = max(b.Actions, shifts+t.Changes)
		b.raiseByPaths(first, created, bothEnds, effort)
		b.raiseByPaths(last, removed, bothEnds, effort)
	}
	b.Steps = max(b.Steps, min(b.Actions, 1))
	b.countNamed(t.N)
	if most := slices.Max(b.Named); t.Exclusive && int(most) > b.Steps {
		b.Steps, b.Forcing, b.Busiest = int(most), nil, int32(slices.Index(b.Named, most))
	}
	return b
}

// within returns the links whose ends a tree has. The deepest come first, as their paths tend to be the longest.
func within(t *Tree, links []rewire.Link) []rewire.Link {
	links = slices.DeleteFunc(slices.Clone(links), func(l rewire.Link) bool { return !t.has(l.A) || !t.has(l.B) })
	spread := func(l rewire.Link) int32 { return 2*max(t.depth[l.A], t.depth[l.B]) - min(t.depth[l.A], t.depth[l.B]) }
	slices.SortStableFunc(links, func(x, y rewire.Link) int { return int(spread(y) - spread(x)) })
	return links
}

// raiseByPaths takes the steps that the slowest of some links needs, to become of its path in a tree.
func (b *Bounds) raiseByPaths(t *Tree, links []rewire.Link, bothEnds bool, effort int) {
	var paths []Path
	for ; len(links) > 0 && effort > 0; links = links[1:] {
		paths = append(paths, t.path(links[0], bothEnds))
		effort -= paths[len(paths)-1].Length
	}
	slices.SortStableFunc(paths, slowestFirst)
	for _, path := range paths[:min(len(paths), mostParsed)] {
		steps := t.spell(path.Link).steps(bothEnds)
		if steps > b.Steps {
			b.Steps, b.Forcing = steps, nil
		}
		if steps == b.Steps && len(b.Forcing) < mostForcing {
			b.Forcing = append(b.Forcing, path)
		}
	}
}

// countNamed rests on this: at one broker, an action removes at most one link, creates at most one, and slides over at most one.
func (b *Bounds) countNamed(n int) {
	b.Named = make([]int32, n)
	over := make([]rewire.Link, len(b.Slides))
	for i, s := range b.Slides {
		over[i] = rewire.Between(s.From, s.To)
	}
	for _, links := range [][]rewire.Link{b.Removed, b.Created, over} {
		count := make([]int32, n)
		for _, l := range links {
			count[l.A]++
			count[l.B]++
			b.Named[l.A], b.Named[l.B] = max(b.Named[l.A], count[l.A]), max(b.Named[l.B], count[l.B])
		}
	}
}
