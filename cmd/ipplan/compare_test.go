//go:build unix

package main

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/peer"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/support/wheel"
)

// TestCompare runs testdata/compare with the real peers, which it installs if need be.
func TestCompare(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	log := func(message string) { t.Log(message) }
	lib, err := highs.Open(t.Context(), log)
	check(err)
	for _, tool := range []peer.Tool{peer.FastDownward, peer.Pyperplan} {
		_, err := tool.Install(t.Context(), log)
		check(err)
	}
	cache, err := wheel.CacheDir()
	check(err)
	examples, err := filepath.Abs(filepath.Join("..", "..", "testdata"))
	check(err)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "compare"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("IPPLAN_HIGHS", lib.Path())
			env.Setenv("IPPLAN_CACHE", cache)
			env.Setenv("IPPLAN_OFFLINE", "1")
			for _, name := range []string{"HOME", peer.FastDownward.Variable, peer.Pyperplan.Variable} {
				env.Setenv(name, os.Getenv(name)) // Python's version managers need the home folder
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": hasJSON, "await": awaitFile},
	})
}

// awaitFile is the script command "await FILE", which waits until the file exists.
func awaitFile(ts *testscript.TestScript, _ bool, args []string) {
	for range 3000 {
		if found, _ := filepath.Glob(ts.MkAbs(args[0])); found != nil {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	ts.Fatalf("%s did not appear", args[0])
}
