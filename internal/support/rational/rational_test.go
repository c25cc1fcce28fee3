package rational

import (
	"math/big"
	"testing"
)

func TestRoundingCommonFactorsAndText(t *testing.T) {
	for want, got := range map[string]*big.Rat{
		"-4":   Floor(big.NewRat(-7, 2)),
		"-3":   Ceil(big.NewRat(-7, 2)),
		"5":    Ceil(Int(5)),
		"0.5":  Common(big.NewRat(3, 2), Int(-2)),
		"1/6":  Common(big.NewRat(1, 2), big.NewRat(1, 3)),
		"0.75": Common(Int(0), big.NewRat(-3, 4)),
		"0":    Common(Int(0), Int(0)),
	} {
		if Text(got) != want {
			t.Errorf("got %s, want %s", Text(got), want)
		}
	}
}
