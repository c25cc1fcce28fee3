package width

import "github.com/ipplan/ipplan/internal/support/queue"

// priority is what a node is chosen by. Less is better in both.
type priority struct{ rank, unmet int32 }

func (p priority) byRank() int64 { return int64(p.rank)<<32 + int64(p.unmet) }

// byGoals puts stale nodes last all the same.
func (p priority) byGoals() int64 {
	if p.rank == stale {
		return p.byRank()
	}
	return int64(p.unmet)*stale + int64(p.rank)
}

// open has the nodes that are yet to be expanded, in two queues that take turns. One prefers
// the novel and then the shallow, which finds short ways and leaves dead ends. The other
// prefers few unmet goals and breaks ties by chance, which gets across wide plateaus.
type open struct {
	queues [2]queue.Heap[int32]
	turn   int
	closed []bool // for each node
}

// push adds the newest node of a tree.
func (o *open) push(t *tree, id int32) {
	n := t.nodes[id]
	o.queues[0].Push(queue.Key{Value: n.priority.byRank(), Tie: int64(n.depth)}, id)
	o.queues[1].Push(queue.Key{Value: n.priority.byGoals(), Tie: int64(t.hashOf(id))}, id)
	o.closed = append(o.closed, false)
}

// first returns the node whose turn it is, or none. It stays open until it is closed.
func (o *open) first() int32 {
	q := &o.queues[o.turn]
	for q.Len() > 0 {
		if id := *q.First(); !o.closed[id] {
			return id
		}
		q.Pop()
	}
	return none
}

func (o *open) close(id int32) { o.closed[id], o.turn = true, 1-o.turn }

func (o *open) bytes() int64 { return o.queues[0].Bytes() + o.queues[1].Bytes() + int64(cap(o.closed)) }
