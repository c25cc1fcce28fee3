package anneal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/work"
)

// BenchmarkSweeps also reports the work that is counted, which should be near the time.
func BenchmarkSweeps(b *testing.B) {
	for _, brokers := range []int{100, 1000, 10_000} {
		p, sweeps := generate(rand.New(rand.NewPCG(1, 1)), brokers, brokers/5), 500_000/brokers
		plan, _ := rewire.First(b.Context(), p, 0, 1, math.MaxInt64)
		ctx, spent := work.Count(b.Context())
		for _, method := range []struct {
			name string
			run  func()
		}{
			{"cheapen", func() { Cheapen(ctx, p, plan, 0, sweeps, 1) }},
			{"cheapen-in-steps", func() { Cheapen(ctx, p, plan, len(plan), sweeps, 1) }},
			{"loosen", func() { loosen(ctx, p, plan, sweeps, 1) }},
		} {
			b.Run(fmt.Sprint(method.name, "/", brokers), func(b *testing.B) {
				*spent = 0
				for b.Loop() {
					method.run()
				}
				b.ReportMetric(float64(*spent)/float64(b.N), "work/op")
			})
		}
	}
}
