package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/ipplan/ipplan/planner"
)

// Display shows a run's progress. On a terminal it keeps one live line below
// the plans and warnings; elsewhere it prints a plain line for each event.
// It is safe for concurrent use.
type Display struct {
	w         io.Writer
	objective planner.Objective
	quiet     bool
	width     func() int // nil without a live line
	start     time.Time

	mu       sync.Mutex
	state    planner.Progress
	warnings []string
	seen     map[string]bool
	drawn    int // the length of the live line on the screen
	closed   bool
}

const (
	redrawInterval = 100 * time.Millisecond
	echoWidth      = len("^C") // what a terminal adds to the line on Ctrl-C
)

// NewDisplay starts a display. A quiet one shows only warnings.
func NewDisplay(w io.Writer, objective planner.Objective, quiet bool) *Display {
	d := &Display{w: w, objective: objective, quiet: quiet, start: time.Now(), seen: map[string]bool{}}
	if f, ok := w.(*os.File); ok && !quiet && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		d.width = func() int {
			if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		}
		go func() {
			for open := true; open; open = d.redraw() {
				time.Sleep(redrawInterval)
			}
		}()
	}
	return d
}

// NewWarnings returns a display for a command that has no progress to show.
func NewWarnings(w io.Writer) *Display { return NewDisplay(w, "", true) }

// Update shows an event of the planner.
func (d *Display) Update(p planner.Progress) {
	if p.Warning {
		d.Warn(p.Message)
		p.Message = ""
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	d.state = p
	if p.Improved && p.Plan != nil {
		p.Message = cmp.Or(p.Message, "new plan") + ": " + DescribePlan(len(p.Plan.Steps), p.Plan.Actions(), p.Cost)
	}
	if p.Message != "" && !d.quiet && (p.Improved || d.width == nil) {
		d.println(d.clock() + " " + p.Message)
	}
}

// Warn shows each message that has not been shown before.
func (d *Display) Warn(messages ...string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, message := range messages {
		if !d.seen[message] {
			d.seen[message] = true
			d.warnings = append(d.warnings, message)
			d.println(asWarning(message))
		}
	}
}

// asWarning labels a message, unless it has a label already.
func asWarning(message string) string {
	if strings.Contains(message, "warning:") {
		return message
	}
	return "warning: " + message
}

// Warnings returns the warnings so far, in a slice that is never nil.
func (d *Display) Warnings() []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return append([]string{}, d.warnings...)
}

// Close removes the live line. Nothing is shown afterwards.
func (d *Display) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.erase()
	d.closed = true
}

func (d *Display) println(line string) {
	if !d.closed {
		d.erase()
		fmt.Fprintln(d.w, line)
	}
}

// erase and redraw use no escape codes, which not every Windows console reads.
func (d *Display) erase() {
	if d.drawn > 0 {
		fmt.Fprintf(d.w, "\r%*s\r", d.drawn+echoWidth, "")
		d.drawn = 0
	}
}

// redraw reports whether the display is still open.
func (d *Display) redraw() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return false
	}
	line := []rune(d.liveLine())
	room := max(d.width()-echoWidth-1, 0)
	line = line[:min(len(line), room)]
	fmt.Fprintf(d.w, "\r%-*s", min(d.drawn, room), string(line))
	d.drawn = len(line)
	return true
}

func (d *Display) liveLine() string {
	p := d.state
	var parts []string
	if p.Horizon > 0 {
		parts = append(parts, fmt.Sprintf("horizon %d", p.Horizon))
	}
	if p.Plan == nil {
		parts = append(parts, "no plan yet")
	} else {
		parts = append(parts, fmt.Sprintf("best %s, cost %s", Count(len(p.Plan.Steps), "step"), Number(p.Cost)))
	}
	parts = append(parts, describeBound(d.objective, p.Plan, p.StepsBound, p.CostBound))
	if message, _, _ := strings.Cut(p.Message, "\n"); message != "" && !p.Improved {
		parts = append(parts, message)
	}
	return d.clock() + " " + strings.Join(parts, " | ")
}

func (d *Display) clock() string { return fmt.Sprintf("[%6.2fs]", time.Since(d.start).Seconds()) }
