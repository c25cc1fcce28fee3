package routing

import (
	"encoding/json"
	"fmt"

	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// note is a publication.
type note struct {
	Index int    `json:"index"`
	Class int    `json:"class"`
	From  string `json:"from"`
}

const classes = 3

// listener is a subscriber to one class, or to all.
type listener struct {
	w     *world
	site  *site
	class int
	// from is the first publication that it is owed, once it has been welcomed.
	from            int
	welcomed, ended bool
	got             map[int]bool
	latest          map[string]int
}

func (c *listener) wants(n note) bool { return c.class == classes || c.class == n.Class }

func (c *listener) Close() { c.ended = true }

func (c *listener) Send(m wire.Message) {
	var n note
	switch _ = json.Unmarshal(m.Data, &n); {
	case m.Kind == wire.Welcome:
		c.from, c.welcomed = len(c.w.log), true
	case m.Kind != wire.Publish:
	case !c.welcomed || !c.wants(n):
		c.w.failf("a subscriber at %s got %v, which it should not", c.site.name, n)
	case c.got[n.Index] || n.Index < c.latest[n.From]:
		c.w.failf("a subscriber at %s got %v twice or late", c.site.name, n)
	default:
		c.got[n.Index], c.latest[n.From] = true, n.Index
	}
}

func (w *world) publish(s *site, class int) {
	if s.node != nil && s.admitted && s.node.Accepting() {
		n := note{len(w.log), class, fmt.Sprint(s.name, s.life)}
		w.log = append(w.log, n)
		w.tracef("publish %v", n)
		data, _ := json.Marshal(n)
		if err := s.node.Publish(data); err != nil {
			w.failf("%v", err)
		}
	}
}

func (w *world) subscribe(s *site) {
	if s.node == nil || !s.admitted || !s.node.Member() {
		return
	}
	c := &listener{w: w, site: s, class: w.random.IntN(classes + 1), got: map[int]bool{}, latest: map[string]int{}}
	text := fmt.Sprint("class = ", c.class)
	if c.class == classes {
		text = "*"
	}
	w.clients = append(w.clients, c)
	w.tracef("subscribe %d at %s to %s", len(w.clients), s.name, text)
	if err := s.node.Subscribe(c, uint64(len(w.clients)), text); err != nil {
		w.failf("%v", err)
	}
}

func (w *world) unsubscribe(c *listener) {
	if !c.ended {
		c.site.node.Disconnect(c)
	}
}
