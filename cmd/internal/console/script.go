package console

import (
	"fmt"
	"io"

	"example.com/egse/internal/text/textfile"
)

// Script is input that is read line by line, with no editor.
type Script struct {
	Name   string
	Reader io.Reader
	// Prompts is set when a person types at a terminal that cannot edit. A mistake then ends nothing.
	Prompts io.Writer

	lines *textfile.Lines
}

// Ask implements [Input].
func (s *Script) Ask(prompt string) <-chan Line {
	if s.Prompts != nil {
		fmt.Fprint(s.Prompts, prompt)
	}
	next := make(chan Line, 1)
	go func() { next <- s.read() }()
	return next
}

func (s *Script) read() Line {
	if s.lines == nil {
		s.lines = textfile.NewLines(s.Name, s.Reader) // This waits for the first bytes, so it cannot be done sooner.
	}
	switch more := s.lines.Next(); {
	case more && s.Prompts != nil:
		return Line{Text: s.lines.Text()}
	case more:
		return Line{Text: s.lines.Text(), Place: fmt.Sprintf("%s:%d", s.Name, s.lines.Number())}
	case s.lines.Err() != nil:
		return Line{Err: Mistake{s.lines.Err()}}
	}
	return Line{Err: io.EOF}
}

// Release implements [Input].
func (*Script) Release() {}
