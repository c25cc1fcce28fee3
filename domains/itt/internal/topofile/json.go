package topofile

import (
	"cmp"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

// element is a member of a JSON list of nodes or links, with its line.
type element struct {
	value any
	line  int
}

// parseJSON reads {"nodes": [...], "links": [...]} as NetworkX and D3 write it,
// or a bare list of links.
func parseJSON(text string) ([]Entry, error) {
	if !json.Valid([]byte(text)) {
		return nil, JSONError(text, json.Unmarshal([]byte(text), new(json.RawMessage)))
	}
	nodes, links, err := jsonLists(text)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, 0, len(nodes)+len(links))
	declared := make(map[string]bool, len(nodes))
	positional := len(nodes) > 0 // D3 links nodes that have no id by their places in the list
	for _, node := range nodes {
		name, ok := nodeName(node.value)
		if !ok {
			return nil, table.Errorf(node.line, `a node needs an "id" or a "name" that is a string or a number`)
		}
		if declared[name] {
			return nil, table.Errorf(node.line, "broker %q is listed twice among the nodes", name)
		}
		object, _ := node.value.(map[string]any)
		positional = positional && member(object, "id") == nil && !isNumber(node.value)
		declared[name] = true
		entries = append(entries, Entry{A: name, Lone: true, Line: node.line})
	}
	for _, link := range links {
		var names [2]string
		for i, end := range linkEnds(link.value) {
			name, ok := nodeName(end)
			if !ok {
				return nil, table.Errorf(link.line, `a link needs a "source" and a "target", or is a list of two brokers`)
			}
			if place, err := strconv.Atoi(name); positional && isNumber(end) && err == nil && 0 <= place && place < len(nodes) {
				name = entries[place].A
			}
			if len(nodes) > 0 && !declared[name] {
				return nil, table.Errorf(link.line, "the link names broker %q, which is not among the nodes", name)
			}
			names[i] = name
		}
		entries = append(entries, Entry{A: names[0], B: names[1], Line: link.line})
	}
	return entries, nil
}

// jsonLists finds the nodes and links of valid JSON.
func jsonLists(text string) (nodes, links []element, err error) {
	d := json.NewDecoder(strings.NewReader(text))
	d.UseNumber()
	lines := lineCounter{text: text}
	list := func() (elements []element, err error) {
		for d.More() && err == nil {
			rest := strings.TrimLeft(text[d.InputOffset():], ", \t\n")
			e := element{line: lines.at(len(text) - len(rest))}
			err = d.Decode(&e.value)
			elements = append(elements, e)
		}
		_, closing := d.Token()
		return elements, cmp.Or(err, closing)
	}
	first, err := d.Token()
	if first == json.Delim('[') {
		links, err = list()
		return nil, links, err
	}
	found := false
	var brokers []element // stands for nodes where there are none
	for first == json.Delim('{') && d.More() && err == nil {
		var key json.Token
		key, err = d.Token()
		name, _ := key.(string)
		into := map[string]*[]element{"nodes": &nodes, "brokers": &brokers, "links": &links, "edges": &links}[strings.ToLower(name)]
		if into == nil {
			err = cmp.Or(err, d.Decode(new(json.RawMessage)))
			continue
		}
		if open, _ := d.Token(); open == nil {
			continue
		} else if open != json.Delim('[') {
			return nil, nil, table.Errorf(lines.at(int(d.InputOffset())), "%q must be a list", name)
		}
		var elements []element
		elements, err = list()
		*into, found = append(*into, elements...), true
	}
	if err == nil && !found {
		err = errors.New(`expected node-link JSON, as in {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}`)
	}
	if nodes == nil {
		nodes = brokers
	}
	return nodes, links, err
}

// member returns the value of the first of some keys that an object has, in any case.
func member(object map[string]any, keys ...string) any {
	for _, key := range keys {
		for _, spelling := range []string{key, strings.ToUpper(key[:1]) + key[1:], strings.ToUpper(key)} {
			if value := object[spelling]; value != nil {
				return value
			}
		}
	}
	return nil
}

func nodeName(value any) (string, bool) {
	if object, ok := value.(map[string]any); ok {
		value = member(object, "id", "name", "label")
	}
	switch v := value.(type) {
	case string:
		return v, true
	case json.Number:
		return v.String(), true
	}
	return "", false
}

func isNumber(value any) bool {
	_, ok := value.(json.Number)
	return ok
}

func linkEnds(value any) (ends [2]any) {
	switch v := value.(type) {
	case map[string]any:
		return [2]any{member(v, "source", "from"), member(v, "target", "to")}
	case []any:
		copy(ends[:], v)
	}
	return ends
}

// JSONError adds the line to an error from decoding text.
func JSONError(text string, err error) error {
	line := func(offset int64) int { return (&lineCounter{text: text}).at(int(offset) - 1) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return table.Errorf(line(syntax.Offset), "invalid JSON: %v", err)
	}
	if kind, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return table.Errorf(line(kind.Offset), "a JSON %s is out of place in %q", kind.Value, kind.Field)
	}
	return err
}
