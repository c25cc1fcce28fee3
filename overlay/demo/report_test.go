//go:build !race

// The browser's driver takes long to compile again for the race detector.

package demo

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/pagetest"
	"github.com/ipplan/ipplan/overlay/store"
)

func TestReport(t *testing.T) {
	o := Paper()
	o.Brokers, o.Subscribers, o.Rate, o.MinDelay, o.MaxDelay, o.PlanTime, o.Calm = 12, 50, 50, 0, 4*time.Millisecond, time.Second, time.Second/10
	o.Store = new(store.Memory).Connect()
	report, err := Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	if left, _ := o.Store.Children(t.Context(), "/"); !report.Sound() || report.TimeRatio == nil || len(left) > 0 {
		t.Fatalf("got %+v, and the store keeps %v", report, left)
	}
	path := filepath.Join(t.TempDir(), "demo.html")
	if err := os.WriteFile(path, report.HTML(), 0o666); err != nil {
		t.Fatal(err)
	}
	page, plots := pagetest.Open(t, path), 0
	if page.Eval("document.querySelectorAll('svg').length", &plots); plots != 2 || !strings.Contains(page.Text("#verdict"), "once and in order") {
		t.Errorf("%d plots, and the verdict %q", plots, page.Text("#verdict"))
	}
}
