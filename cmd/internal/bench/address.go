package bench

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/egse/hw"
	"example.com/egse/hw/serial"
	"example.com/egse/hw/usb"
	"example.com/egse/hw/wire"
	released "example.com/egse/internal/bench"
	"example.com/egse/internal/text/tomlfile"
)

// Driver opens the box at an address of a scheme that a user's program adds.
type Driver = released.Driver

// endpoint is a box's address, taken apart.
type endpoint struct {
	scheme, name string
	baud         int
	usb          usb.Address
}

func parseAddress(address string) (e endpoint, err error) {
	e.scheme, e.name, _ = strings.Cut(address, ":")
	switch e.scheme {
	case "usb":
		e.usb, err = usb.ParseAddress(e.name)
	case "serial", "lsl":
		if name, baud, found := strings.Cut(e.name, "@"); found {
			if e.baud, err = strconv.Atoi(baud); err != nil || e.baud < 50 {
				return e, fmt.Errorf("the baud rate in %s is not a number of 50 or more", address)
			}
			e.name = name
		}
		if e.name == "" {
			err = fmt.Errorf("%s names no port; egse devices lists them", address)
		}
	}
	return e, err
}

// identity is the same for all the names of one device.
func (e endpoint) identity() string {
	switch e.scheme {
	case "usb":
		return e.usb.String()
	case "serial", "lsl":
		if device, err := filepath.EvalSymlinks(e.name); err == nil {
			if absolute, err := filepath.Abs(device); err == nil {
				return absolute
			}
		}
		return strings.ToUpper(e.name)
	}
	return e.scheme + ":" + e.name
}

func (e endpoint) open(ctx context.Context, follower bool, drivers map[string]Driver) (hw.Box, error) {
	switch e.scheme {
	case "usb":
		return usb.Open(ctx, e.usb, wire.Options{Follower: follower})
	case "serial":
		return serial.Open(ctx, e.name, e.baud, wire.Options{Follower: follower})
	case "lsl":
		return serial.OpenConverter(e.name, e.baud)
	}
	return drivers[e.scheme](ctx, e.name, follower)
}

// OpenStream locks a box that speaks the box protocol, and gives its bare byte stream.
func OpenStream(address string) (stream io.ReadWriteCloser, unlock func(), err error) {
	e, err := parseAddress(address)
	if err != nil {
		return nil, nil, err
	} else if e.scheme != "usb" && e.scheme != "serial" {
		return nil, nil, fmt.Errorf("%s is not serial:PORT or usb:VID:PID[:SERIAL]", address)
	}
	if unlock, err = lock(e.identity()); err != nil {
		return nil, nil, Fault{err}
	}
	if e.scheme == "usb" {
		stream, err = usb.Stream(e.usb)
	} else {
		stream, err = serial.Stream(e.name, e.baud)
	}
	if err != nil {
		unlock()
		return nil, nil, Fault{fmt.Errorf("%s: %w", address, err)}
	}
	return stream, unlock, nil
}

func (b Box) functions() (f hw.Functions, err error) {
	err = f.UnmarshalText([]byte(strings.Join(b.Functions, ",")))
	return f, err
}

func checkBoxes(source *tomlfile.File, boxes []Box) error {
	var given hw.Functions
	for i, b := range boxes {
		blame := func(format string, args ...any) error { return source.ErrorfAt("box.address", i, format, args...) }
		e, err := parseAddress(b.Address)
		functions, unknown := b.functions()
		switch {
		case err != nil:
			return blame("%w", err)
		case unknown != nil:
			return blame("%w", unknown)
		case b.Address != Emulator && !isBoxAddress(b.Address):
			return blame("the box's address is %q; it must be serial:PORT, lsl:PORT, usb:VID:PID[:SERIAL] or emulator",
				b.Address)
		case len(boxes) > 1 && (e.scheme == "lsl" || b.Address == Emulator):
			return blame("%s cannot share its frames, so it must be the only box", b.Address)
		case len(boxes) > 1 && functions == 0:
			return blame("with several boxes, each needs its list of functions")
		case given&functions != 0:
			return blame("%v is given to two boxes", given&functions)
		case b.Address != Emulator && source.Has("emulator"):
			return source.Errorf("emulator", "[emulator] has no effect on %s; give it to egse emulate --bench instead",
				b.Address)
		}
		given |= functions
	}
	if given != 0 && !given.Has(hw.LSL) {
		return source.Errorf("box", "no box has the function lsl, without which the unit cannot be commanded")
	}
	return nil
}
