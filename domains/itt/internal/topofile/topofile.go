// Package topofile reads graphs from edge lists, adjacency lists, JSON, DOT, GML
// and GraphML, and tables of costs. It keeps names as typed and the line of
// each, and leaves it to the caller to refuse a graph that is no tree.
package topofile

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/internal/support/textfile"
)

// MaxDepth limits the nesting of brackets and elements in every format.
const MaxDepth = 1000

func tooDeep(line int, what string) error {
	return table.Errorf(line, "%s nest deeper than the limit of %d", what, MaxDepth)
}

// sniffed is how many bytes from a file's start tell its format.
const sniffed = 1 << 12

var (
	dotStart     = regexp.MustCompile(`(?is)^(?:\s|(?:#|//)[^\n]*\n|/\*.*?\*/)*(?:strict\s+)?(?:di)?graph(?:\s+(?:"[^"]*"|[^\s{"]+))?\s*\{`)
	jsonStart    = regexp.MustCompile(`^\s*(?:\{\s*["}]|\[\s*[\[{\]])`)
	gmlStart     = regexp.MustCompile(`(?i)^(?:\s|#[^\n]*\n|(?:creator|version|comment)\s+(?:"[^"]*"|[\d.]+))*graph\s*\[\s*[a-z#\]]`)
	graphMLStart = regexp.MustCompile(`^\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)`)
)

// Parse reads a file, whose format it tells from its start or else from its
// name. An error with a line is a [*table.Error].
func Parse(name string, data []byte) (*Graph, error) {
	extension := strings.ToLower(filepath.Ext(name))
	if err := refuseBinary(extension, data); err != nil {
		return nil, err
	}
	data, err := fromDeclaredEncoding(data)
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	start := text[:min(len(text), sniffed)]
	switch {
	case strings.TrimSpace(text) == "":
		return &Graph{}, nil
	case jsonStart.MatchString(start):
		return parseJSON(text)
	case dotStart.MatchString(start):
		return parseDOT(text)
	case gmlStart.MatchString(start):
		return parseGML(text)
	case graphMLStart.MatchString(start):
		return parseGraphML(text)
	}
	if err := refuseForeign(extension, text); err != nil {
		return nil, err
	}
	switch extension {
	case ".dot", ".gv":
		return parseDOT(text)
	case ".json":
		return parseJSON(text)
	}
	graph, err := parseRows(extension, text)
	if format, ok := likelyForeign(extension, start); ok && (err != nil || !isTree(graph.Entries)) {
		return nil, format.refusal()
	}
	if extension == ".gml" && (err != nil || !isTree(graph.Entries)) {
		return parseGML(text)
	}
	return graph, err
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
