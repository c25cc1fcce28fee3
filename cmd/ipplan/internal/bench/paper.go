package bench

// paperTable is the paper's Table I, for [PaperSize] and [PaperRatio]: megabytes, actions, variables and constraints.
var paperTable = map[string][4]float64{
	"naive":     {11_352, 205_320, 1_355_820, 3_810_515},
	"all-paths": {2_750, 35_904, 392_928, 919_799},
	"each-path": {405, 1_860, 154_620, 211_973},
	"bfs":       {230},
}

// paperReach is what the paper's text reports of its planners at [PaperRatio] within ten minutes, up to so many brokers.
// It has no planner like the default, which is set beside the best of them.
var paperReach = map[string][]struct {
	size   int
	result string
}{
	"naive":     {{50, "optimal"}, {60, ""}, {anySize, "no plan"}},
	"all-paths": {{60, "optimal-pruned"}, {80, ""}, {anySize, "no plan"}},
	"each-path": {{70, "optimal-pruned in 45 s"}, {150, "optimal-pruned in 400 s"}, {199, ""}, {anySize, "no plan"}},
	"default":   {{50, "optimal"}, {70, "optimal-pruned in 45 s"}, {150, "optimal-pruned in 400 s"}, {199, ""}, {anySize, "no plan"}},
}

const anySize = 1 << 30

// inThePaper returns that result, or nothing where the paper is silent.
func inThePaper(planner string, p point) string {
	for _, reach := range paperReach[planner] {
		if p.ratio == PaperRatio && p.size <= reach.size {
			return reach.result
		}
	}
	return ""
}
