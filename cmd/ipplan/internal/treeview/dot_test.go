package treeview

import (
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestDOTMarks(t *testing.T) {
	var text strings.Builder
	if err := example(t).WriteDOT(&text); err != nil {
		t.Fatal(err)
	}
	graphs := strings.SplitAfter(strings.TrimSpace(text.String()), "}\n")
	if len(graphs) != 5 {
		t.Fatalf("there are %d graphs", len(graphs))
	}
	for _, want := range []string{
		`graph "Step 2 of 4"`, `(shift a b c)\l`, "b0 -- b1 [class=removed", "b1 -- b2 [class=stays",
		"b0 -- b2 [class=transient", "b0 -- b3 [class=missing", "b0 -- b4 [class=removable", "b3 -- b5 [class=goal",
	} {
		if !strings.Contains(graphs[2], want) {
			t.Errorf("no %q in:\n%s", want, graphs[2])
		}
	}
}

func TestGraphvizDrawsEachStepWithNamesAsText(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil && os.Getenv("IPPLAN_TEST_ALL") != "1" {
		t.Skip("this test needs dot, from Graphviz")
	}
	v := oddView(t)
	path := save(t, "plan.dot", v.WriteDOT)
	if out, err := exec.CommandContext(t.Context(), "dot", "-Tsvg", "-O", path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	pictures, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*.svg"))
	if len(pictures) != len(v.frames) {
		t.Errorf("got %q for %d frames", pictures, len(v.frames))
	}
	for _, picture := range pictures {
		var svg struct {
			Labels []string `xml:"g>g>text"`
		}
		data, err := os.ReadFile(picture)
		if err == nil {
			err = xml.Unmarshal(data, &svg)
		}
		if err != nil {
			t.Fatalf("%s: %v", picture, err)
		}
		for _, name := range oddNames {
			if !slices.Contains(svg.Labels, printable(name)) {
				t.Fatalf("%s lacks %q among %q", picture, name, svg.Labels)
			}
		}
	}
}
