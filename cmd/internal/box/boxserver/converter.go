package boxserver

import (
	"context"
	"io"
	"math"
	"slices"
	"time"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
)

// commandGap is the silence that ends a command.
const commandGap = 5 * time.Millisecond

// ServeConverter passes bare LSL bytes to the unit and back, in real time, until ctx ends or the stream fails.
func ServeConverter(ctx context.Context, hardware *emulator.Box, stream io.ReadWriter) error {
	ctx, stop := context.WithCancelCause(ctx)
	received := make(chan []byte)
	go func() {
		for buffer := make([]byte, 256); ctx.Err() == nil; {
			n, err := stream.Read(buffer)
			if err != nil {
				stop(err)
			}
			select {
			case received <- slices.Clone(buffer[:n]):
			case <-ctx.Done():
			}
		}
	}()
	defer stop(nil)
	began, played := time.Now(), 0
	var command []byte
	for {
		var gap <-chan time.Time
		if len(command) > 0 {
			gap = time.After(commandGap)
		}
		select {
		case data := <-received:
			command = append(command[:min(len(command), math.MaxUint8)], data...)
			continue
		case <-gap:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		// Nothing but a command shows the unit's state, so its time need only catch up now.
		for ; played < int(time.Since(began)/lsl.FramePeriod); played++ {
			hardware.Step()
		}
		_ = hardware.Send(hw.Exchange{Command: command, ReplyLength: math.MaxUint8}) // It is never late.
		for command = nil; ; {
			played++
			reports := hardware.Step()
			if reply, ended := reports[len(reports)-1].(hw.Reply); ended {
				if _, err := stream.Write(reply.Bytes); err != nil {
					return err
				}
				break
			}
		}
	}
}
