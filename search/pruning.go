package search

// Pruning drops successors. From every state it must keep the first action of
// some cheapest plan of the fewest actions, since searches trust it with their proofs.
type Pruning interface {
	// Prune returns those to keep of the actions that apply in a state that is no goal. It may change the list.
	Prune(s State, applicable []int) []int
}
