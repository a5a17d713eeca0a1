// Package serial reaches boxes on serial ports, through go.bug.st/serial. No real hardware has been tried.
package serial

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"go.bug.st/serial"

	"example.com/egse/hw"
	"example.com/egse/hw/wire"
)

const (
	// boxBaud carries the fullest HSL. A box that is a USB CDC device ignores it.
	boxBaud       = 12_000_000
	converterBaud = 115_200
	bitsPerByte   = 10
)

// Open starts a session with a box that speaks the box protocol. A baud of 0 is 12,000,000,
// and leaves it to the box to say how fast the link is.
func Open(ctx context.Context, name string, baud int, o wire.Options) (hw.Box, error) {
	stream, err := Stream(name, baud)
	if err != nil {
		return nil, err
	}
	if baud > 0 {
		o.LinkRate = baud / bitsPerByte
	}
	return wire.Open(ctx, stream, o)
}

// Stream opens a port as a byte stream whose Read waits for data, whose Write is whole, and which can be closed beside either.
func Stream(name string, baud int) (io.ReadWriteCloser, error) {
	if baud == 0 {
		baud = boxBaud
	}
	return open(name, baud)
}

// port works round the library's traps.
type port struct {
	serial.Port
	closed  atomic.Bool
	writing sync.Mutex
}

func open(name string, baud int) (*port, error) {
	p, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		return nil, explain(name, baud, err)
	}
	return &port{Port: p}, nil
}

func explain(name string, baud int, err error) error {
	code := serial.PortErrorCode(-1)
	if failure, ok := errors.AsType[*serial.PortError](err); ok {
		code = failure.Code()
	}
	switch {
	case code == serial.PortNotFound, errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no port %s; plug the box in, and run egse devices to see its name", name)
	case code == serial.PermissionDenied, errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("you may not open %s; join the group dialout (sudo usermod -aG dialout $USER) and log in again, or install the udev rule", name)
	case code == serial.PortBusy:
		return fmt.Errorf("%s is busy; close the program that has it (fuser -v %[1]s shows which; ModemManager is a common one)", name)
	case code == serial.InvalidSpeed:
		return fmt.Errorf("%s cannot run at %d baud; give another rate, as in serial:%[1]s@3000000", name, baud)
	}
	return fmt.Errorf("%s cannot be used as a serial port at %d baud; egse devices lists the ports: %w", name, baud, err)
}

func (p *port) Read(buffer []byte) (int, error) {
	for {
		n, err := p.Port.Read(buffer)
		switch {
		case p.closed.Load():
			return 0, os.ErrClosed
		case err != nil:
			return 0, fmt.Errorf("the port has gone: %w", err)
		case n > 0:
			return n, nil
		}
	}
}

func (p *port) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		var n int
		n, err = p.writeSome(data[written:min(written+4096, len(data))])
		written += max(n, 0)
	}
	return written, err
}

func (p *port) writeSome(data []byte) (int, error) {
	p.writing.Lock()
	defer p.writing.Unlock()
	if p.closed.Load() {
		return 0, os.ErrClosed
	}
	return p.Port.Write(data)
}

// Close never closes the descriptor under a Write, which would then use whatever file took its number.
// If a write is stuck, the port closes when that ends, or with the process.
func (p *port) Close() error {
	if p.closed.Swap(true) {
		return nil
	}
	done := make(chan error, 1)
	go func() {
		p.writing.Lock()
		defer p.writing.Unlock()
		done <- p.Port.Close()
	}()
	select {
	case err := <-done:
		return err
	case <-time.After(100 * time.Millisecond):
		return errors.New("the port takes no more data, and was left open")
	}
}
