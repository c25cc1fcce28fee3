package agent

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// ErrDuplicate reports that another broker runs under the same name.
var ErrDuplicate = layout.ErrDuplicate

// Options steer [Run].
type Options struct {
	// ReportEvery is the time between reports of traffic; 0 is two seconds.
	ReportEvery time.Duration
	// Logger may be nil.
	Logger *slog.Logger
}

type agent struct {
	Options
	tree     layout.Tree
	id       string
	host     Host
	presence layout.Presence
	// alone keeps a host that is not parallel to one change at a time.
	alone sync.Mutex

	// commands has those of the store's list that have been taken up, and how far they are.
	mu       sync.Mutex
	commands map[string]layout.State

	reporting sync.Mutex
	reported  overlay.Report
	lastWrite time.Time
}

// Run is the agent of the broker with a name. It returns nil when ctx ends, and
// waits out any outage of the store. After it has returned, the host must stop:
// it may be in the middle of a change, which a new Run on a new host settles.
func Run(ctx context.Context, s store.Store, id string, host Host, options Options) error {
	options.ReportEvery = cmp.Or(options.ReportEvery, 2*time.Second)
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	a := &agent{
		Options: options, id: id, host: host, commands: map[string]layout.State{},
		presence: layout.Presence{Contact: host.Contact(), Run: layout.Run{Token: rand.Text()}, Parallel: host.Parallel()},
	}
	err := a.start(ctx, s)
	if err == nil {
		group, ctx := errgroup.WithContext(ctx)
		group.Go(func() error { return a.stayPresent(ctx) })
		group.Go(func() error { return a.report(ctx) })
		group.Go(func() error { return a.obey(ctx, group) })
		err = group.Wait()
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func (a *agent) start(ctx context.Context, s store.Store) (err error) {
	if a.id == "" {
		return errors.New("a broker needs a name")
	}
	if a.tree, err = layout.Open(ctx, s); err != nil {
		return err
	}
	err = a.tree.Put(ctx, layout.NewBroker(a.id, overlay.Place{Neighbours: []string{}})...)
	if err != nil && !errors.Is(err, store.ErrExists) {
		return err
	}
	// What an earlier run has voted for may yet happen, so the links are read only once it is decided.
	// A command that comes after this run has appeared is for this run.
	var earlier layout.Commands
	if err := a.appear(ctx, &earlier); err != nil {
		return err
	}
	for _, command := range earlier.Changes {
		if err := a.tree.Abort(ctx, command.ID, fmt.Sprintf("broker %q has restarted", a.id)); err != nil {
			return err
		}
		happened, err := a.tree.Outcome(ctx, command.ID, a.id)
		if err != nil {
			return err
		}
		a.recordOutcome(command.ID, happened)
	}
	var links layout.Links
	if _, err := a.tree.Get(ctx, layout.LinksPath(a.id), &links); err != nil {
		return err
	}
	a.host.Start(links.Place, a.find)
	if links.Member {
		a.Logger.Info("in the overlay", "neighbours", links.Neighbours)
	} else {
		a.Logger.Warn("not in the topology; waiting for a plan that appends this broker")
	}
	return a.publish(ctx, true)
}

// find is the host's [Directory].
func (a *agent) find(ctx context.Context, broker string) (overlay.Contact, error) {
	var presence layout.Presence
	node, err := a.tree.Store.Get(ctx, layout.PresencePath(broker))
	if errors.Is(err, store.ErrNotFound) {
		return presence.Contact, fmt.Errorf("broker %q is not running", broker)
	} else if err != nil {
		return presence.Contact, err
	}
	err = layout.Decode(layout.PresencePath(broker), node, &presence)
	return presence.Contact, err
}
