package rewire

// Taste steers one descent. The zero value weighs every path alike.
type Taste struct {
	// Urgency is the power of a path's remaining steps that gives its weight.
	Urgency float64
	// Thrift is the share of the weight through a link that a shift must gain.
	Thrift float64
	// Impatience is how much a path's weight grows with each step that does not shorten it.
	Impatience float64
	// Inward favours shortening a path between two of its removable links. Those
	// links then meet early, and stop holding up the other paths that cross them.
	Inward float64
	// Noise is how far weights vary at random.
	Noise float64
	Seed  uint64
	// Weights has a factor for each missing link, or is nil.
	Weights []float64
}
