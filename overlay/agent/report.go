package agent

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

const (
	// glance is how soon a link that has come or gone is reported.
	glance = 50 * time.Millisecond
	// maxOrigins keeps a report small. Those with the most traffic are kept.
	maxOrigins = 1000
)

func (a *agent) report(ctx context.Context) error {
	for {
		if err := layout.Sleep(ctx, min(glance, a.ReportEvery)); err != nil {
			return err
		}
		if err := a.publish(ctx, false); err != nil {
			return err
		}
	}
}

// publish writes the host's report, and if asked the status, which tells the deployer
// what the broker is through with. Without that, it waits until the report has changed and is due.
func (a *agent) publish(ctx context.Context, status bool) error {
	a.reporting.Lock()
	defer a.reporting.Unlock()
	var ops []store.Op
	if status {
		a.mu.Lock()
		done := maps.Clone(a.commands)
		a.mu.Unlock()
		maps.DeleteFunc(done, func(_ string, state layout.State) bool { return !state.Final() })
		ops = append(ops, layout.Write(store.Set, layout.StatusPath(a.id), layout.Status{Done: done}, store.Any))
	}
	now := a.host.Report()
	due := time.Since(a.lastWrite) >= a.ReportEvery && !reflect.DeepEqual(now, a.reported)
	if len(ops) == 0 && !due && slices.Equal(now.Connected, a.reported.Connected) {
		return nil
	}
	a.reported, a.lastWrite = now, time.Now()
	return a.tree.Put(ctx, append(ops, a.traffic(now))...)
}

func (a *agent) traffic(report overlay.Report) store.Op {
	if all := report.Received; len(all) > maxOrigins {
		origins := slices.SortedFunc(maps.Keys(all), func(x, y string) int { return cmp.Or(cmp.Compare(all[y], all[x]), cmp.Compare(x, y)) })
		report.Received = map[string]int64{}
		for _, origin := range origins[:maxOrigins] {
			report.Received[origin] = all[origin]
		}
	}
	return layout.Write(store.Set, layout.TrafficPath(a.id), layout.Traffic{Report: report, Run: a.presence.Run}, store.Any)
}
