package treeview

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

const (
	dotNameLength = 40  // characters of a name
	dotLineLength = 160 // characters of a line of the caption
	dotActions    = 10  // listed in a caption
	dotScale      = 1.3 // the names are inside the shapes, which takes more room than on the page
)

var (
	dotShapes = map[kind]string{stays: "ellipse", joins: "box", leaves: "diamond"}
	dotLinks  = map[kind]string{
		stays:     `color="#737b87"`,
		removable: `color="#c2410c", style=dashed, penwidth=2`,
		wanted:    `color="#0b62c4", penwidth=3`,
		transient: `color="#9333b8:invis:#9333b8"`,
	}
	// dotEscaper keeps Graphviz from reading an escape such as \N, or an entity such as &lt;.
	dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `&`, `&amp;`)
)

// WriteDOT writes a graph for each frame, so that "dot -Tsvg -O" draws a picture
// of each. The brokers are pinned to the same places in all of them.
func (v *View) WriteDOT(w io.Writer) error {
	out := bufio.NewWriter(w)
	for now := range v.frames {
		fmt.Fprintf(out, "graph \"%s\" {\n", v.frames[now].Title)
		fmt.Fprintf(out, "  graph [layout=neato, inputscale=72, splines=%t, outputorder=edgesfirst, pad=0.3, fontname=Helvetica, fontsize=12, labeljust=l,\n",
			len(v.brokers) <= partBrokers) // routing around the brokers is slow
		fmt.Fprintf(out, "    label=\"%s\"]\n", v.dotCaption(now))
		fmt.Fprintln(out, `  node [fontname=Helvetica, fontsize=11, width=0.3, height=0.3, margin=0.02, style=filled, fillcolor=white]`)
		v.writeDOTBrokers(out, now)
		v.writeDOTLinks(out, now)
		fmt.Fprintln(out, "}")
	}
	return out.Flush()
}

func (v *View) dotCaption(now int) string {
	f := v.frames[now]
	lines := []string{"", fmt.Sprintf("%s: %s missing", f.Title, cli.Count(f.Missing, "goal link"))}
	if now == 0 {
		lines = append(lines, verdict(v.result))
	} else {
		listed := f.Entries[:min(dotActions, len(f.Entries))]
		for _, e := range listed {
			lines = append(lines, clip(e.Text, dotLineLength))
		}
		if more := f.Total - len(listed); more > 0 {
			lines = append(lines, cli.Count(more, "action")+" not listed")
		}
	}
	lines = append(append(lines, v.notes...), "",
		"Links: thin stays, dashed removable, double transient, dotted goal (missing), thick goal (built), × just removed",
		"Brokers: box joins, diamond leaves, dashed absent, bold named by an action, double has links not drawn")
	var caption strings.Builder
	for _, line := range lines {
		caption.WriteString(dotEscaper.Replace(printable(line)) + `\l`)
	}
	return caption.String()
}

// writeDOTBrokers numbers the nodes and puts the names in labels, as an identifier cannot hold every name.
func (v *View) writeDOTBrokers(out io.Writer, now int) {
	named := map[int]bool{}
	for _, e := range v.frames[now].Entries {
		for _, b := range e.Brokers {
			named[b] = now > 0
		}
	}
	for id, b := range v.brokers {
		marks := "shape=" + dotShapes[b.Kind]
		if now < b.From || now >= b.Until {
			marks += `, style="filled,dashed", color="#737b87", fontcolor="#737b87"`
		}
		if named[id] {
			marks += `, penwidth=2.5, fillcolor="#fde68a"`
		}
		if b.Cut {
			marks += ", peripheries=2"
		}
		fmt.Fprintf(out, "  b%d [label=\"%s\", pos=\"%.0f,%.0f!\", %s]\n",
			id, dotEscaper.Replace(clip(b.Name, dotNameLength)), dotScale*float64(b.X), dotScale*float64(-b.Y), marks)
	}
}

func (v *View) writeDOTLinks(out io.Writer, now int) {
	for _, l := range v.links {
		var class, marks string
		switch {
		case l.in(now):
			class, marks = string(l.Kind), dotLinks[l.Kind]
		case l.in(now - 1):
			class, marks = "removed", `color="#c5cad1", label="×", fontname=Helvetica, fontcolor="#c2410c"`
		case l.Kind == wanted:
			class, marks = "missing", `color="#0b62c4", style=dotted, penwidth=1.5`
		default:
			continue
		}
		fmt.Fprintf(out, "  b%d -- b%d [class=%s, %s]\n", l.Ends[0], l.Ends[1], class, marks)
	}
}
