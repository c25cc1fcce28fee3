package treeview

import (
	_ "embed" // for the parts of the page
	"html/template"
	"io"
	"path/filepath"
	"slices"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageJS string
)

// WriteHTML writes a page that needs no other file and no network. The template
// escapes every name, and the script only ever sets one as text.
func (v *View) WriteHTML(w io.Writer) error {
	page, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	// The legend explains only the marks that occur.
	has := map[string]bool{"cut": slices.ContainsFunc(v.brokers, func(b broker) bool { return b.Cut })}
	for _, b := range v.brokers {
		has[string(b.Kind)] = true
	}
	for _, l := range v.links {
		has[string(l.Kind)] = true
	}
	return page.Execute(w, map[string]any{
		"Current": filepath.Base(v.current.Name), "Goal": filepath.Base(v.goal.Name),
		"Figures": v.figures(), "Verdict": verdict(v.result), "Notes": v.notes,
		"Frames": v.frames, "Animated": len(v.frames) > 1, "Has": has,
		"Data": map[string]any{"brokers": v.brokers, "links": append([]link{}, v.links...), "frames": v.frames},
		"CSS":  template.CSS(pageCSS), "JS": template.JS(pageJS),
	})
}
