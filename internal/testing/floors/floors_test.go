package floors

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

const module = "github.com/ipplan/ipplan/"

// It reads the files themselves, so that those of every platform count.
func TestNoImportRunsUpward(t *testing.T) {
	root, imports := os.DirFS("../../.."), 0
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || name != "." && strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ours {
				imports++
				if err := Check(path.Dir(name), imported); err != nil {
					t.Errorf("%s: %v", name, err)
				}
			}
		}
		return nil
	})
	if err != nil || imports == 0 {
		t.Errorf("found %d imports, and the error %v", imports, err)
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct{ importer, imported, want string }{
		{"planner", "search", ""},
		{"search", "search/internal/relaxed", ""},
		{"internal/testing/tasktest", "planner", ""},
		{"grounding", "internal/task/ground", "above"},
		{"internal/support/bitset", "pddl", "above"},
		{"domains/itt", "overlay", "above"},
		{"internal/solver/mip", "pddl", "beside"},
		{"optiplan", "search", "beside"},
		{"planner", "internal/testing/tasktest", "for tests"},
		{"planner", "internal/misc", "no floor"},
		{"plannerx", "pddl", "no floor"},
	} {
		err := Check(c.importer, c.imported)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s importing %s gives %v, want %q", c.importer, c.imported, err, c.want)
		}
	}
}
