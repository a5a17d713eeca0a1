//go:build !usb || !cgo

package usb

import (
	"errors"
	"io"
)

var errDisabled = errors.New("this egse was built without USB; install libusb's development files and a C compiler, " +
	"and build with -tags usb (make usb does it; see docs/bench/install.md)")

// Stream opens a device's bulk endpoints as a byte stream.
func Stream(Address) (io.ReadWriteCloser, error) { return nil, errDisabled }

// List finds the devices that have a vendor-specific interface with bulk endpoints.
func List() ([]Address, error) { return nil, errDisabled }
