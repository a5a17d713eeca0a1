// Package usb reaches boxes on USB bulk endpoints, through gousb and libusb. No real hardware has been tried.
//
// It needs the build tags usb and cgo. Without them, its functions say how to build with USB.
package usb

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"example.com/egse/hw"
	"example.com/egse/hw/wire"
)

// Address picks a device. An empty Serial matches any, if there is only one.
type Address struct {
	Vendor, Product uint16
	Serial          string
}

// ParseAddress reads VID:PID or VID:PID:SERIAL, with the ids in hex.
func ParseAddress(text string) (Address, error) {
	parts := append(strings.SplitN(text, ":", 3), "", "")
	var ids [2]uint16
	for i := range ids {
		id, err := strconv.ParseUint(strings.TrimPrefix(strings.ToLower(parts[i]), "0x"), 16, 16)
		if err != nil {
			return Address{}, fmt.Errorf("usb:%s is no address; it must be usb:VID:PID[:SERIAL] in hex, as egse devices and lsusb show", text)
		}
		ids[i] = uint16(id)
	}
	return Address{ids[0], ids[1], parts[2]}, nil
}

func (a Address) String() string {
	return strings.TrimSuffix(fmt.Sprintf("usb:%04x:%04x:%s", a.Vendor, a.Product, a.Serial), ":")
}

// Open starts a session with a box that speaks the box protocol.
func Open(ctx context.Context, a Address, o wire.Options) (hw.Box, error) {
	stream, err := Stream(a)
	if err != nil {
		return nil, err
	}
	return wire.Open(ctx, stream, o)
}
