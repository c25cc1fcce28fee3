package cli

import (
	"testing"
	"time"
)

func TestDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "10": 10 * time.Second, "0.5": time.Second / 2, "10s": 10 * time.Second, "1m30s": 90 * time.Second,
		"1e-30": 1, "1e30": 100 * 365 * 24 * time.Hour,
	} {
		var d Duration
		if err := d.Set(text); err != nil || time.Duration(d) != want {
			t.Errorf("%q: got %v, %v", text, time.Duration(d), err)
		}
	}
	for _, text := range []string{"", "-1", "-1s", "NaN", "soon"} {
		if new(Duration).Set(text) == nil {
			t.Errorf("accepted %q", text)
		}
	}
}

func TestSize(t *testing.T) {
	for text, want := range map[string]Size{
		"0": 0, "100": 100 << 20, "2G": 2 << 30, "500MB": 500 << 20, "1.5 GiB": 3 << 29, "64k": 64 << 10, "1e30": 1 << 60,
	} {
		var s Size
		if err := s.Set(text); err != nil || s != want {
			t.Errorf("%q: got %d, %v", text, s, err)
		}
	}
	for _, text := range []string{"", "G", "-1", "NaN", "2GG", "2X"} {
		if new(Size).Set(text) == nil {
			t.Errorf("accepted %q", text)
		}
	}
}
