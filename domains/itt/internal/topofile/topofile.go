// Package topofile reads graphs from edge lists, node-link JSON and DOT, and
// tables of costs. It keeps names as typed and the line of each, and leaves it
// to the caller to say whether the graph is a tree.
package topofile

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

// Entry is a link between A and B or, if Lone, the mention of broker A alone.
type Entry struct {
	A, B string
	Lone bool
	Line int // 0 if unknown
}

var (
	dotStart  = regexp.MustCompile(`(?is)^(?:\s|(?:#|//)[^\n]*\n|/\*.*?\*/)*(?:strict\s+)?(?:di)?graph(?:\s+(?:"[^"]*"|[^\s{"]+))?\s*\{`)
	jsonStart = regexp.MustCompile(`^\s*(?:\{\s*["}]|\[\s*[\[{\]])`)
)

// Parse reads decoded text, whose format it tells from its start or else from
// the file's name. An error with a line is a [*table.Error].
func Parse(name, text string) ([]Entry, error) {
	extension := strings.ToLower(filepath.Ext(name))
	start := text[:min(len(text), 1<<12)]
	switch {
	case strings.TrimSpace(text) == "":
		return nil, nil
	case jsonStart.MatchString(start):
		return parseJSON(text)
	case dotStart.MatchString(start), extension == ".dot", extension == ".gv":
		return parseDOT(text)
	case extension == ".json":
		return parseJSON(text)
	case strings.Contains(start, "(define "):
		return nil, table.Errorf(0, "this is PDDL, not a topology; give an edge list, node-link JSON or DOT")
	case strings.HasPrefix(start, "<?xml"), strings.HasPrefix(start, "<graphml"):
		return nil, table.Errorf(0, "XML is not read; give an edge list, node-link JSON or DOT")
	}
	return parseEdgeList(text)
}

// lineCounter turns rising offsets of a text into lines.
type lineCounter struct {
	text          string
	offset, lines int
}

func (c *lineCounter) at(offset int) int {
	offset = min(max(offset, c.offset), len(c.text))
	c.lines += strings.Count(c.text[c.offset:offset], "\n")
	c.offset = offset
	return c.lines + 1
}
