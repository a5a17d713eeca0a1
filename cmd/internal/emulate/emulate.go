// Package emulate serves the emulator on pseudo-terminals, so that a client meets it as it would a real box.
package emulate

import (
	"context"
	"fmt"

	"example.com/egse/cmd/internal/box/boxserver"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
)

// Boxes describes one box for each list of functions, all otherwise like the given one.
// With no list, there is one box with every function.
func Boxes(like hw.Info, lists []string) ([]hw.Info, error) {
	if lists == nil {
		lists = []string{hw.AllFunctions.String()}
	}
	var boxes []hw.Info
	var given hw.Functions
	for i, list := range lists {
		info := like
		info.Model, info.Serial = "egse emulator", fmt.Sprint(i+1)
		if err := info.Functions.UnmarshalText([]byte(list)); err != nil {
			return nil, err
		}
		if twice := given & info.Functions; twice != 0 {
			return nil, fmt.Errorf("%v is given to two boxes", twice)
		}
		given |= info.Functions
		boxes = append(boxes, info)
	}
	return boxes, nil
}

// Server serves one emulated unit through one or more boxes.
type Server struct {
	Emulator *emulator.Box
	Boxes    []hw.Info
	// Speed is how many times faster than real time it may run.
	Speed float64
	// Bare makes it a plain converter for the Low Speed Link, which speaks no box protocol.
	Bare bool
}

// Serve gives ready the boxes' bench addresses, and then serves until ctx ends, which is no error.
func (s Server) Serve(ctx context.Context, ready func(addresses []string)) (err error) {
	scheme := "serial:"
	if s.Bare {
		scheme = "lsl:"
	}
	var ports []boxserver.Port
	var addresses []string
	for _, info := range s.Boxes {
		terminal, err := boxserver.OpenTerminal()
		if err != nil {
			return err
		}
		defer terminal.Close()
		addresses = append(addresses, scheme+terminal.Port())
		ports = append(ports, boxserver.Port{Stream: terminal, Info: info, Idle: terminal.Release})
	}
	ready(addresses)
	if s.Bare {
		err = boxserver.ServeConverter(ctx, s.Emulator, ports[0].Stream)
	} else {
		err = boxserver.Serve(ctx, s.Emulator, s.Speed, ports...)
	}
	if ctx.Err() == nil {
		return err
	}
	return nil
}
