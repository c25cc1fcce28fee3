package itt

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/support/quoting"
)

// WriteEdgeList writes a link a line, or the name of a lone broker. A name such
// as NULL also gets a line of its own, which says that it is a broker.
func (t *Topology) WriteEdgeList(w io.Writer) error {
	quote := func(name string) string {
		if strings.ContainsFunc(name, func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_.:", r)
		}) {
			return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
		return name
	}
	return t.write(w, func(w io.Writer) {
		if len(t.Links) == 0 {
			fmt.Fprintln(w, quote(t.Brokers[0]))
		}
		for _, link := range t.Links {
			fmt.Fprintln(w, quote(t.Brokers[link[0]]), quote(t.Brokers[link[1]]))
		}
		for _, broker := range t.Brokers {
			if topofile.IsMissing(broker) && len(t.Links) > 0 {
				fmt.Fprintln(w, quote(broker))
			}
		}
	})
}

// WriteJSON writes node-link JSON, as NetworkX and D3 read it.
func (t *Topology) WriteJSON(w io.Writer) error {
	return t.write(w, func(w io.Writer) {
		nodes, links := make([]string, len(t.Brokers)), make([]string, len(t.Links))
		for i, broker := range t.Brokers {
			nodes[i] = fmt.Sprintf("\n  {\"id\": %s}", quoting.JSON(broker))
		}
		for i, link := range t.Links {
			links[i] = fmt.Sprintf("\n  {\"source\": %s, \"target\": %s}", quoting.JSON(t.Brokers[link[0]]), quoting.JSON(t.Brokers[link[1]]))
		}
		fmt.Fprintf(w, "{\"directed\": false, \"multigraph\": false,\n \"nodes\": [%s],\n \"links\": [%s]}\n",
			strings.Join(nodes, ","), strings.Join(links, ","))
	})
}

// WriteDOT writes an undirected graph for Graphviz.
func (t *Topology) WriteDOT(w io.Writer) error {
	escape := strings.NewReplacer(`"`, `\"`, `\`, `\\`).Replace
	return t.write(w, func(w io.Writer) {
		fmt.Fprintln(w, "graph {")
		if len(t.Links) == 0 {
			fmt.Fprintf(w, "  \"%s\";\n", escape(t.Brokers[0]))
		}
		for _, link := range t.Links {
			fmt.Fprintf(w, "  \"%s\" -- \"%s\";\n", escape(t.Brokers[link[0]]), escape(t.Brokers[link[1]]))
		}
		fmt.Fprintln(w, "}")
	})
}

// write checks the topology, and gives body a writer that keeps its first error.
func (t *Topology) write(w io.Writer, body func(io.Writer)) error {
	if err := t.check(); err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	body(buffered)
	if err := buffered.Flush(); err != nil {
		return fmt.Errorf("writing the topology: %w", err)
	}
	return nil
}
