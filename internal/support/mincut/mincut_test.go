package mincut

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
)

func TestTheFlowAndItsCutMatchTheLeastOfAllCuts(t *testing.T) {
	const nodes = 7
	r, n := rand.New(rand.NewPCG(1, 1)), Network{Meter: work.Of(t.Context())}
	for range 300 {
		var capacity [nodes][nodes]float64
		n.Reset(nodes - int(First))
		for range r.IntN(25) {
			from, to, amount := r.Int32N(nodes), r.Int32N(nodes), float64(r.IntN(8))/4
			capacity[from][to] += amount
			n.AddArc(from, to, amount)
		}
		weight := func(behind func(node int32) bool) (sum float64) {
			for i := range int32(nodes * nodes) {
				if !behind(i/nodes) && behind(i%nodes) {
					sum += capacity[i/nodes][i%nodes]
				}
			}
			return sum
		}
		least := math.Inf(1)
		for set := 1 << Sink; set < 1<<nodes; set += 1 << First {
			least = min(least, weight(func(node int32) bool { return set>>node&1 == 1 }))
		}
		if flow := n.MaxFlow(Sink, Unlimited); flow != least || weight(n.BehindCut) != least {
			t.Fatalf("the flow is %g and its cut %g, want %g, in %v", flow, weight(n.BehindCut), least, capacity)
		}
	}
}
