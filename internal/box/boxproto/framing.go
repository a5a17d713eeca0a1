// Package boxproto is the box protocol's framing and messages, as docs/extending/box-protocol.md specifies them.
package boxproto

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"time"
)

const (
	// Version is the protocol's.
	Version = 1
	// MaxPayload is the most bytes between a message's header and its CRC.
	MaxPayload = 4096
	// Watchdog is how long a box waits for a sound message before it goes quiet.
	Watchdog = 1500 * time.Millisecond
	// AlivePeriod is how often a host with nothing to say sends Alive.
	AlivePeriod = 200 * time.Millisecond

	headerSize = 3
	crcSize    = 4
	maxStuffed = headerSize + MaxPayload + crcSize + (headerSize+MaxPayload+crcSize)/254 + 1
)

// Sequence numbers the messages in one direction.
type Sequence uint16

// Append adds a message to dst as it goes on the wire.
func Append(dst []byte, sequence Sequence, m Message) []byte {
	body := binary.BigEndian.AppendUint16(append(make([]byte, 0, 64), byte(m.kind())), uint16(sequence))
	body = m.appendTo(body)
	body = binary.BigEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
	// The first zero cuts off any noise before the message.
	return append(stuff(append(dst, 0), body), 0)
}

// stuff is Consistent Overhead Byte Stuffing: it leaves no zero in the data.
func stuff(dst, data []byte) []byte {
	for {
		run := data[:min(len(data), 254)]
		if zero := bytes.IndexByte(run, 0); zero >= 0 {
			run = run[:zero]
		}
		dst = append(append(dst, byte(len(run)+1)), run...)
		if data = data[len(run):]; len(data) == 0 {
			return dst
		}
		if len(run) < 254 {
			data = data[1:]
		}
	}
}

func unstuff(dst, data []byte) ([]byte, bool) {
	for len(data) > 0 {
		code := int(data[0])
		if code > len(data) {
			return dst, false
		}
		dst, data = append(dst, data[1:code]...), data[code:]
		if code < 255 && len(data) > 0 {
			dst = append(dst, 0)
		}
	}
	return dst, true
}

// Reader finds the sound messages in a byte stream.
type Reader struct {
	in   *bufio.Reader
	body []byte
	// Rejected counts the runs of bytes between zeros that were no message.
	Rejected int
}

// NewReader reads from r.
func NewReader(r io.Reader) *Reader { return &Reader{in: bufio.NewReaderSize(r, 1<<16)} }

// Read returns the next message whose CRC is good. One that this version cannot read comes as [Unreadable].
func (r *Reader) Read() (Sequence, Message, error) {
	for {
		stuffed, err := r.in.ReadSlice(0)
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return 0, nil, err
		}
		if len(stuffed) == 1 {
			continue
		}
		ok := len(stuffed) <= maxStuffed+2
		if ok {
			r.body, ok = unstuff(r.body[:0], stuffed[:len(stuffed)-1])
		}
		end := len(r.body) - crcSize
		if !ok || end < headerSize || end > headerSize+MaxPayload || crc32.ChecksumIEEE(r.body[:end]) != binary.BigEndian.Uint32(r.body[end:]) {
			r.Rejected++
			continue
		}
		return Sequence(binary.BigEndian.Uint16(r.body[1:])), parse(kind(r.body[0]), r.body[headerSize:end]), nil
	}
}

// Encode gives a message's type and payload, with no framing and no limit of size.
func Encode(m Message) (messageType byte, payload []byte) { return byte(m.kind()), m.appendTo(nil) }

// Decode is the inverse of [Encode].
func Decode(messageType byte, payload []byte) Message { return parse(kind(messageType), payload) }
