package quoting_test

import (
	"encoding/json"
	"testing"

	"github.com/ipplan/ipplan/internal/support/quoting"
)

func TestAction(t *testing.T) {
	for name, want := range map[string]string{
		"Nîmes": `Nîmes`, `back\slash`: `back\slash`, "[square]": `[square]`,
		"": `""`, `a\ b`: `"a\\ b"`, "(round)": `"(round)"`, "a;b": `"a;b"`, `a"b`: `"a\"b"`,
		"tab\t": `"tab\u0009"`, "tag\U000e0001": `"tag\udb40\udc01"`,
	} {
		if got := quoting.Action("append", []string{name, "b"}); got != "(append "+want+" b)" {
			t.Errorf("%+q: got %s, want the name as %s", name, got, want)
		}
		var back string
		if err := json.Unmarshal([]byte(quoting.JSON(name)), &back); err != nil || back != name {
			t.Errorf("%+q is read back as %+q, %v", name, back, err)
		}
	}
}
