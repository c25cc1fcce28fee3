// Package treeview draws a topology transformation, as a web page and for Graphviz.
//
// [New] replays the plan to learn what each action does to the links, keeps a
// part of a tree that is too large to draw, and gives each broker one place for
// all steps. The result is a list of frames: the start, and the tree after each
// step. [View.WriteHTML] and [View.WriteDOT] show the same frames with the same marks.
package treeview

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/planner"
)

// These limits keep the files small and the drawing legible.
const (
	maxBrokers  = 400  // drawn at all
	partBrokers = 120  // drawn where not even the changing brokers fit
	maxFrames   = 400  // after the start; beyond that, a frame spans several steps
	maxEntries  = 8000 // actions listed, over all frames
)

// View is a transformation, ready to be drawn.
type View struct {
	current, goal *itt.Topology
	result        *planner.Result

	brokers []broker // those of the current topology come first
	links   []link
	frames  []frame
	notes   []string // what the drawing leaves out
}

// kind tells which of the two topologies have a link or a broker.
type kind string

const (
	stays     kind = "stays"     // both
	removable kind = "removable" // a link of the current one only
	wanted    kind = "goal"      // a link of the goal only
	transient kind = "transient" // a link of neither
	leaves    kind = "leaves"    // a broker of the current one only
	joins     kind = "joins"     // a broker of the goal only
)

// The exported fields of the types below are the data of the page; see page.js.

type broker struct {
	Name string `json:"name"` // with escapes for what does not print
	Kind kind   `json:"kind"`
	X    int    `json:"x"`
	Y    int    `json:"y"`
	// From is the first frame that has the broker, and Until the first that no longer does.
	From  int `json:"from"`
	Until int `json:"until"`
	// Cut says that some of its links lead out of the drawn part.
	Cut bool `json:"cut,omitempty"`
}

type link struct {
	Ends [2]int `json:"ends"`
	Kind kind   `json:"kind"`
	// Flips has a frame for each time that the link comes or goes. It is 0 for a link of the start.
	Flips []int `json:"flips,omitempty"`
}

// in reports whether a frame has the link.
func (l link) in(frame int) bool {
	present := false
	for _, f := range l.Flips {
		present = present != (f <= frame)
	}
	return present
}

type frame struct {
	Title string `json:"title"`
	// Entries are the actions that lead to the frame, or at the start the differences from the goal.
	Entries []entry `json:"entries,omitempty"`
	// Total counts the entries, listed or not, and Missing the goal links to come. Both cover the whole tree.
	Total   int `json:"total"`
	Missing int `json:"missing"`
}

// entry is a line of text about some brokers and links.
type entry struct {
	Text    string `json:"text"`
	Brokers []int  `json:"brokers,omitempty"`
	Removed []int  `json:"removed,omitempty"`
	Added   []int  `json:"added,omitempty"`
}

// New returns the view of a result of [itt.Solve], which need not have a plan.
func New(ctx context.Context, current, goal *itt.Topology, rules itt.Rules, result *planner.Result) (*View, error) {
	v := &View{current: current, goal: goal, result: result}
	h := newHistory(v)
	if result.Plan != nil {
		if err := h.replay(ctx, result.Plan, rules); err != nil {
			return nil, fmt.Errorf("replaying the plan: %w", err)
		}
	}
	h.dateBrokers()
	v.keepPart()
	v.shortenLists()
	v.layOut()
	return v, nil
}
