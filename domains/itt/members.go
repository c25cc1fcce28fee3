package itt

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
)

// attachment is a broker that hangs from another as a leaf.
type attachment struct{ leaf, to int32 }

// complete sets the two trees, and extends both to all the brokers. Those
// that join are hung on the current tree, along goal links where they can be.
// Those that leave are hung on the goal in the same way, along current links.
func (in *instance) complete(current, goal []rewire.Link, before, after []int32) error {
	n := len(in.names)
	in.current, in.goal, in.core.N = current, goal, n
	appended, ok := in.hang(current, before, goal, after)
	hung, alsoOK := in.hang(goal, after, current, before)
	if !ok || !alsoOK {
		return inputErrorf("with a degree limit of %d, no broker has room for those that join or leave", in.rules.MaxDegree)
	}
	in.core.Start, in.core.Goal = slices.Clone(current), slices.Clone(goal)
	for _, a := range appended {
		in.joiners, in.core.Start = append(in.joiners, a.leaf), append(in.core.Start, rewire.Between(a.leaf, a.to))
	}
	for _, a := range hung {
		in.leavers, in.core.Goal = append(in.leavers, a.leaf), append(in.core.Goal, rewire.Between(a.leaf, a.to))
	}
	in.appends, in.detaches = in.layers(appended), in.layers(hung)
	slices.Reverse(in.detaches)
	return nil
}

// hang attaches to a tree the brokers that only another tree has, each after
// the one it hangs from. It follows the other tree's links outward from the
// brokers that both have, and looks further only where the degree limit is in the way.
func (in *instance) hang(tree []rewire.Link, members []int32, other []rewire.Link, otherMembers []int32) ([]attachment, bool) {
	n := len(in.names)
	if len(members) == n {
		return nil, true
	}
	have, want := rewire.Neighbours(n, tree), rewire.Neighbours(n, other)
	present := make([]bool, n)
	for _, b := range members {
		present[b] = true
	}
	var attachments []attachment
	attach := func(leaf, near int32) bool {
		to := nearest(have, near, func(b int32) bool { return in.rules.MaxDegree == 0 || len(have[b]) < in.rules.MaxDegree })
		if to >= 0 {
			have[to], have[leaf], present[leaf] = append(have[to], leaf), []int32{to}, true
			attachments = append(attachments, attachment{leaf, to})
		}
		return to >= 0
	}
	queue := slices.DeleteFunc(slices.Clone(otherMembers), func(b int32) bool { return !present[b] })
	if len(queue) == 0 { // the trees share no broker
		queue = append(queue, otherMembers[0])
		if attached := attach(otherMembers[0], members[0]); !attached {
			return nil, false
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, b := range want[queue[i]] {
			if present[b] {
				continue
			}
			queue = append(queue, b)
			if attached := attach(b, queue[i]); !attached {
				return nil, false
			}
		}
	}
	return attachments, true
}

// nearest returns the closest broker of a tree that suits, or -1.
func nearest(tree [][]int32, from int32, suits func(int32) bool) int32 {
	for queue := []attachment{{from, -1}}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if suits(at.leaf) {
			return at.leaf
		}
		for _, b := range tree[at.leaf] {
			if b != at.to {
				queue = append(queue, attachment{b, at.leaf})
			}
		}
	}
	return -1
}

// layers puts each attachment in the first step after its broker has been attached.
func (in *instance) layers(attachments []attachment) [][]attachment {
	var steps [][]attachment
	free := map[int32]int{}
	for _, a := range attachments {
		at := free[a.to]
		free[a.leaf] = at + 1
		if in.rules.ExclusiveBrokers {
			free[a.to] = at + 1
		}
		if at == len(steps) {
			steps = append(steps, nil)
		}
		steps[at] = append(steps[at], a)
	}
	return steps
}
