// Package progress shows a run to the person at the terminal.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// width is the columns of the terminal behind w, or 0 if it is no terminal.
func width(w io.Writer) int {
	f, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return 0
	}
	columns, _, _ := term.GetSize(int(f.Fd())) // An error means no terminal.
	return columns
}

// Bar shows how far long work has got. On a terminal it redraws one line; elsewhere it prints a plain line now and then.
type Bar struct {
	w           io.Writer
	total       int
	columns     int
	began, last time.Time
}

// NewBar starts a bar for so many units of work.
func NewBar(w io.Writer, total int) *Bar {
	return &Bar{w: w, total: max(total, 1), columns: width(w), began: time.Now(), last: time.Now()}
}

// Set shows that so many units are done, and what is going on.
func (b *Bar) Set(done int, doing string) {
	interval := 100 * time.Millisecond
	if b.columns == 0 {
		interval = 30 * time.Second
	}
	if time.Since(b.last) < interval {
		return
	}
	b.last = time.Now()
	share := min(float64(done)/float64(b.total), 1)
	text := fmt.Sprintf("%3.0f%%", 100*share)
	if done > 0 {
		text += fmt.Sprintf(", %v left", time.Duration(float64(time.Since(b.began))*(1-share)/share).Round(time.Second))
	}
	if b.columns == 0 {
		fmt.Fprintf(b.w, "%s  %s\n", text, doing)
		return
	}
	const cells = 20
	filled := int(share * cells)
	line := []rune(fmt.Sprintf("[%s%s] %s  %s", strings.Repeat("#", filled), strings.Repeat("-", cells-filled), text, doing))
	fmt.Fprintf(b.w, "\r\x1b[K%s", string(line[:min(len(line), b.columns-1)]))
}

// Clear takes the bar off the screen until the next Set, so that a line can be printed.
func (b *Bar) Clear() {
	if b.columns > 0 {
		fmt.Fprint(b.w, "\r\x1b[K")
		b.last = time.Time{}
	}
}
