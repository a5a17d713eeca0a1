//go:build !unix

package boxserver

import (
	"errors"
	"os"
)

// Terminal is a pseudo-terminal, which this system lacks.
type Terminal struct{ *os.File }

// OpenTerminal fails.
func OpenTerminal() (*Terminal, error) {
	return nil, errors.New("this system has no pseudo-terminals; use the bench emulator instead")
}

// Port is the name that a client opens.
func (*Terminal) Port() string { return "" }

// Release does nothing.
func (*Terminal) Release() {}
