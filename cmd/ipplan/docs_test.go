//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/peer"
)

const checkout = "../.."

// block is a fenced block of a page, with the line of prose before it.
type block struct{ lead, language, text string }

func blocksOf(t *testing.T, page string) (blocks []block) {
	t.Helper()
	fenced := regexp.MustCompile("(?m)^(.*)\n\n```(\\w*)\n((?:.*\n)*?)```$")
	text := strings.ReplaceAll(readFile(t, filepath.Join(checkout, page)), "```\n\n```", "```\n\n\n\n```")
	for _, m := range fenced.FindAllStringSubmatch(text, -1) {
		blocks = append(blocks, block{m[1], m[2], m[3]})
	}
	return blocks
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shell runs a line as a reader would type it. TestMain has put ipplan on the PATH.
func shell(t *testing.T, dir, line string) (string, error) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	return string(output), err
}

// shows reports whether output is what a page shows. There, "..." is any text,
// a number with decimals is any number, and spaces do not count.
func shows(shown, output string) bool {
	pattern := regexp.QuoteMeta(strings.Join(strings.Fields(shown), " "))
	pattern = strings.NewReplacer(` \.\.\. `, `.*`, `\.\.\. `, `.*`, ` \.\.\.`, `.*`, `\.\.\.`, `.*`).Replace(pattern)
	pattern = regexp.MustCompile(`\d+\\\.\d+`).ReplaceAllString(pattern, `[\d.]+`)
	return regexp.MustCompile("^" + pattern + "$").MatchString(strings.Join(strings.Fields(output), " "))
}

func TestTutorial(t *testing.T) {
	t.Parallel()
	_, err := peer.FastDownward.Install(t.Context(), nil)
	must(t, err)
	dir, commands := t.TempDir(), 0
	for _, b := range blocksOf(t, "docs/tutorial.md") {
		if m := regexp.MustCompile("Save this as `(.*)`:$").FindStringSubmatch(b.lead); m != nil {
			must(t, os.WriteFile(filepath.Join(dir, m[1]), []byte(b.text), 0o644))
			continue
		}
		for _, exchange := range strings.Split("\n"+b.text, "\n$ ")[1:] {
			line, shown, _ := strings.Cut(exchange, "\n")
			output, err := shell(t, dir, line)
			if fails := regexp.MustCompile(`\w:\d+:\d+: `).MatchString(shown); fails != (err != nil) || !shows(shown, output) {
				t.Errorf("%s: %v\nprinted:\n%s\nbut the page shows:\n%s", line, err, output, shown)
			}
			commands++
		}
	}
	if commands < 8 {
		t.Errorf("only %d commands were found", commands)
	}
}

func TestREADME(t *testing.T) {
	t.Parallel()
	_, err := peer.FastDownward.Install(t.Context(), nil)
	must(t, err)
	dir := t.TempDir()
	must(t, os.CopyFS(filepath.Join(dir, "testdata"), os.DirFS(filepath.Join(checkout, "testdata"))))
	_, err = shell(t, dir, "cp testdata/bakery/*.pddl testdata/itt/*.csv . && ipplan problem.pddl --first --plan-file sas_plan")
	must(t, err)

	blocks := blocksOf(t, "README.md")
	for i, b := range blocks {
		for line := range strings.Lines(b.text) {
			if b.language != "sh" || strings.HasPrefix(line, "go test") {
				continue
			}
			line, first := strings.CutPrefix(line, "go run ./cmd/")
			output, err := shell(t, dir, line)
			if err != nil || first && !strings.Contains(output, blocks[i+1].text) {
				t.Errorf("%s%v\n%s", line, err, output)
			}
		}
	}
}

// The library's page shows the example that package planner runs, as a program.
func TestLibraryPage(t *testing.T) {
	example := readFile(t, filepath.Join(checkout, "planner", "example_test.go"))
	code, output, _ := strings.Cut(example, "\n\t// Output:\n")
	code = strings.NewReplacer("planner_test", "main", "Example()", "main()", "../testdata", "testdata").Replace(code) + "}\n"
	output = strings.TrimSuffix(strings.ReplaceAll(output, "\t// ", ""), "}\n")
	if blocks := blocksOf(t, "docs/library.md"); blocks[0].text != code || blocks[1].text != output {
		t.Errorf("the page should show:\n%s\n%s", code, output)
	}
}

func TestLibraryPageQuotesTheOtherExamples(t *testing.T) {
	blocks := blocksOf(t, "docs/library.md")
	for i, file := range []string{"search/example_test.go", "optiplan/example_test.go", "planner/example_numeric_test.go"} {
		example := readFile(t, filepath.Join(checkout, file))
		if quoted := blocks[2+i].text; !strings.Contains(strings.ReplaceAll(example, "\n\t", "\n"), quoted) {
			t.Errorf("%s lacks:\n%s", file, quoted)
		}
	}
}

func TestSearchPage(t *testing.T) {
	line, shown, _ := strings.Cut(strings.TrimPrefix(blocksOf(t, "docs/search.md")[0].text, "$ "), "\n")
	if output, err := shell(t, checkout, line); err != nil || !shows(shown, output) {
		t.Errorf("%s: %v\n%s", line, err, output)
	}
}

func TestWorkersPageListsThemAll(t *testing.T) {
	page := readFile(t, filepath.Join(checkout, "docs", "workers.md"))
	for _, w := range cli.Workers() {
		if row := "| `" + w.Name + "` | `" + string(w.Kind) + "` |"; !strings.Contains(page, row) {
			t.Errorf("the page lacks %s", row)
		}
	}
}

func TestLinksBetweenPages(t *testing.T) {
	pages, err := filepath.Glob(filepath.Join(checkout, "docs", "*.md"))
	must(t, err)
	for _, page := range append(pages, filepath.Join(checkout, "README.md")) {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`).FindAllStringSubmatch(readFile(t, page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			text, err := os.ReadFile(target)
			heading := regexp.MustCompile(`(?im)^#+ ` + strings.ReplaceAll(link[2], "-", "[ -]") + `$`)
			if err != nil || link[2] != "" && !heading.Match(text) {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}
