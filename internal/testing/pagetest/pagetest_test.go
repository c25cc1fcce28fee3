package pagetest

import (
	"fmt"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func writePage(t *testing.T, body string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a pagé #1.html")
	if err := os.WriteFile(path, []byte("<!doctype html>"+body), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// recorder is a test that keeps its verdicts to itself.
type recorder struct {
	testing.TB
	log strings.Builder
}

func (r *recorder) Errorf(format string, args ...any) {
	fmt.Fprintf(&r.log, "fail: "+format+"\n", args...)
}
func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...); runtime.Goexit() }
func (r *recorder) Skip(args ...any)                  { fmt.Fprint(&r.log, "skip: ", args); runtime.Goexit() }

// verdicts runs a test, and returns how it failed or why it was skipped.
func verdicts(t *testing.T, test func(testing.TB)) string {
	r, done := &recorder{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		test(r)
	}()
	<-done
	return r.log.String()
}

func TestDrivesAPage(t *testing.T) {
	p := Open(t, writePage(t, `<button onclick="out.append('click;')">Go</button><p id="out"></p>
		<script>onkeydown = e => out.append(e.key + ";")</script>`))
	for _, key := range []string{"ArrowRight", "Home", " ", "a", "Enter"} {
		p.Press(key)
	}
	p.Click("button")
	if got := p.Text("#out"); got != "ArrowRight;Home; ;a;Enter;click;" {
		t.Errorf("the page saw %q", got)
	}

	p.Prefer(map[string]string{"prefers-color-scheme": "dark"})
	var dark bool
	if p.Eval(`Promise.resolve(matchMedia("(prefers-color-scheme: dark)").matches)`, &dark); !dark {
		t.Error("the page is not dark")
	}

	path := filepath.Join(t.TempDir(), "page.png")
	p.Resize(400, 300)
	p.Screenshot(path)
	data, _ := os.ReadFile(path)
	if size, err := png.DecodeConfig(strings.NewReader(string(data))); err != nil || size.Width != 400 {
		t.Errorf("the screenshot is %+v, %v", size, err)
	}
}

func TestFaultsFailTheTest(t *testing.T) {
	findBrowser(t)
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	path := writePage(t, `<img src="`+server.URL+`/picture"><script>console.error("oh"); alert("hi"); throw Error("boom")</script>`)
	got := verdicts(t, func(t testing.TB) { Open(t, path).Click("#absent") })
	for _, want := range []string{`console error: "oh"`, `dialog: alert "hi"`, "boom", "network request: " + server.URL, "no element matches #absent"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestWithoutABrowser(t *testing.T) {
	usual := browsers
	browsers = nil
	defer func() { browsers = usual }()
	for _, c := range []struct{ named, all, want string }{
		{"", "", "skip: "},
		{"", "1", "fail: this test needs Chromium"},
		{filepath.Join(t.TempDir(), "absent"), "", "fail: IPPLAN_CHROMIUM"},
	} {
		t.Setenv("IPPLAN_CHROMIUM", c.named)
		t.Setenv("IPPLAN_TEST_ALL", c.all)
		if got := verdicts(t, func(t testing.TB) { Open(t, "page.html") }); !strings.HasPrefix(got, c.want) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
