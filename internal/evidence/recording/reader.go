package recording

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/egse/hw"
)

// reader reads the pcapng that a Recorder writes. Unlike a general reader, it checks every length before
// it allocates, and knows where the last whole block ends.
type reader struct {
	in       *bufio.Reader
	block    []byte
	inflated bytes.Buffer
	offset   int64
	packets  int // As Wireshark numbers them.
}

const (
	sectionBlock  = 0x0A0D0D0A
	packetBlock   = 6
	littleEndian  = 0x1A2B3C4D
	packetDataAt  = 28
	maxInflated   = 8 + 15*pulsesPerPacket
	longestBlock  = snapLength + 4096
	shortestBlock = 12
)

func newReader(r io.Reader) *reader { return &reader{in: bufio.NewReaderSize(r, 1<<16)} }

func (r *reader) nextBlock() (kind uint32, err error) {
	head, err := r.in.Peek(shortestBlock)
	if len(head) == 0 {
		return 0, err
	} else if err != nil {
		return 0, io.ErrUnexpectedEOF
	}
	kind, length := binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint32(head[4:])
	if r.offset == 0 && (kind != sectionBlock || binary.LittleEndian.Uint32(head[8:]) != littleEndian) {
		return 0, errors.New("it is not a recording that egse wrote")
	}
	if length < shortestBlock || length > longestBlock || length%4 != 0 {
		return 0, fmt.Errorf("the block at byte %d has an impossible length", r.offset)
	}
	r.block = slices.Grow(r.block[:0], int(length))[:length]
	if _, err := io.ReadFull(r.in, r.block); err != nil {
		return 0, err
	}
	if binary.LittleEndian.Uint32(r.block[length-4:]) != length {
		return 0, fmt.Errorf("the block at byte %d is damaged", r.offset)
	}
	r.offset += int64(length)
	return kind, nil
}

// next gives an entry that is valid until the next call, or io.EOF.
func (r *reader) next() (e entry, err error) {
	for kind := uint32(0); kind != packetBlock; {
		if kind, err = r.nextBlock(); err != nil {
			return e, err
		}
	}
	r.packets++
	if len(r.block) < packetDataAt+4 {
		return e, errEntry
	}
	data, length := r.block[packetDataAt:len(r.block)-4], binary.LittleEndian.Uint32(r.block[20:])
	if length < headerSize || length > uint32(len(data)) {
		return e, errEntry
	} else if data[0] != version {
		return e, fmt.Errorf("an entry has version %d, and this egse reads version %d", data[0], version)
	}
	e = entry{data[1], hw.Frame(binary.BigEndian.Uint32(data[2:])), data[headerSize:length]}
	if e.kind == pulsesType {
		e.payload, err = r.inflate(e.payload)
	}
	return e, err
}

func (r *reader) inflate(payload []byte) ([]byte, error) {
	if len(payload) < 8 {
		return nil, errEntry
	}
	r.inflated.Reset()
	r.inflated.Write(payload[:8])
	pulses, err := zlib.NewReader(bytes.NewReader(payload[8:]))
	if err == nil {
		_, err = r.inflated.ReadFrom(io.LimitReader(pulses, maxInflated))
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %s", errEntry, err.Error())
	}
	return r.inflated.Bytes(), nil
}

// Whole finds how much of a recording that may have been cut is whole, and the last frame in that part.
func Whole(file io.Reader) (size int64, last hw.Frame, err error) {
	r := newReader(errorNoting{file, &err})
	for {
		kind, damage := r.nextBlock()
		if damage != nil {
			return r.offset, last, err
		}
		if kind == packetBlock && len(r.block) >= packetDataAt+headerSize {
			last = hw.Frame(binary.BigEndian.Uint32(r.block[packetDataAt+2:]))
		}
	}
}

// errorNoting tells a disk that cannot be read from a file that is cut, so that nothing sound is trimmed away.
type errorNoting struct {
	io.Reader
	err *error
}

func (e errorNoting) Read(p []byte) (int, error) {
	n, err := e.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		*e.err = err
	}
	return n, err
}
