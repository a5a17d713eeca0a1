//go:build unix

package boxserver

import (
	"errors"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Terminal is a pseudo-terminal that a client opens as a serial port.
type Terminal struct {
	*os.File
	// client is held open, or reads would fail between one client and the next.
	client *os.File
}

// OpenTerminal makes one.
func OpenTerminal() (*Terminal, error) {
	master, client, err := pty.Open()
	if err != nil {
		return nil, err
	}
	t := &Terminal{master, client}
	if _, err := term.MakeRaw(int(client.Fd())); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

// Port is the name that a client opens.
func (t *Terminal) Port() string { return t.client.Name() }

// Release lifts the exclusive use that a client which was killed has left behind.
func (t *Terminal) Release() { _ = unix.IoctlSetInt(int(t.client.Fd()), unix.TIOCNXCL, 0) }

// Close closes both ends.
func (t *Terminal) Close() error { return errors.Join(t.File.Close(), t.client.Close()) }
