package bound

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/partition"
)

// merges returns how many shifts it takes, beyond one for each [Slide], for some links to become of their paths in the tree.
//
// Only a shift of one movable link over another merges what is behind them, and only at one piece. Two of a piece's movable
// links must merge if a path runs through both. If both must slide over the same fixed link, they either merge or slide twice.
func (t *Tree) merges(links []rewire.Link, effort int) (merges int) {
	// An end of a movable link is known by the crossing that starts there.
	ends, sliders := partition.New(int32(2*len(t.parent))), slices.Repeat([]crossing{none}, 2*len(t.parent))
	merge := func(x, y crossing) {
		if joined := ends.Join(int32(x), int32(y)); joined {
			merges++
		}
	}
	slide := func(end, over crossing) {
		if sliders[over] == none {
			sliders[over] = end
		}
		merge(end, sliders[over])
	}
	for ; len(links) > 0 && effort > 0; links = links[1:] {
		path, last := t.walk(links[0]), -1
		effort -= len(path)
		for i, c := range path {
			switch {
			case !t.movable[c.child()]:
				continue
			case last >= 0:
				merge(path[last].reversed(), c)
			default:
				for _, fixed := range path[:i] {
					slide(c, fixed.reversed())
				}
			}
			last = i
		}
		for _, fixed := range path[last+1:] {
			slide(path[last].reversed(), fixed)
		}
	}
	return merges
}
