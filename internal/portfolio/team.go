package portfolio

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Worker is one running copy of a row. It posts as its Author.
type Worker struct {
	board.Author
	Copy int // from 0
	team team
}

// team has the chosen rows, by name.
type team map[string]*member

type member struct {
	kind    string
	running atomic.Int32 // copies that have not ended
}

// Chosen reports whether a worker is part of this run.
func (w *Worker) Chosen(name string) bool { return w.team[name] != nil }

// Ended reports whether each of some workers has ended, or is no part of this run.
func (w *Worker) Ended(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return w.Chosen(name) && w.team[name].running.Load() > 0 })
}

// As returns the author under which w posts what another row's method has found, and whether it may use that method.
func (w *Worker) As(name string) (_ board.Author, chosen bool) {
	if !w.Chosen(name) {
		return w.Author, false
	}
	return board.Author{Name: name, Kind: w.team[name].kind, Gains: w.Gains}, true
}

// Run runs the chosen workers of a table, until they have nothing left to do or ctx ends.
// Memory is the most bytes that the process may have; 0 is the machine's.
func Run(ctx context.Context, b *board.Board, table []Row, choice Choice, cores int, memory int64) {
	chosen := slices.DeleteFunc(slices.Clone(table), func(row Row) bool { return !choice.Chooses(row) })
	all := team{}
	for _, row := range chosen {
		all[row.Name] = &member{kind: row.Kind}
	}
	var jobs []scheduler.Job
	var racers race
	for _, row := range chosen {
		copies := 1
		switch {
		case row.Run == nil, slices.ContainsFunc(row.Within, func(host string) bool { return all[host] != nil }):
			copies = 0
		case row.Copies:
			copies = max(cores-1, 1)
		}
		all[row.Name].running.Store(int32(copies))
		for i := range copies {
			w := &Worker{board.Author{Name: row.Name, Kind: row.Kind, Gains: &board.Gains{}}, i, all}
			job := newJob(b, row, w)
			if row.Races {
				racers.enter(&job, b, w)
			}
			jobs = append(jobs, job)
		}
	}
	scheduler.Run(ctx, jobs, scheduler.Options{Cores: cores, Memory: memory, Changed: b.Changed, Fail: b.End})
}

func newJob(b *board.Board, row Row, w *Worker) scheduler.Job {
	job := scheduler.Job{
		Run: func(ctx context.Context) {
			row.Run(ctx, w)
			w.team[row.Name].running.Add(-1)
		},
		Ready: func() bool { return w.Ended(row.After...) && (row.Ready == nil || row.Ready()) },
		Share: func() float64 {
			share := row.Share
			if b.Now().Best == nil {
				share = row.Seeking
			}
			if row.Boost != nil {
				share *= row.Boost()
			}
			return share
		},
		Floor: func() float64 {
			if b.Now().Best == nil {
				return 0
			}
			return row.Floor
		},
		Gain: func(work.Units) float64 { return w.Gains.Take() },
	}
	if w.Copy == 0 {
		job.HeadStart = row.HeadStart
	}
	if row.Phase != "" {
		job.OnCore = func() func() { return b.Phase(row.Phase) }
	}
	return job
}
