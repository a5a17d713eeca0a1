package main

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf16"
)

// These are pid.codes' ids for testing.
const (
	vendor, product = 0x1209, 0x0001
	address         = "usb:1209:0001"
	serialNumber    = "RIG-1"
)

// header is a USB/IP command or reply.
type header struct {
	Command, Sequence, Device, Direction, Endpoint uint32
	// Flags is a reply's status, or the sequence number to unlink.
	Flags                            int32
	Length                           uint32
	StartFrame, Packets, ErrorsOrGap uint32
	Setup                            [8]byte
}

const (
	submit, unlink, submitted, unlinked = 1, 2, 3, 4
	directionIn                         = 1
	stalled, cancelled                  = -32, -104
)

// gadget is a USB device with one bulk endpoint each way, served over USB/IP. To the box it is a byte stream.
type gadget struct {
	*io.PipeReader
	toBox   *io.PipeWriter
	conn    io.ReadWriter
	mu      sync.Mutex
	asked   *sync.Cond
	waiting []header // IN requests, held until there is data.
	sent    atomic.Int64
}

func newGadget(conn io.ReadWriter) *gadget {
	g := &gadget{conn: conn}
	g.PipeReader, g.toBox = io.Pipe()
	g.asked = sync.NewCond(&g.mu)
	go func() { g.toBox.CloseWithError(g.serve()) }()
	return g
}

func (g *gadget) serve() error {
	for in := bufio.NewReaderSize(g.conn, 1<<16); ; {
		var h header
		if err := binary.Read(in, binary.BigEndian, &h); err != nil {
			return err
		}
		if h.Command == submit && h.Direction != directionIn {
			to := io.Discard
			if h.Endpoint != 0 {
				to = g.toBox
			}
			if _, err := io.CopyN(to, in, int64(h.Length)); err != nil {
				return err
			}
		}
		if err := g.handle(h); err != nil {
			return err
		}
	}
}

func (g *gadget) handle(h header) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	reply := header{Command: submitted, Sequence: h.Sequence}
	var data []byte
	switch {
	case h.Command == unlink:
		reply.Command = unlinked
		if i := slices.IndexFunc(g.waiting, func(w header) bool { return w.Sequence == uint32(h.Flags) }); i >= 0 {
			g.waiting, reply.Flags = slices.Delete(g.waiting, i, i+1), cancelled
		}
	case h.Direction != directionIn:
		reply.Length = h.Length
	case h.Endpoint != 0:
		g.waiting = append(g.waiting, h)
		g.asked.Signal()
		return nil
	default:
		if data = control(h.Setup); data == nil {
			reply.Flags = stalled
		}
		data = data[:min(len(data), int(h.Length))]
		reply.Length = uint32(len(data))
	}
	return g.reply(reply, data)
}

func (g *gadget) reply(h header, data []byte) error {
	packet, _ := binary.Append(nil, binary.BigEndian, h) // Its size is fixed.
	_, err := g.conn.Write(append(packet, data...))
	return err
}

// Write ends a transfer with whatever it has, as a short packet does.
func (g *gadget) Write(data []byte) (written int, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for written < len(data) && err == nil {
		for len(g.waiting) == 0 {
			g.asked.Wait()
		}
		h := g.waiting[0]
		n := min(len(data)-written, int(h.Length))
		answer := header{Command: submitted, Sequence: h.Sequence, Length: uint32(n)}
		g.waiting, err = g.waiting[1:], g.reply(answer, data[written:written+n])
		written += n
		g.sent.Add(int64(n))
	}
	return written, err
}

// control answers a request on endpoint 0, or gives nil to stall it.
func control(setup [8]byte) []byte {
	const getStatus, getDescriptor, getConfiguration = 0, 6, 8
	const device, configuration, text = 1, 2, 3
	switch request, index, kind := setup[1], setup[2], setup[3]; {
	case request == getStatus:
		return []byte{1, 0}
	case request == getConfiguration:
		return []byte{1}
	case request != getDescriptor:
		return nil
	case kind == device:
		return []byte{18, device, 0, 2, 0, 0, 0, 64,
			vendor & 0xFF, vendor >> 8, product & 0xFF, product >> 8, 0, 1, 0, 0, 1, 1}
	case kind == configuration:
		return []byte{
			9, configuration, 32, 0, 1, 1, 0, 0xC0, 0,
			9, 4, 0, 0, 2, 0xFF, 0, 0, 0, // A vendor-specific interface.
			7, 5, 0x81, 2, 0, 2, 0, // Bulk IN and OUT, of 512 bytes.
			7, 5, 0x01, 2, 0, 2, 0,
		}
	case kind == text && index == 0:
		return []byte{4, text, 0x09, 0x04}
	case kind == text:
		descriptor, _ := binary.Append([]byte{byte(2 + 2*len(serialNumber)), text},
			binary.LittleEndian, utf16.Encode([]rune(serialNumber)))
		return descriptor
	}
	return nil
}
