package suggest

import "testing"

func TestClosest(t *testing.T) {
	names := []string{"at", "carry", "carried", "on-table", "größe"}
	for word, want := range map[string]string{
		"cary": "carry", "crary": "carry", "carrie": "carried", "ON_TABLE": "on-table", "ta": "at", "grösse": "größe",
		"x": "", "": "", "table": "", "at": "",
	} {
		if got, ok := Closest(word, names); got != want || ok != (want != "") {
			t.Errorf("Closest(%q) = %q, %t; want %q", word, got, ok, want)
		}
	}
}

func TestDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{
		{"", ""}: 0, {"", "plan"}: 4, {"Time_Limit", "time-limit"}: 0, {"jsno", "json"}: 1,
		{"größe", "grüße"}: 1, {"kitten", "sitting"}: 3,
	} {
		if got, back := Distance(pair[0], pair[1]), Distance(pair[1], pair[0]); got != want || back != want {
			t.Errorf("%q: got %d, and %d backwards; want %d", pair, got, back, want)
		}
	}
}
