package demo

import (
	"fmt"
	"time"
)

// The content space.
const (
	classes  = 10
	maxValue = 1000
)

// publication is what a publisher has sent. Its index in the log goes with it.
type publication struct {
	publisher int
	class     int
	values    [2]int
	sent      time.Time
}

func (p publication) json(index int) []byte {
	return fmt.Appendf(nil, `{"class":"c%d","x":%d,"y":%d,"index":%d}`, p.class, p.values[0], p.values[1], index)
}

// interest is a class, with a range of each attribute.
type interest struct {
	class  int
	ranges [2][2]int
}

func (i interest) filter() string {
	return fmt.Sprintf("class = c%d, x >= %d, x <= %d, y >= %d, y <= %d", i.class, i.ranges[0][0], i.ranges[0][1], i.ranges[1][0], i.ranges[1][1])
}

// wants shares no code with the brokers' matching.
func (i interest) wants(p publication) bool {
	within := func(n int) bool { return i.ranges[n][0] <= p.values[n] && p.values[n] <= i.ranges[n][1] }
	return p.class == i.class && within(0) && within(1)
}

// subscriber is the record of one subscription.
type subscriber struct {
	interest
	// It is owed what it wants of log[from:to]: all that was sent after it had
	// been welcomed, and before it decided to leave.
	from, to int
	got      []delivery
}

type delivery struct {
	index int // -1 for something that is not in the log
	at    time.Time
}

// Audit compares what the subscribers got with what the publishers sent.
type Audit struct {
	Published     int `json:"published"`
	Subscriptions int `json:"subscriptions"`
	// Expected counts the deliveries that were owed. One that comes and goes may get a few more.
	Expected   int `json:"expected"`
	Delivered  int `json:"delivered"`
	Lost       int `json:"lost"`
	Duplicated int `json:"duplicated"`
	// Reordered counts those that came after a later one of the same publisher.
	Reordered int `json:"reordered"`
	// Unwanted counts those that do not match the filter.
	Unwanted int `json:"unwanted"`
}

func audit(log []publication, subscribers []*subscriber) Audit {
	a := Audit{Published: len(log), Subscriptions: len(subscribers)}
	for _, s := range subscribers {
		seen, latest := map[int]bool{}, map[int]int{}
		for _, d := range s.got {
			a.Delivered++
			switch {
			case d.index < 0 || !s.wants(log[d.index]):
				a.Unwanted++
			case seen[d.index]:
				a.Duplicated++
			case d.index < latest[log[d.index].publisher]:
				a.Reordered++
			default:
				latest[log[d.index].publisher] = d.index
			}
			seen[d.index] = true
		}
		for index := s.from; index < s.to; index++ {
			if s.wants(log[index]) {
				a.Expected++
				if !seen[index] {
					a.Lost++
				}
			}
		}
	}
	return a
}
