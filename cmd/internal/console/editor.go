package console

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"example.com/egse/internal/campaign"
)

// Editor is input from a terminal, with history and completion. The terminal is raw only at the prompt,
// so that Ctrl-C during a command is a signal like any other.
type Editor struct {
	keys     *keyboard
	screen   *os.File
	terminal *term.Terminal
	cooked   *term.State
}

// keyboard notices Ctrl-C, which the line editor does not tell from Ctrl-D.
type keyboard struct {
	*os.File
	interrupted bool
}

func (k *keyboard) Read(p []byte) (int, error) {
	const ctrlC = 3
	n, err := k.File.Read(p)
	k.interrupted = k.interrupted || bytes.IndexByte(p[:n], ctrlC) >= 0
	return n, err
}

// NewEditor edits lines on a terminal.
func NewEditor(keys, screen *os.File) *Editor {
	e := &Editor{keys: &keyboard{File: keys}, screen: screen}
	e.terminal = term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{e.keys, screen}, "")
	e.terminal.History, e.terminal.AutoCompleteCallback = openHistory(historyPath()), e.onKey
	return e
}

// Ask implements [Input].
func (e *Editor) Ask(prompt string) <-chan Line {
	next := make(chan Line, 1)
	var err error
	if e.cooked, err = term.MakeRaw(int(e.keys.Fd())); err != nil {
		next <- Line{Err: campaign.Abort{Reason: "the terminal was lost: " + err.Error()}}
		return next
	}
	if width, height, err := term.GetSize(int(e.screen.Fd())); err == nil && width > 0 {
		_ = e.terminal.SetSize(width, height) // A lost terminal shows in the read.
	}
	e.terminal.SetPrompt(prompt)
	go func() {
		text, err := e.terminal.ReadLine()
		switch {
		case err == nil, errors.Is(err, term.ErrPasteIndicator):
			next <- Line{Text: text}
		case e.keys.interrupted:
			next <- Line{Err: campaign.Abort{Reason: "stopped by Ctrl-C"}}
		case errors.Is(err, io.EOF):
			next <- Line{Err: err}
		default:
			next <- Line{Err: campaign.Abort{Reason: "the terminal was lost: " + err.Error()}}
		}
	}()
	return next
}

// Release implements [Input].
func (e *Editor) Release() {
	if e.cooked != nil {
		_ = term.Restore(int(e.keys.Fd()), e.cooked) // It fails only if the terminal has gone.
	}
}

func (e *Editor) onKey(line string, cursor int, key rune) (string, int, bool) {
	if key != '\t' {
		return "", 0, false
	}
	completed, choices := complete(line[:cursor])
	if len(choices) > 1 && completed == line[:cursor] {
		fmt.Fprintln(e.terminal, strings.Join(choices, "  "))
	}
	return completed + line[cursor:], len(completed), true
}
