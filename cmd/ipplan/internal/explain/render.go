package explain

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

var (
	//go:embed page/*.html
	templates embed.FS
	//go:embed page/style.css
	style string
	//go:embed page/timeline.js
	script string
)

// render lays the page out. Only html/template puts names into it, so they stay text.
func (p *page) render(w io.Writer) error {
	t, err := template.New("page.html").Funcs(template.FuncMap{
		"style":    func() template.CSS { return template.CSS(style) },
		"script":   func() template.JS { return template.JS(script) },
		"commas":   commas,
		"count":    count,
		"number":   cli.Number,
		"bound":    boundText,
		"duration": duration,
		"author":   author,
	}).ParseFS(templates, "page/*.html")
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

func boundText(cost float64) string {
	if math.IsInf(cost, -1) {
		return "no bound"
	}
	return cli.Number(cost)
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}
