package search

// NamedAlgorithm is an algorithm under the name that the command line has for it.
type NamedAlgorithm struct {
	Name   string
	Search Algorithm
	// Heuristic names the one to use unless another is given.
	Heuristic string
	// Informed says that the heuristic steers the search, and Weighted that [Options.Weight] does.
	Informed, Weighted bool
}

// Algorithms lists the textbook algorithms.
func Algorithms() []NamedAlgorithm {
	return []NamedAlgorithm{
		{Name: "bfs", Search: BreadthFirst, Heuristic: "hff"},
		{Name: "astar", Search: AStar, Heuristic: "lmcut", Informed: true},
		{Name: "wastar", Search: WeightedAStar, Heuristic: "hff", Informed: true, Weighted: true},
		{Name: "gbfs", Search: GreedyBestFirst, Heuristic: "hff", Informed: true},
		{Name: "ehc", Search: EnforcedHillClimbing, Heuristic: "hff", Informed: true},
		{Name: "iw", Search: IteratedWidth, Heuristic: "hff"},
	}
}

// NamedHeuristic is a heuristic under the name that the command line has for it.
type NamedHeuristic struct {
	Name string
	New  func(*Space) Heuristic
}

// Heuristics lists the heuristics.
func Heuristics() []NamedHeuristic {
	return []NamedHeuristic{
		{"blind", Blind},
		{"goalcount", GoalCount},
		{"hmax", HMax},
		{"hadd", HAdd},
		{"hff", FF},
		{"lmcut", LMCut},
		{"lmcount", LandmarkCount},
		{"scp", Abstractions},
	}
}
