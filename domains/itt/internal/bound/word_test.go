package bound

import (
	"slices"
	"strings"
	"testing"
)

func wordOf(text string) (w word) {
	for _, letter := range text {
		w = append(w, letter == 'M')
	}
	return w
}

// oneStep visits what a step can make of a word, where M may move and F is fixed. At one end, or with bothEnds
// at each, an M may take in its neighbour if that rests, or slide off the path over a link of either kind.
func oneStep(done, rest string, bothEnds bool, visit func(string)) {
	if rest == "" {
		visit(done)
		return
	}
	oneStep(done+rest[:1], rest[1:], bothEnds, visit)
	for _, left := range []string{"", "take", "F", "M"} {
		for _, right := range []string{"", "take", "F", "M"} {
			at, taken := strings.Count(left, "take"), strings.Count(left+right, "take")
			if taken < len(rest) && rest[at] == 'M' && left+right != "" && (bothEnds || left == "" || right == "") {
				oneStep(done+strings.ReplaceAll(left+"M"+right, "take", ""), rest[taken+1:], bothEnds, visit)
			}
		}
	}
}

func TestAStepLowersTheHeightByAtMostOne(t *testing.T) {
	for _, bothEnds := range []bool{false, true} {
		heights := map[string]int{}
		height := func(text string) int {
			if _, known := heights[text]; !known {
				heights[text] = wordOf(text).height(bothEnds)
			}
			return heights[text]
		}
		for texts := []string{"F", "M"}; len(texts[0]) <= 9; texts = append(texts[1:], texts[0]+"F", texts[0]+"M") {
			text, movers := texts[0], strings.Count(texts[0], "M")
			if movers == 0 || movers > 4 || bothEnds && movers > 2 && len(text) > 4 {
				continue
			}
			if rough := wordOf(text).roughSteps(bothEnds); rough > height(text) {
				t.Errorf("%s has the height %d, and roughly %d", text, height(text), rough)
			}
			least := never
			oneStep("", text, bothEnds, func(next string) { least = min(least, height(next)) })
			if least < height(text)-1 || !bothEnds && text != "M" && least != height(text)-1 {
				t.Errorf("with both ends %v, %s has the height %d, and after a step %d", bothEnds, text, height(text), least)
			}
		}
	}
}

func TestHeights(t *testing.T) {
	for text, want := range map[string]int{"M": 0, "F": 0, "MFFF": 3, "MMMM": 2, "MFFFFM": 3, "FFMFF": 4, "FFFFMFFFF": 6} {
		if got := wordOf(text).steps(false); got != want {
			t.Errorf("%s takes %d steps, not %d", text, want, got)
		}
	}
	if got := slices.Concat(wordOf("M"), make(word, 999), wordOf("M")).steps(false); got != 501 {
		t.Errorf("a long run takes %d steps", got)
	}
}
