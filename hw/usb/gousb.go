//go:build usb && cgo

package usb

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/google/gousb"
)

// Smaller transfers cannot keep up with the HSL.
const (
	transferSize = 16 << 10
	transfers    = 8
)

// newContext turns gousb's panic into an error.
func newContext() (c *gousb.Context, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("libusb cannot start (%v); has this machine any USB?", cause)
		}
	}()
	return gousb.NewContext(), nil
}

// place is where a device's box interface is.
type place struct{ config, number, alternate, in, out int }

func findInterface(d *gousb.DeviceDesc) (place, bool) {
	for _, config := range d.Configs {
		for _, i := range config.Interfaces {
			setting := i.AltSettings[0]
			p := place{config: config.Number, number: setting.Number, alternate: setting.Alternate}
			for _, e := range setting.Endpoints {
				if e.TransferType == gousb.TransferTypeBulk && e.Direction == gousb.EndpointDirectionIn {
					p.in = e.Number
				} else if e.TransferType == gousb.TransferTypeBulk {
					p.out = e.Number
				}
			}
			if setting.Class == gousb.ClassVendorSpec && p.in != 0 && p.out != 0 {
				return p, true
			}
		}
	}
	return place{}, false
}

// List finds the devices that have a vendor-specific interface with bulk endpoints. It opens none, so it gives no serial numbers.
func List() (found []Address, err error) {
	c, err := newContext()
	if err != nil {
		return nil, err
	}
	defer c.Close()
	_, err = c.OpenDevices(func(d *gousb.DeviceDesc) bool {
		if _, ok := findInterface(d); ok {
			found = append(found, Address{Vendor: uint16(d.Vendor), Product: uint16(d.Product)})
		}
		return false
	})
	return found, err
}

type stream struct {
	in      *gousb.ReadStream
	out     *gousb.OutEndpoint
	ctx     context.Context
	cancel  context.CancelFunc
	using   sync.RWMutex // Close may not run beside a transfer.
	closers []func()     // To be called last to first.
}

// Stream opens a device's bulk endpoints as a byte stream.
func Stream(a Address) (io.ReadWriteCloser, error) {
	s := new(stream)
	s.ctx, s.cancel = context.WithCancel(context.Background())
	err := s.open(a)
	switch {
	case err == nil:
		return s, nil
	case errors.Is(err, gousb.ErrorAccess):
		err = errors.New("you may not open it; install the udev rule with these ids, and plug the box in again")
	case errors.Is(err, gousb.ErrorBusy), strings.Contains(err.Error(), gousb.ErrorBusy.Error()):
		err = errors.New("it is busy; close the program, or unbind the kernel driver, that has it")
	}
	s.Close()
	return nil, err
}

func (s *stream) open(a Address) error {
	device, err := s.openDevice(a)
	if err != nil {
		return err
	}
	p, ok := findInterface(device.Desc)
	if !ok {
		return errors.New("it has no vendor-specific interface with bulk endpoints; a box that shows as a serial port is serial:PORT")
	}
	config, err := device.Config(p.config)
	if err != nil {
		return err
	}
	s.closers = append(s.closers, func() { config.Close() })
	claimed, err := config.Interface(p.number, p.alternate)
	if err != nil {
		return err
	}
	s.closers = append(s.closers, claimed.Close)
	if s.out, err = claimed.OutEndpoint(p.out); err != nil {
		return err
	}
	in, err := claimed.InEndpoint(p.in)
	if err != nil {
		return err
	}
	if s.in, err = in.NewStream(transferSize, transfers); err != nil {
		return err
	}
	// A read with the cancelled context is what gives the transfers back.
	s.closers = append(s.closers, func() {
		for buffer := make([]byte, transferSize); ; {
			if _, err := s.in.ReadContext(s.ctx, buffer); err != nil {
				return
			}
		}
	})
	return nil
}

func (s *stream) openDevice(a Address) (*gousb.Device, error) {
	c, err := newContext()
	if err != nil {
		return nil, err
	}
	s.closers = append(s.closers, func() { c.Close() })
	devices, err := c.OpenDevices(func(d *gousb.DeviceDesc) bool { return uint16(d.Vendor) == a.Vendor && uint16(d.Product) == a.Product })
	var matching []*gousb.Device
	var serials []string
	for _, d := range devices {
		s.closers = append(s.closers, func() { d.Close() })
		serial, _ := d.SerialNumber() // Some devices have none.
		if serials = append(serials, serial); a.Serial == "" || a.Serial == serial {
			matching = append(matching, d)
		}
	}
	switch {
	case len(matching) == 1:
		return matching[0], nil
	case len(matching) > 1:
		return nil, fmt.Errorf("%d devices match; add one of the serial numbers %q to the address", len(matching), serials)
	case err != nil:
		return nil, err
	case len(serials) > 0:
		return nil, fmt.Errorf("no device has that serial number; those plugged in have %q", serials)
	}
	return nil, errors.New("there is no such device; plug the box in, and run egse devices to see its ids")
}

func (s *stream) Read(buffer []byte) (int, error) {
	s.using.RLock()
	defer s.using.RUnlock()
	for s.ctx.Err() == nil {
		n, err := s.in.ReadContext(s.ctx, buffer)
		if err != nil {
			return 0, err // The count that comes with an error has no data behind it.
		} else if n > 0 {
			return n, nil
		}
	}
	return 0, io.ErrClosedPipe
}

func (s *stream) Write(data []byte) (written int, err error) {
	s.using.RLock()
	defer s.using.RUnlock()
	for written < len(data) && err == nil {
		if s.ctx.Err() != nil {
			return written, io.ErrClosedPipe
		}
		var n int
		n, err = s.out.WriteContext(s.ctx, data[written:min(written+4*transferSize, len(data))])
		written += n
	}
	return written, err
}

func (s *stream) Close() error {
	s.cancel()
	s.using.Lock()
	defer s.using.Unlock()
	for _, closer := range slices.Backward(s.closers) {
		closer()
	}
	s.closers = nil
	return nil
}
