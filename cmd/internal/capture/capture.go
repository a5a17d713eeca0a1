// Package capture decodes a file of raw High Speed Link packets, stored end to end.
package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"example.com/egse/cmd/internal/eventjson"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Decoder turns a capture into events.
type Decoder struct {
	Profile *lsl.Profile
	// Words is the length of each packet.
	Words int
	// Timing says that the PSD events are in the timing format.
	Timing bool
	// Remark hears of damage, of lost events and of corrections. Decoding then goes on.
	Remark func(frame int, text string)
}

// Result sums up a capture.
type Result struct {
	Empty bool
	// Failed says that a packet was damaged or cut short, or had a parity flag.
	Failed bool
}

// Decode writes a JSON line for each event. The name is the capture's, for errors.
func (d Decoder) Decode(name string, r io.Reader, out io.Writer) (Result, error) {
	const readAhead = 1 << 18
	r = bufio.NewReaderSize(r, readAhead)
	decoder, raw := hsl.NewDecoder(d.Profile), make([]byte, 2*d.Words)
	var result Result
	var text []byte
	for frame := 0; ; frame++ {
		switch n, err := io.ReadFull(r, raw); {
		case errors.Is(err, io.EOF):
			result.Empty = frame == 0
			return result, nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			d.Remark(frame, fmt.Sprintf("word %d: the file ends inside the packet, %d bytes short", n/2, len(raw)-n))
			return Result{Failed: true}, nil
		case err != nil:
			return result, fmt.Errorf("%s: %w", name, err)
		}
		packet, err := decoder.Decode(raw)
		if err != nil {
			d.Remark(frame, err.Error())
			result.Failed = true
			continue
		}
		if !d.inspect(frame, packet) {
			result.Failed = true
		}
		text = eventjson.Append(text[:0], frame, packet, d.Timing)
		if _, err := out.Write(text); err != nil {
			return result, err
		}
	}
}

// inspect remarks on whatever is unusual in a packet that decoded.
func (d Decoder) inspect(frame int, p *hsl.Packet) (sound bool) {
	say := func(format string, args ...any) { d.Remark(frame, fmt.Sprintf(format, args...)) }
	sound = p.StrayFill == 0
	if p.Corrected > 0 {
		say("%d markers corrected by vote", p.Corrected)
	}
	if p.StrayFill > 0 {
		say("word %d: %d words between the last EOB and the EOT are not fill; is --length right?", p.Used, p.StrayFill)
	}
	for _, b := range p.Blocks {
		if b.ParityError {
			say("word %d: the %v block has its parity flag set; its events may be altered", b.Offset, b)
			sound = false
		}
		if b.Overflowed() || b.Partial && b.Kind != hsl.SP {
			how := "overflowed"
			if b.Partial {
				how = "is partial"
			}
			say("word %d: the %v block %s, so events were lost; %d of its words belong to no certain event",
				b.Offset+b.Words, b, how, b.Unread)
		}
	}
	return sound
}
