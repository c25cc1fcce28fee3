package scheduler

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
)

func policyOf(shares ...float64) (p policy) {
	for _, share := range shares {
		a := newAccount(0)
		a.status, a.share = ready, share
		p = append(p, a)
	}
	return p
}

// play gives out slices on one core, and returns who had each, as letters.
func play(p policy, slices int, done func(job int) (_ work.Units, gain float64)) string {
	var order strings.Builder
	for range slices {
		job := p.next()
		order.WriteByte('a' + byte(job))
		amount, gain := done(job)
		p.charge(job, amount, gain, ready)
	}
	return order.String()
}

func plainSlice(int) (work.Units, float64) { return slice, 0 }

func TestTurns(t *testing.T) {
	early := policyOf(1, 1)
	early[1].headStart = 3 * slice
	idle := policyOf(1, 1, 1)
	idle[1].status = waiting
	for name, c := range map[string]struct {
		policy policy
		done   func(int) (work.Units, float64)
		want   string
	}{
		"equal shares alternate":     {policyOf(1, 1), plainSlice, "abababab"},
		"time follows the shares":    {policyOf(1, 4), plainSlice, "bbbabbbbab"},
		"a head start comes first":   {early, plainSlice, "bbbabab"},
		"a waiting job gets nothing": {idle, plainSlice, "acac"},
		"an overrun is paid back": {policyOf(1, 1), func(job int) (work.Units, float64) {
			return slice * work.Units(3-2*job), 0
		}, "abbbabbba"},
	} {
		if got := play(c.policy, len(c.want), c.done); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestTimeFollowsGainsAndThenFades(t *testing.T) {
	p := policyOf(1, 1)
	gaining := play(p, 160, func(job int) (work.Units, float64) { return slice, float64(job) })
	if got := strings.Count(gaining, "b"); got < 135 || got > 142 {
		t.Errorf("a job that always gains had %d of 160 slices, want about 7 in 8", got)
	}
	play(p, 600, plainSlice)
	if got := strings.Count(play(p, 100, plainSlice), "b"); got > 52 {
		t.Errorf("long after its last gain it had %d of 100", got)
	}
}

func TestNobodyStarves(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := policyOf(1, 1+9*random.Float64(), 1+9*random.Float64())
		order := play(p, 1000, func(job int) (work.Units, float64) { return slice, float64(job * random.IntN(9)) })
		if longest := 2*10*(1+maxBonus) + 2; strings.Contains(strings.ReplaceAll(order, "c", "b"), strings.Repeat("b", longest)) {
			t.Fatalf("seed %d: the least job waited for %d slices: %s", seed, longest, order)
		}
	}
}

func TestAFloorHoldsAgainstAnyGains(t *testing.T) {
	p, had := policyOf(100, 1), 0
	p[1].floor = 0.5
	for range 300 {
		p[1].share = 1
		p.raiseToFloors()
		job := p.next()
		had += job
		p.charge(job, slice, float64(1-job), ready)
	}
	if had < 95 || had > 105 {
		t.Errorf("it had %d of 300 slices, want a third", had)
	}
}
