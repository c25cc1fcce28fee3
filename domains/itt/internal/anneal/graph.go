// Package anneal improves a plan of shifts and moves by simulated annealing
// (Kirkpatrick, Gelatt and Vecchi 1983), with rewrites of a few actions at a time.
//
// The plan is kept as a graph and no tree is ever built. An action ends the life of
// one link, begins that of another, and rides over a third. The plan is valid as long
// as each link is born before its riders come, and dies after they have gone. So a
// rewrite is checked where it is made, in a time that does not grow with the plan.
package anneal

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// instant is a time in ticks. A step has so many that they can also order the actions within it.
type instant int64

const (
	tickBits         = 20
	oneStep  instant = 1 << tickBits
)

func (t instant) step() int { return int(t >> tickBits) }

// Two actions stand for the start and the end of the plan, and one link for none.
const (
	start, end  int32 = 0, 1
	firstAction int32 = 2
	noLink      int32 = 0
)

// link is one life of a link between two brokers.
type link struct {
	rewire.Link
	born, died      int32 // actions
	riders          []int32
	slot, next      int32   // in the hash table
	urge            float64 // see lateBase
	initial, wanted bool
}

// exists is false for a link that a rewrite has cut loose.
func (l *link) exists() bool { return l.initial || l.born != start }

// action turns one link into another. A shift rides over one link, and a move over two.
type action struct {
	from, to int32
	over     [2]int32
	at       instant
	cost     int64
	alive    bool
	suspect  bool // of a conflict; this belongs to the action's number, and outlives it
}

func (a *action) isShift() bool { return a.over[1] == noLink }

// overs returns the links that the action rides over.
func (a *action) overs() []int32 {
	if a.isShift() {
		return a.over[:1]
	}
	return a.over[:]
}

// pressure is a penalty beside the cost. It is told of each action that comes or goes, and returns how much it rises.
type pressure interface {
	enter(id int32) float64
	leave(id int32) float64
	// retime gives an action another time, unless the penalty would rise by more than slack.
	retime(id int32, at instant, slack float64)
}

// graph is a plan under change. Each rewrite ends with commit, after undo if it is not to stay.
type graph struct {
	*rewire.Problem
	links                  []link
	actions                []action
	freeLinks, freeActions []int32
	table                  []int32 // the first link of each slot

	pressure pressure
	cost     int64
	rise     float64 // of the penalty, in this rewrite
	journal  []change
	loose    []int32 // the links that this rewrite has made or cut loose
	// visits counts the actions that were looked at, as a measure of work.
	visits int
}

type change struct {
	id    int32
	added bool
	was   action
}

func pop(list *[]int32) int32 {
	last := (*list)[len(*list)-1]
	*list = (*list)[:len(*list)-1]
	return last
}

func (g *graph) slot(l rewire.Link) int32 { return l.Slot(len(g.table)) }

// wanted reports whether the goal has a link, which may then never be removed.
func (g *graph) wanted(l rewire.Link) bool {
	for id := g.table[g.slot(l)]; id != noLink; id = g.links[id].next {
		if g.links[id].Link == l && g.links[id].wanted {
			return true
		}
	}
	return false
}

func (g *graph) newLink(l rewire.Link) int32 {
	if len(g.freeLinks) == 0 {
		g.freeLinks, g.links = append(g.freeLinks, int32(len(g.links))), append(g.links, link{})
	}
	id, slot := pop(&g.freeLinks), g.slot(l)
	e := &g.links[id]
	e.Link, e.born, e.died, e.slot, e.next = l, start, end, slot, g.table[slot]
	g.table[slot], g.loose = id, append(g.loose, id)
	return id
}

func (g *graph) attach(a action) int32 {
	if len(g.freeActions) == 0 {
		g.freeActions, g.actions = append(g.freeActions, int32(len(g.actions))), append(g.actions, action{})
	}
	id := pop(&g.freeActions)
	a.alive, a.suspect = true, g.actions[id].suspect
	g.actions[id], g.cost = a, g.cost+a.cost
	g.links[a.from].died, g.links[a.to].born = id, id
	for _, l := range a.overs() {
		g.links[l].riders = append(g.links[l].riders, id)
	}
	g.rise += g.pressure.enter(id)
	return id
}

func (g *graph) detach(id int32) {
	a := &g.actions[id]
	a.alive, g.cost = false, g.cost-a.cost
	g.links[a.from].died, g.links[a.to].born = end, start
	for _, l := range a.overs() {
		riders := &g.links[l].riders
		if last := pop(riders); last != id {
			i := slices.Index(*riders, id)
			(*riders)[i], g.visits = last, g.visits+i/4
		}
	}
	g.freeActions = append(g.freeActions, id)
	g.rise += g.pressure.leave(id)
}

func (g *graph) add(a action) {
	id := g.attach(a)
	g.journal = append(g.journal, change{id: id, added: true})
}

func (g *graph) remove(id int32) action {
	a := g.actions[id]
	g.detach(id)
	g.journal, g.loose = append(g.journal, change{id: id, was: a}), append(g.loose, a.to)
	return a
}

// undo takes the rewrite back. Actions get their old numbers, as the free ones are a stack.
func (g *graph) undo() {
	for i := len(g.journal) - 1; i >= 0; i-- {
		if c := &g.journal[i]; c.added {
			g.detach(c.id)
		} else {
			g.attach(c.was)
		}
	}
}

// commit frees the links that are no longer in the plan.
func (g *graph) commit() {
	for _, id := range g.loose {
		e := &g.links[id]
		if e.exists() || e.Link == (rewire.Link{}) {
			continue
		}
		at := &g.table[e.slot]
		for *at != id {
			at = &g.links[*at].next
		}
		*at, e.Link = e.next, rewire.Link{}
		g.freeLinks = append(g.freeLinks, id)
	}
	g.journal, g.loose = g.journal[:0], g.loose[:0]
}

// window returns the times between which an action can take place.
func (g *graph) window(a *action) (after, before instant) {
	from, to := &g.links[a.from], &g.links[a.to]
	after, before = g.actions[from.born].at, g.actions[to.died].at
	for _, l := range a.overs() {
		after, before = max(after, g.actions[g.links[l].born].at), min(before, g.actions[g.links[l].died].at)
	}
	for _, rider := range from.riders {
		after = max(after, g.actions[rider].at)
	}
	for _, rider := range to.riders {
		before = min(before, g.actions[rider].at)
	}
	g.visits += 4 + len(from.riders) + len(to.riders)
	return after, before
}
