package bound

import "slices"

// word is a path, with true for each link that may move and false for each that both trees have.
type word []bool

const (
	// never is the height of a part that cannot become one link.
	never = 1 << 20
	// longestParsed is the most links that a word may have for its height to be found, which takes cubic time.
	longestParsed = 100
)

// steps returns a number of steps before which the word's ends cannot be linked.
// With bothEnds, a link may slide at both its ends in one step, as in a move.
func (w word) steps(bothEnds bool) int {
	if len(w) > longestParsed {
		return w.roughSteps(bothEnds)
	}
	return w.height(bothEnds)
}

// roughSteps is like steps, but weaker, and takes linear time.
func (w word) roughSteps(bothEnds bool) int {
	factor := 2
	if bothEnds {
		factor = 3
	}
	outer, inner := w.runs()
	steps := max(logarithm(len(w), factor), outer)
	if inner > 0 {
		steps = max(steps, (inner+1)/2+1)
	}
	return steps
}

// runs returns the most fixed links in a row: at an end of the word, and between two movable ones.
func (w word) runs() (outer, inner int) {
	run := 0
	for i, movable := range w {
		switch {
		case !movable:
			run++
		case run == i:
			outer, run = run, 0
		default:
			inner, run = max(inner, run), 0
		}
	}
	return max(outer, run), inner
}

// logarithm is rounded up.
func logarithm(n, base int) (log int) {
	for power := 1; power < n; power *= base {
		log++
	}
	return log
}

// height is that of the lowest tree over the word in which each node joins a part that has a movable link
// to a part beside it. A movable link may also count as two halves of height 1, as it can slide over
// a movable link from off the path and so bring that onto it. A step lowers the height by at most 1.
func (w word) height(bothEnds bool) int {
	var halves []bool // the word with each movable link in two
	for _, movable := range w {
		halves = append(halves, movable)
		if movable {
			halves = append(halves, true)
		}
	}
	n := len(halves) + 1
	// For the part between two positions: its height as any link, as a movable one, and as a movable one with a part to its left.
	link, mover, pair := newSquare(n), newSquare(n), newSquare(n)
	whole := make([]bool, n) // a movable link starts here
	for i := 0; i < len(halves); i++ {
		if whole[i] = halves[i]; whole[i] {
			i++
		}
	}
	for length := 1; length < n; length++ {
		for i, j := 0, length; j < n; i, j = i+1, j+1 {
			left, right := int32(never), int32(never)
			for k := i + 1; k < j; k++ {
				left = min(left, max(link[i][k], mover[k][j]))
				right = min(right, max(pair[i][k], link[k][j]))
			}
			height := min(left, right) + 1
			switch {
			case length == 2 && whole[i], length == 1 && halves[i] && bothEnds:
				height = 0
			case length == 1 && halves[i]:
				height = 1
			}
			link[i][j], mover[i][j], pair[i][j] = height, height, height
			if length == 1 && !halves[i] {
				link[i][j] = 0
			}
			if bothEnds {
				pair[i][j] = min(height, left)
			}
		}
	}
	return int(link[0][n-1])
}

func newSquare(n int) [][]int32 { return slices.Collect(slices.Chunk(make([]int32, n*n), n)) }
