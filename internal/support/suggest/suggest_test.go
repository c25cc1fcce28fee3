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
