package treeview

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
)

// history fills a view with the brokers, the links and the frames of the whole tree.
type history struct {
	*View
	brokerIDs map[string]int
	linkIDs   map[[2]int]int
}

// newHistory makes the first frame, which lists how the topologies differ.
func newHistory(v *View) *history {
	h := &history{View: v, brokerIDs: map[string]int{}, linkIDs: map[[2]int]int{}}
	for _, name := range v.current.Brokers {
		h.addBroker(name, leaves)
	}
	for _, name := range v.goal.Brokers {
		if b, ok := h.brokerIDs[name]; ok {
			v.brokers[b].Kind = stays
		} else {
			h.addBroker(name, joins)
		}
	}
	for _, ends := range v.current.Links {
		id := h.linkID(v.current.Brokers[ends[0]], v.current.Brokers[ends[1]], removable)
		v.links[id].Flips = []int{0}
	}
	for _, ends := range v.goal.Links {
		if id := h.linkID(v.goal.Brokers[ends[0]], v.goal.Brokers[ends[1]], wanted); v.links[id].Kind == removable {
			v.links[id].Kind = stays
		}
	}

	start := frame{Title: "Start"}
	for id, b := range v.brokers {
		if b.Kind != stays {
			start.Entries = append(start.Entries, entry{Text: b.Name + " " + string(b.Kind), Brokers: []int{id}})
		}
	}
	for id, l := range v.links {
		names := v.brokers[l.Ends[0]].Name + " – " + v.brokers[l.Ends[1]].Name
		switch l.Kind {
		case removable:
			start.Entries = append(start.Entries, entry{Text: "remove " + names, Brokers: l.Ends[:], Removed: []int{id}})
		case wanted:
			start.Entries = append(start.Entries, entry{Text: "create " + names, Brokers: l.Ends[:], Added: []int{id}})
			start.Missing++
		}
	}
	start.Total = len(start.Entries)
	v.frames = []frame{start}
	return h
}

func (h *history) addBroker(name string, k kind) {
	h.brokerIDs[name] = len(h.brokers)
	h.brokers = append(h.brokers, broker{Name: printable(name), Kind: k})
}

// printable quotes a name that has a line break or another character that does not print.
func printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(name)
	}
	return name
}

// linkID returns the index of a link, which is added with the given kind if it is new.
func (h *history) linkID(a, b string, k kind) int {
	i, j := h.brokerIDs[a], h.brokerIDs[b]
	ends := [2]int{min(i, j), max(i, j)}
	id, ok := h.linkIDs[ends]
	if !ok {
		id, h.linkIDs[ends] = len(h.links), len(h.links)
		h.links = append(h.links, link{Ends: ends, Kind: k})
	}
	return id
}

// replay adds a frame for each step, or for each run of steps if there are too many.
func (h *history) replay(ctx context.Context, plan *pddl.Plan, rules itt.Rules) error {
	effects, err := effectsOf(ctx, h.current, h.goal, rules, slices.Concat(plan.Steps...))
	if err != nil {
		return err
	}
	span := max(1, (len(plan.Steps)+maxFrames-1)/maxFrames)
	if span > 1 {
		h.notes = append(h.notes, fmt.Sprintf("The plan is long, so each picture covers %d steps.", span))
	}
	done := 0
	for steps := range slices.Chunk(plan.Steps, span) {
		f := frame{Title: fmt.Sprintf("Step %d of %d", done+1, len(plan.Steps)), Missing: h.frames[len(h.frames)-1].Missing}
		if len(steps) > 1 {
			f.Title = fmt.Sprintf("Steps %d–%d of %d", done+1, done+len(steps), len(plan.Steps))
		}
		h.frames = append(h.frames, f)
		for _, call := range slices.Concat(steps...) {
			h.addAction(call, effects[0])
			effects = effects[1:]
		}
		done += len(steps)
	}
	return nil
}

// addAction adds an action to the last frame.
func (h *history) addAction(call pddl.Call, e effect) {
	now := len(h.frames) - 1
	f := &h.frames[now]
	flip := func(links [][2]string, missing int) (ids []int) {
		for _, ends := range links {
			id := h.linkID(ends[0], ends[1], transient)
			l := &h.links[id]
			l.Flips = append(l.Flips, now)
			if l.Kind == wanted || l.Kind == stays {
				f.Missing += missing
			}
			ids = append(ids, id)
		}
		return ids
	}
	action := entry{Text: itt.FormatAction(call), Removed: flip(e.removed, +1), Added: flip(e.added, -1)}
	for _, arg := range call.Args {
		if b, ok := h.brokerIDs[arg]; ok {
			action.Brokers = append(action.Brokers, b)
		}
	}
	f.Entries = append(f.Entries, action)
	f.Total++
}

// dateBrokers has a broker join with its first link, and leave with its last.
func (h *history) dateBrokers() {
	never := len(h.frames)
	first, last := slices.Repeat([]int{never}, len(h.brokers)), make([]int, len(h.brokers))
	for _, l := range h.links {
		for _, f := range l.Flips {
			for _, b := range l.Ends {
				first[b], last[b] = min(first[b], f), max(last[b], f)
			}
		}
	}
	for id := range h.brokers {
		b := &h.brokers[id]
		b.Until = never
		if b.Kind == joins {
			b.From = first[id]
		} else if b.Kind == leaves && last[id] > 0 {
			b.Until = last[id]
		}
	}
}
