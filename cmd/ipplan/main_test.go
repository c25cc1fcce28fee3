package main

import (
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/ipplan/ipplan/internal/solver/highs"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"ipplan": main})
}

// TestScripts runs testdata/script. There, $EXAMPLES is the folder of the shipped tasks.
func TestScripts(t *testing.T) {
	lib, err := highs.Open(t.Context(), func(message string) { t.Log(message) })
	if err != nil {
		t.Fatal(err)
	}
	examples, err := filepath.Abs(filepath.Join("..", "..", "testdata"))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			env.Setenv("IPPLAN_HIGHS", lib.Path())
			env.Setenv("IPPLAN_OFFLINE", "1")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": hasJSON},
	})
}

// exits is the script command "exits CODE PROGRAM ARG...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// hasJSON is the script command "json KEY=VALUE...". Standard output must be
// one object, with each value spelt as given.
func hasJSON(ts *testscript.TestScript, _ bool, args []string) {
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	for _, arg := range args {
		if key, want, _ := strings.Cut(arg, "="); string(object[key]) != want {
			ts.Fatalf("%s is %s, want %s", key, object[key], want)
		}
	}
}
