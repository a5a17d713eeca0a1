package console

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
)

const historyLength = 1000

// history keeps typed lines from one console to the next. It is only a convenience, so trouble with its file is passed over.
type history struct {
	path  string
	lines []string // The oldest first.
}

// historyPath is "" for a user with no folder to keep it in.
func historyPath() string {
	dir := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(dir) {
		var err error
		if dir, err = os.UserCacheDir(); err != nil {
			return ""
		}
	}
	return filepath.Join(dir, "egse", "console-history")
}

func openHistory(path string) *history {
	h := &history{path: path}
	text, _ := os.ReadFile(path)
	h.lines = strings.FieldsFunc(string(text), unicode.IsControl)
	if excess := len(h.lines) - historyLength; excess > 0 {
		h.lines = slices.Delete(h.lines, 0, excess)
		_ = os.WriteFile(path, []byte(strings.Join(h.lines, "\n")+"\n"), 0o600)
	}
	return h
}

func (h *history) Len() int          { return len(h.lines) }
func (h *history) At(age int) string { return h.lines[len(h.lines)-1-age] }

// Add appends to the file at once, so that two consoles can share it and a kill loses nothing.
func (h *history) Add(line string) {
	if line = strings.TrimSpace(line); line == "" || h.Len() > 0 && h.At(0) == line {
		return
	}
	h.lines = append(h.lines, line)
	_ = os.MkdirAll(filepath.Dir(h.path), 0o700)
	if f, err := os.OpenFile(h.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		_, _ = f.WriteString(line + "\n")
		f.Close()
	}
}
