package pagetest

import (
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/chromedp/chromedp"
)

// browsers are the usual names and places of Chromium and its relatives.
var browsers = []string{
	"chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge",
	"/Applications/Chromium.app/Contents/MacOS/Chromium",
	"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	`C:\Program Files\Google\Chrome\Application\chrome.exe`,
}

// findBrowser returns the browser's path. Without one, it ends the test.
func findBrowser(t testing.TB) string {
	t.Helper()
	if name := os.Getenv("IPPLAN_CHROMIUM"); name != "" {
		path, err := exec.LookPath(name)
		if err != nil {
			t.Fatalf("IPPLAN_CHROMIUM: %v", err)
		}
		return path
	}
	for _, name := range browsers {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const advice = "this test needs Chromium or Chrome: install one, or set IPPLAN_CHROMIUM to its path"
	if os.Getenv("IPPLAN_TEST_ALL") == "1" {
		t.Fatalf("%s (IPPLAN_TEST_ALL=1 forbids skipping)", advice)
	}
	t.Skip(advice)
	return ""
}

// browserOptions start a headless browser with an empty profile, which can resolve no host.
func browserOptions(path string) []chromedp.ExecAllocatorOption {
	options := append([]chromedp.ExecAllocatorOption{}, chromedp.DefaultExecAllocatorOptions[:]...)
	return append(options,
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.Flag("window-size", fmt.Sprintf("%d,%d", width, height)),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium's sandbox refuses root
	)
}
