package overlay

import (
	"fmt"
	"slices"
)

// Change is what happens at once, on all of its brokers or on none. It is one
// action, or some shifts of a step that keep the same link: each moves another
// neighbour from one end of that link to the other.
type Change struct {
	// ID is unique among all changes that the overlay ever sees.
	ID      string   `json:"id"`
	Actions []Action `json:"actions"`
}

// String returns the actions as a plan has them.
func (c Change) String() string {
	text := fmt.Sprint(c.Actions)
	return text[1 : len(text)-1]
}

// Brokers returns those that take part, each once.
func (c Change) Brokers() (brokers []string) {
	for _, a := range c.Actions {
		for _, b := range a.Brokers {
			if !slices.Contains(brokers, b) {
				brokers = append(brokers, b)
			}
		}
	}
	return brokers
}

// After is [Action.After] for all actions that name the broker.
func (c Change) After(broker string, place Place) (_ Place, err error) {
	if !slices.Contains(c.Brokers(), broker) {
		return place, fmt.Errorf("%s is no change of %q", c, broker)
	}
	for _, a := range c.Actions {
		if len(c.Actions) > 1 && (a.Keeps() == [2]string{} || a.Keeps() != c.Actions[0].Keeps()) {
			return place, fmt.Errorf("%s cannot happen at once", c)
		}
		if err == nil && slices.Contains(a.Brokers, broker) {
			place, err = a.After(broker, place)
		}
	}
	return place, err
}

// Keeps returns the link j-k of a shift, with its ends sorted. For another action it is zero.
func (a Action) Keeps() (link [2]string) {
	if a.Operation == Shift && len(a.Brokers) == 3 {
		link = [2]string{min(a.Brokers[1], a.Brokers[2]), max(a.Brokers[1], a.Brokers[2])}
	}
	return link
}
