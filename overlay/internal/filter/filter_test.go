package filter

import (
	"slices"
	"strings"
	"testing"
)

func TestMatches(t *testing.T) {
	p, err := Read([]byte(`{"class": "temp", "value": 21, "ok": true, "room name": "a, b", "code": "21", "list": [1]}`))
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"": true, " * ": true, "{}": true,
		"class = temp, value > 20": true, "{class==temp,value>=21}": true, "class = temp, value > 21": false,
		"value <= 21.0": true, "value < 2.1e1": false, "value != 21": false, "value > -3": true,
		"class != humid": true, "class = Temp": false, "class < u": true, `class = "temp"`: true,
		`'room name' = "a, b"`: true, "ok = true": true, "ok != false": true, `ok = "true"`: false,
		"code = 21": false, "code = '21'": true, "code != 21": false, "absent != 1": false, "list = 1": false,
	} {
		f, err := Parse(text)
		if err != nil || f.Matches(p) != want {
			t.Errorf("%q: %v, or it does not give %t", text, err, want)
		}
		if want && !slices.Contains(slices.Collect(p.Keys), f.Key()) {
			t.Errorf("%q matches, but the index would not find it", text)
		}
	}
}

func TestErrorsNameTheColumn(t *testing.T) {
	for text, want := range map[string]string{
		"class":                  "column 6: expected one of",
		"class = ":               "column 8: expected a value",
		"é = 1 and b = 2":        "column 7: expected a comma",
		" a = 1,":                "column 8: expected an attribute",
		"a => 1":                 "column 4: expected a value",
		`a = "open`:              "column 5: expected a value",
		strings.Repeat("a", 1e4): "longer than",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: %v, want %q", text, err, want)
		}
	}
	for _, text := range []string{"", "null", "[1]", "3", `{"a": 1e999}`, `{"a": }`} {
		if _, err := Read([]byte(text)); err == nil {
			t.Errorf("%q passes for a publication", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("{class = temp, 'a b' > 20}")
	f.Add("{\u00a0a\u00a0}")
	f.Fuzz(func(t *testing.T, text string) {
		if parsed, err := Parse(text); (parsed == nil) == (err == nil) {
			t.Errorf("%q gives %v and %v", text, parsed, err)
		}
	})
}
