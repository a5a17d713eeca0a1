package hessi

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"example.com/egse/internal/ccsds"
	"example.com/egse/internal/ccsds/coding"
)

// sampleSize is how much of a file decides what it holds.
const sampleSize = 1 << 14

func holdsAFrame(start []byte) bool {
	r := coding.Receiver{OnFrame: func(coding.Frame) {}, OnError: func(error) {}}
	_ = r.Run(bytes.NewReader(start)) // Memory cannot fail.
	return r.Frames > 0
}

func startsAs(form func(ccsds.Header) bool, b []byte, at int) bool {
	return at+ccsds.HeaderSize <= len(b) && form(ccsds.ParseHeader(b[at:]))
}

// findPackets tells whether a file's start has HESSI's packets, or anyone's.
func findPackets(start []byte) (ours, found bool) {
	for at := range start {
		if startsAs(hasOurForm, start, at) && (at == 0 || startsAs(hasOurForm, start, at+PacketSize)) {
			return true, true
		}
	}
	at := 0
	for range 3 {
		if !startsAs(isTelemetry, start, at) {
			return false, at == len(start) && at > 0
		}
		at += ccsds.ParseHeader(start[at:]).Length
	}
	return false, true
}

// readPackets takes a packet only if another starts where it ends, or one later, since they have no checksum.
// With ours, only HESSI's form will do, so that a damaged length cannot swallow the packets after it.
func (d *decoder) readPackets(in *bufio.Reader, ours bool) (totals coding.Totals, err error) {
	form := isTelemetry
	if ours {
		form = hasOurForm
	}
	for offset, skipping := int64(0), false; ; {
		b, err := in.Peek(ccsds.HeaderSize)
		length := 0
		if startsAs(form, b, 0) {
			length = ccsds.ParseHeader(b).Length
			b, err = in.Peek(2*length + ccsds.HeaderSize)
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return totals, err
		} else if len(b) == 0 {
			return totals, nil
		}
		endsThere := func(at int) bool { return at <= len(b) && len(b) < at+ccsds.HeaderSize || startsAs(form, b, at) }
		if length > 0 && (endsThere(length) || ours && endsThere(2*length)) {
			d.packet(b[:length], offset, Bare)
			skipping = false
		} else {
			if !skipping {
				d.Error(fmt.Errorf("byte %d: no whole packet starts here", offset))
			}
			length, skipping, totals.Skipped = 1, true, totals.Skipped+8
		}
		_, _ = in.Discard(length) // It has been peeked at.
		offset += int64(length)
	}
}
