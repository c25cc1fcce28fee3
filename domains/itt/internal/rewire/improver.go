package rewire

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// climbWork is about how many actions the descents on one part may make in all.
	climbWork = 60_000
	// exactParts is how many parts of a window each thread gives to the exact solver.
	exactParts = 2
	// exactEvery is one in how many rounds are the exact solver's.
	exactEvery = 4
	// pressingRounds is how long pressing goes on without a success, and how long at least the cost then gets.
	pressingRounds = 16
	// splitWork is about what it takes, for each broker, to split a window into parts.
	splitWork = 2 * work.Microsecond
)

// Method is a way to plan a part anew.
type Method int

// The methods. A round in which several have a success counts for the last of them.
const (
	Climbing  Method = iota // over the weights of descents
	Learning                // of clauses, on the part's integer program
	Branching               // on that program, by HiGHS
)

// Answer is what an exact solver says of a part.
type Answer struct {
	Found bool
	Plan  Plan
	By    Method
	// Easy says that it was through within its limits.
	Easy bool
}

// Improver shortens a plan and lowers its cost, by planning its parts anew:
// with many descents, and with an exact solver where they are small.
type Improver struct {
	Problem *Problem
	// Cheapest puts cost before steps, within MaxSteps if that is set.
	Cheapest bool
	MaxSteps int
	// Exact looks for the cheapest plan for a part within a horizon. It may be nil, unless ExactOnly gives it every round.
	Exact     func(ctx context.Context, p *Part, horizon int) Answer
	ExactOnly bool

	random *rand.Rand
	wanted map[Link]bool
	// Pressing rounds try to empty the last step, at any cost; the others lower the cost.
	pressing bool
	// left is how many more rounds the present kind gets without a success, and failures how often pressing has given up.
	left, failures int
	// anchor is the best plan so far, to go back to if pressing fails.
	anchor Plan
	// late is how many actions the last step had after the previous round.
	late int
	// exactSize is the most actions that a part for the exact solver may have. It adapts.
	exactSize float64
	tried     map[uint64]bool
}

// NewImprover returns an improver without an exact solver.
func NewImprover(p *Problem, seed uint64) *Improver {
	return &Improver{
		Problem: p, random: rand.New(rand.NewPCG(seed, 11)), wanted: SetOf(p.Goal),
		exactSize: 14, pressing: true, left: pressingRounds, tried: map[uint64]bool{},
	}
}

// job is the work on one group of a window.
type job struct {
	group          int
	seed           uint64
	improved, easy bool
	by             Method
}

// Round works on one window of a plan, and returns a plan that is no worse.
// It also reports whether anything changed, and by which method.
func (m *Improver) Round(ctx context.Context, plan Plan, threads int) (_ Plan, changed bool, by Method) {
	plan = m.turn(plan)
	pressing := m.pressing
	exact := m.ExactOnly || m.Exact != nil && m.random.IntN(exactEvery) == 0
	w := m.window(plan, pressing, exact)
	work.Of(ctx).Spend(splitWork * work.Units(m.Problem.N))
	deadline := w.to - w.from
	switch {
	case pressing:
		deadline--
	case m.Cheapest && m.MaxSteps == 0:
		deadline = 2*deadline + 2
	}
	jobs := m.jobs(w, deadline, pressing, exact, threads)
	var next atomic.Int64
	var group sync.WaitGroup
	var fault atomic.Value
	for range min(threads, len(jobs)) {
		group.Go(func() {
			defer func() {
				if p := recover(); p != nil {
					fault.CompareAndSwap(nil, []any{p})
				}
			}()
			for i := next.Add(1) - 1; i < int64(len(jobs)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				m.replan(ctx, w, &jobs[i], deadline, pressing, exact)
			}
		})
	}
	group.Wait()
	if fault.Load() != nil {
		panic(fault.Load()) // on the caller's goroutine, where it can be reported
	}
	for _, j := range jobs {
		if j.improved {
			changed, by = true, max(by, j.by)
		}
		switch {
		case exact && j.easy:
			m.exactSize = min(m.exactSize*1.03, 200)
		case exact:
			m.exactSize = max(m.exactSize*0.85, 6)
		}
	}
	if changed {
		plan = w.join(plan)
	}
	return plan, changed, by
}

// turn decides what the next round is for, and returns the plan to work on.
func (m *Improver) turn(plan Plan) Plan {
	late, cost := len(plan[len(plan)-1]), m.Problem.CostOf(plan)
	shorter := m.anchor == nil || len(plan) < len(m.anchor)
	if shorter || m.Cheapest || len(plan) == len(m.anchor) && cost <= m.Problem.CostOf(m.anchor) {
		m.anchor = plan
	}
	m.left--
	switch {
	case m.MaxSteps > 0 && len(plan) > m.MaxSteps:
		m.pressing = true
	case m.Cheapest:
		m.pressing = false
	case m.pressing && (shorter || late < m.late):
		m.left = pressingRounds
	case m.left > 0:
	case m.pressing:
		m.failures++
		m.pressing, m.left, plan = false, pressingRounds*min(2*m.failures, 8), m.anchor
	default:
		m.pressing, m.left = true, pressingRounds
	}
	m.late = late
	return plan
}

func (m *Improver) window(plan Plan, pressing, exact bool) *window {
	length := min(len(plan), 2+m.random.IntN(len(plan)))
	if exact {
		length = min(len(plan), 3+m.random.IntN(6))
	}
	to := len(plan)
	if !pressing && m.random.IntN(3) > 0 {
		to = length + m.random.IntN(len(plan)-length+1)
	}
	return split(m.Problem, m.wanted, plan, to-length, to)
}

func (m *Improver) jobs(w *window, deadline int, pressing, exact bool, threads int) []job {
	var jobs []job
	for _, i := range m.random.Perm(len(w.groups)) {
		group := w.groups[i]
		if pressing && group[len(group)-1].step < deadline || len(group) < 2 || !pressing && m.Problem.Cost == nil && len(group) < 3 {
			continue
		}
		if exact {
			key := fingerprint(group, deadline)
			if float64(len(group)) > m.exactSize || m.tried[key] || m.Problem.Cost == nil && oneLink(group) {
				continue
			}
			m.tried[key] = true
		}
		jobs = append(jobs, job{group: i, seed: m.random.Uint64()})
		if exact && len(jobs) == exactParts*threads {
			break
		}
	}
	slices.SortStableFunc(jobs, func(x, y job) int { return len(w.groups[y.group]) - len(w.groups[x.group]) })
	return jobs
}

func (m *Improver) replan(ctx context.Context, w *window, j *job, deadline int, pressing, exact bool) {
	size := len(w.groups[j.group])
	p := w.part(w.groups[j.group])
	if exact {
		answer := m.Exact(ctx, p, min(deadline, len(p.Plan)+2))
		j.easy, j.by = answer.Easy, answer.By
		j.improved = answer.Found && p.grade(answer.Plan, deadline).compare(p.grade(p.Plan, deadline)) < 0
		if j.improved {
			p.Plan = answer.Plan
		}
	} else {
		descents := min(size/2, climbWork/size/8)
		if pressing {
			descents = max(min(3*size, climbWork/size), 1)
		}
		j.improved = descents > 0 && p.climb(ctx, rand.New(rand.NewPCG(j.seed, 13)), deadline, descents)
	}
	if j.improved {
		w.groups[j.group] = p.group()
	}
}

// oneLink reports whether a group only moves one link along, which descents do as well as any solver.
func oneLink(group []timed) bool {
	for i := 1; i < len(group); i++ {
		if group[i].Removes() != group[i-1].Creates() {
			return false
		}
	}
	return true
}

func fingerprint(group []timed, deadline int) uint64 {
	sum := uint64(deadline)
	for _, a := range group {
		h := uint64(a.Op)
		for _, b := range a.Brokers() {
			h = (h ^ uint64(b)) * 0x9e3779b97f4a7c15
			h ^= h >> 29
		}
		sum += h
	}
	return sum
}
