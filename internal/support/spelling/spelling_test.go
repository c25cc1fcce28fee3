package spelling_test

import (
	"testing"

	"github.com/ipplan/ipplan/internal/support/spelling"
)

const composed, decomposed = "N\u00eemes", "Ni\u0302mes"

func TestKey(t *testing.T) {
	for name, same := range map[string]bool{decomposed: true, "Nimes": false, "n\u00eemes": false, "\uff2e\u00eemes": false} {
		if got := spelling.Key(name) == spelling.Key(composed); got != same {
			t.Errorf("%+q: got %v", name, got)
		}
	}
	if !spelling.Uniform([]string{"a"}, []string{composed}) || spelling.Uniform([]string{"a"}, []string{decomposed}) {
		t.Error("only the composed name is its own key")
	}
}

func TestIndex(t *testing.T) {
	one, both := spelling.NewIndex([]string{decomposed}), spelling.NewIndex([]string{decomposed, composed})
	if got, ok := one.Find(composed); got != decomposed || !ok {
		t.Errorf("got %+q, want the known spelling", got)
	}
	if got, ok := both.Find(composed); got != composed || !ok || both.First(composed) != decomposed {
		t.Errorf("got %+q and first %+q", got, both.First(composed))
	}
	if got, ok := one.Find("Lyon"); got != "Lyon" || ok || one.First("Lyon") != "Lyon" {
		t.Errorf("an unknown name gave %q, %v", got, ok)
	}
}
