package main

import (
	"context"
	"net"

	"example.com/egse/hw"
	"example.com/egse/hw/wire"
)

// openTCP serves "--bench tcp:HOST:PORT": a box that speaks the box protocol over Ethernet.
// For a box with a protocol of its own, implement hw.Box instead.
func openTCP(ctx context.Context, address string, follower bool) (hw.Box, error) {
	stream, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return wire.Open(ctx, stream, wire.Options{Follower: follower})
}
