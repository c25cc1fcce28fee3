// Package pagetest drives an HTML file in headless Chromium, for tests. Any
// console error, uncaught exception, dialog or request for another file or
// address fails the test.
//
// The browser is the one that IPPLAN_CHROMIUM names, or else one on the PATH or
// in a usual place. Without one, a test is skipped, or fails if IPPLAN_TEST_ALL=1.
package pagetest

import (
	"context"
	"encoding/json"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const (
	width, height = 1280, 800        // of the window, until [Page.Resize]
	patience      = 45 * time.Second // after which a call counts as hung
)

// Page is an open page. A method that cannot do its work ends the test.
type Page struct {
	t   testing.TB
	ctx context.Context
	url string

	mu     sync.Mutex // events come from another goroutine
	faults []string
}

// Open loads a file in a browser of its own, which closes with the test.
func Open(t testing.TB, path string) *Page {
	t.Helper()
	browser := findBrowser(t)
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	p := &Page{t: t, url: address.String()}

	// The test's own context would end before the cleanup has had its last look.
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), browserOptions(browser)...)
	t.Cleanup(stopBrowser)
	p.ctx, _ = chromedp.NewContext(ctx)
	if err := chromedp.Listen(p.ctx, p.watch); err != nil {
		t.Fatalf("starting %s: %v", browser, err)
	}
	t.Cleanup(func() {
		ctx, cancel := context.WithTimeout(p.ctx, patience)
		defer cancel()
		_ = chromedp.Do(ctx, chromedp.Evaluate[chromedp.Void]("0")) // events under way arrive before the reply
		_ = chromedp.Cancel(ctx)                                    // stopBrowser ends a browser that does not close
		p.reportFaults()
	})
	p.Resize(width, height)
	run(p, "opening "+path, chromedp.Navigate(p.url))
	return p
}

// Press presses a key, named as in KeyboardEvent.key: "ArrowRight", "Home", "a" or " ".
func (p *Page) Press(key string) {
	p.t.Helper()
	code := rune(-1)
	for r, k := range kb.Keys {
		if (k.Key == key || key == "Space" && k.Key == " ") && (code < 0 || r < code) {
			code = r
		}
	}
	if code < 0 {
		p.t.Fatalf("there is no key %q", key)
	}
	run(p, "pressing "+key, chromedp.KeyEvent(string(code)))
}

// Click clicks the first element that a CSS selector matches, once it is visible.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.Text(selector) // fails at once where the click would wait
	run(p, "clicking "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Text returns the text content, trimmed, of the first element that a CSS selector matches.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	quoted, _ := json.Marshal(selector) // a string always encodes
	var text *string
	p.Eval("document.querySelector("+string(quoted)+")?.textContent ?? null", &text)
	if text == nil {
		p.t.Fatalf("no element matches %s", selector)
		return ""
	}
	return strings.TrimSpace(*text)
}

// Eval runs JavaScript, awaits it if it is a promise, and decodes its value as
// JSON into out, unless that is nil.
func (p *Page) Eval(js string, out any) {
	p.t.Helper()
	if out == nil {
		run(p, "evaluating "+js, chromedp.Evaluate[chromedp.Void](js, chromedp.EvalAwaitPromise))
		return
	}
	value := run(p, "evaluating "+js, chromedp.Evaluate[[]byte](js, chromedp.EvalAwaitPromise))
	if err := json.Unmarshal(value, out); err != nil {
		p.t.Fatalf("the value of %s is %q: %v", js, value, err)
	}
}

// Screenshot writes the whole page as a PNG file.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	png := run(p, "taking a screenshot", chromedp.FullScreenshot(100))
	if err := os.WriteFile(path, png, 0o666); err != nil {
		p.t.Fatal(err)
	}
}

// Resize sets the size of the window, in CSS pixels.
func (p *Page) Resize(width, height int) {
	p.t.Helper()
	run(p, "resizing", chromedp.EmulateViewport(int64(width), int64(height)))
}

// Prefer replaces the user's preferences, as media queries see them. An example
// is {"prefers-color-scheme": "dark", "prefers-reduced-motion": "reduce"}.
func (p *Page) Prefer(features map[string]string) {
	p.t.Helper()
	var params emulation.SetEmulatedMediaParams
	for name, value := range features {
		params.Features = append(params.Features, &emulation.MediaFeature{Name: name, Value: value})
	}
	run(p, "setting preferences", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, params)
		return err
	}))
}

// run does an action, and reports the faults that the page has caused so far.
func run[T any](p *Page, doing string, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	p.reportFaults()
	if err != nil {
		p.t.Fatalf("%s: %v", doing, err)
	}
	return value
}
