package pagetest

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// watch notes the events that a sound, self-contained page never causes.
func (p *Page) watch(event any) {
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		if e.Type == "error" || e.Type == "assert" {
			var words []string
			for _, arg := range e.Args {
				words = append(words, cmp.Or(arg.Description, string(arg.Value)))
			}
			p.fault("console error: %s", strings.Join(words, " "))
		}
	case *log.EventEntryAdded: // the browser's own messages, such as a breach of the content security policy
		if e.Entry.Level == "error" {
			p.fault("console error: %s", e.Entry.Text)
		}
	case *runtime.EventExceptionThrown:
		p.fault("uncaught exception: %v", &chromedp.ExceptionError{ExceptionDetails: e.ExceptionDetails})
	case *page.EventJavascriptDialogOpening:
		p.fault("dialog: %s %q", e.Type, e.Message)
		// The page waits for an answer, which a listener may not send itself.
		go func() { _, _ = chromedp.Call(p.ctx, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{}) }()
	case *network.EventRequestWillBeSent:
		if url := e.Request.URL; url != p.url && !strings.HasPrefix(url, "data:") && !strings.HasPrefix(url, "blob:") {
			p.fault("network request: %s", url)
		}
	case *network.EventWebSocketCreated:
		p.fault("network request: %s", e.URL)
	}
}

func (p *Page) fault(format string, args ...any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.faults = append(p.faults, fmt.Sprintf(format, args...))
}

// reportFaults fails the test for each fault noted since the last call.
func (p *Page) reportFaults() {
	p.t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, fault := range p.faults {
		p.t.Errorf("the page caused a fault: %s", fault)
	}
	p.faults = nil
}
