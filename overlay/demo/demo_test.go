package demo

import (
	"errors"
	"math"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAuditCountsEachFault(t *testing.T) {
	log := []publication{{publisher: 0}, {publisher: 1}, {publisher: 0}, {publisher: 0}, {class: 1}, {values: [2]int{0, 1}}, {}}
	s := &subscriber{from: 0, to: 6}
	for _, index := range []int{2, 1, 0, 2, 4, -1, 6} {
		s.got = append(s.got, delivery{index: index})
	}
	want := Audit{Published: 7, Subscriptions: 1, Expected: 4, Delivered: 7, Lost: 1, Duplicated: 1, Reordered: 1, Unwanted: 2}
	if got := audit(log, []*subscriber{s}); got != want || (&Report{Runs: []*Measures{{Audit: got}}}).Sound() {
		t.Errorf("got %+v", got)
	}
}

func TestPercentile(t *testing.T) {
	values := make([]int, 200)
	for i := range values {
		values[i] = 200 - i
	}
	if got := [3]int{p99(values), p99([]int{7}), p99[int](nil)}; got != [3]int{198, 7, 0} {
		t.Errorf("got %v", got)
	}
}

func TestNothingIsLostAtThePapersSize(t *testing.T) {
	o := Paper()
	o.Churn, o.Rate, o.Baseline, o.PlanTime, o.Calm = 20, 10, false, time.Second, time.Second/4
	if testing.Short() {
		o.Brokers, o.Subscribers, o.Rate = 20, 200, 50
	}
	report, err := Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	if m := report.Runs[0]; !report.Sound() || m.Affected < 100 || m.Subscriptions <= o.Subscribers || m.AffectedP99 < 10 {
		t.Errorf("got %+v", m.Audit)
	}
}

func TestBadOptions(t *testing.T) {
	for i, spoil := range []func(*Options){
		func(o *Options) { o.Brokers = 2 },
		func(o *Options) { o.Rate = math.NaN() },
		func(o *Options) { o.Churn = -1 },
		func(o *Options) { o.MaxDelay = 0 },
		func(o *Options) { o.PlanTime = 0 },
	} {
		o := Paper()
		spoil(&o)
		if _, err := Run(t.Context(), o); !errors.Is(err, ErrOptions) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}
