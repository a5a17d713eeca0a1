// Package textfile reads text as people, Windows and spreadsheets save it,
// and words errors so that they name the file, the line and the cause.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// MaxSize bounds the files that are read whole: configurations, profiles and bench files.
	MaxSize = 1 << 20
	// MaxLine bounds one line of any text file.
	MaxLine = 64 << 10
)

// Error is a fault in a user's file. Line is 0 when no single line is to blame.
type Error struct {
	File  string
	Line  int
	Cause error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Cause)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Cause)
}

func (e *Error) Unwrap() error { return e.Cause }

// Errorf makes an [Error].
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Cause: fmt.Errorf(format, args...)}
}

// utf8Reader drops a byte-order mark and converts UTF-16, marked or not.
func utf8Reader(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, _ := in.Peek(4) // A read error comes back on the next read.
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(head, []byte{0xFF, 0xFE}), bytes.HasPrefix(head, []byte{0xFE, 0xFF}):
	case len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
	case len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		order = unicode.BigEndian
	default:
		return in
	}
	return transform.NewReader(in, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
}

// Lines streams the lines of a text file, whatever their encoding and ending.
type Lines struct {
	name    string
	scanner *bufio.Scanner
	number  int
	text    string
	err     error
}

// NewLines reads r, which errors call name.
func NewLines(name string, r io.Reader) *Lines {
	scanner := bufio.NewScanner(utf8Reader(r))
	scanner.Buffer(nil, MaxLine)
	scanner.Split(splitLines)
	return &Lines{name: name, scanner: scanner}
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// invisible is what word processors and joined files leave in text.
var invisible = strings.NewReplacer("\uFEFF", "", "\u200B", "", "\u00A0", " ", "\u202F", " ", "\x1A", "")

// Next moves to the next line, and is false at the end or on an error.
func (l *Lines) Next() bool {
	if l.err != nil {
		return false
	}
	l.number++
	if !l.scanner.Scan() {
		if err := l.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
			l.err = l.Errorf("the line is longer than %d KiB; is this the right file?", MaxLine>>10)
		} else if err != nil {
			l.err = &Error{File: l.name, Cause: err}
		}
		return false
	}
	l.text = l.scanner.Text()
	if strings.IndexFunc(l.text, func(r rune) bool { return r > '~' || r < ' ' }) >= 0 {
		l.text = invisible.Replace(l.text)
	}
	if strings.IndexByte(l.text, 0) >= 0 {
		l.err = l.Errorf("this is binary data, not text; save a workbook as CSV first")
	}
	return l.err == nil
}

// Text is the current line, without its ending.
func (l *Lines) Text() string { return l.text }

// Number is the current line's number, from 1.
func (l *Lines) Number() int { return l.number }

// Err is what stopped [Lines.Next], or nil at the end of the file.
func (l *Lines) Err() error { return l.err }

// Errorf blames the current line.
func (l *Lines) Errorf(format string, args ...any) error {
	return Errorf(l.name, l.number, format, args...)
}

// ReadAll returns a small file as UTF-8 with plain line feeds.
func ReadAll(name string, r io.Reader) (string, error) {
	var text strings.Builder
	lines := NewLines(name, r)
	for lines.Next() {
		text.WriteString(strings.ToValidUTF8(lines.Text(), "\uFFFD"))
		text.WriteByte('\n')
		if text.Len() > MaxSize {
			return "", Errorf(name, 0, "the file is larger than %d MiB; is this the right file?", MaxSize>>20)
		}
	}
	return text.String(), lines.Err()
}

// Load opens path and hands it to parse.
func Load[T any](path string, parse func(name string, r io.Reader) (T, error)) (T, error) {
	f, err := os.Open(path)
	if err != nil {
		var zero T
		return zero, err
	}
	defer f.Close()
	return parse(path, f)
}
