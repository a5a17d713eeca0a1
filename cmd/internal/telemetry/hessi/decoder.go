package hessi

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"example.com/egse/internal/ccsds"
	"example.com/egse/internal/ccsds/coding"
)

// Input is what a file holds.
type Input string

// The inputs.
const (
	Auto    Input = "auto"
	Frames  Input = "frames"
	Packets Input = "packets"
)

// Handler hears what a decoder finds, in order. What it is given is valid only during the call.
type Handler interface {
	Frame(*Frame)
	Packet(*Packet)
	Events([]Event)
	Fast(*Fast)
	Monitor(*Monitor)
	Gap(Gap)
	// Error is damage. Decoding goes on.
	Error(error)
}

// stream is the packets of one APID on one channel. Live and recorded data each keep their own order.
type stream struct {
	channel Channel
	apid    ccsds.APID
}

type decoder struct {
	Handler
	// counts are the next of each channel's frames, and last of all frames, under a leading 1 once one has been seen.
	counts    [FillChannel + 2]uint16
	sequences map[stream]*ccsds.Sequence
	live      [FillChannel + 2]liveTimes
	events    []Event
	fast      Fast
}

// Decode reads to the end, in bounded memory. Its error is the reader's. NRZ-M implies frames.
func Decode(r io.Reader, input Input, nrzm bool, h Handler) (coding.Totals, error) {
	d, in := &decoder{Handler: h, sequences: map[stream]*ccsds.Sequence{}}, bufio.NewReaderSize(r, 1<<18)
	if start, err := in.Peek(sampleSize); err != nil && !errors.Is(err, io.EOF) {
		return coding.Totals{}, err
	} else if ours, found := findPackets(start); !nrzm && (input == Packets || input == Auto && found && !holdsAFrame(start)) {
		return d.readPackets(in, ours)
	}
	receiver := coding.Receiver{NRZM: nrzm, Ours: wellFormed, OnFrame: d.frame, OnError: h.Error}
	err := receiver.Run(in)
	if receiver.Frames+receiver.Uncorrectable == 0 && receiver.Skipped > 0 {
		h.Error(errors.New("there is no frame, and it does not start with a packet; if the link is NRZ-M, say so"))
	}
	return receiver.Totals, err
}

func (d *decoder) frame(raw coding.Frame) {
	f, offset := parseFrame(raw), int64(raw.At/8)
	if !f.Ours {
		d.Frame(&f)
		return
	}
	d.follow(&d.counts[FillChannel+1], f.MasterCount, Gap{Offset: offset, Counter: MasterCounter, Channel: Bare})
	d.follow(&d.counts[f.Channel], f.ChannelCount, Gap{Offset: offset, Counter: ChannelCounter, Channel: f.Channel})
	d.Frame(&f)
	switch packet := f.Data[packetAt:controlWordAt]; {
	case f.Channel == FillChannel:
	case !wellFormed(f.Data[:]):
		d.Error(fmt.Errorf("%v: the frame's header, % X, is not as HESSI's must be", f.At, f.Data[:transmitTimeAt]))
	case !hasOurForm(ccsds.ParseHeader(packet)):
		d.Error(fmt.Errorf("%v: the frame's packet has the header % X, which is not as HESSI's must be",
			f.At, packet[:ccsds.HeaderSize]))
	default:
		d.packet(packet, offset, f.Channel)
	}
}

func (d *decoder) follow(next *uint16, count uint8, g Gap) {
	if due := uint8(*next); *next != 0 && due != count {
		g.Due, g.Count, g.Missing = int(due), int(count), int(count-due)
		d.Gap(g)
	}
	*next = 0x100 | uint16(count+1)
}

func (d *decoder) packet(b []byte, offset int64, channel Channel) {
	p := Packet{Header: ccsds.ParseHeader(b), Offset: offset, Channel: channel, Data: b[ccsds.HeaderSize:]}
	if p.Content = contentOf(p.Header); p.Content != Foreign {
		p.Time, p.Data = readTime(b[collectTimeAt:]), b[dataAt:]
	}
	if !d.inSequence(&p, b) {
		return
	}
	switch d.Packet(&p); p.Content {
	case Events:
		var invalid int
		d.events, invalid = appendEvents(d.events[:0], b[scienceAt:], p.Time, &d.live[channel+1])
		if d.Events(d.events); invalid > 0 {
			d.Error(fmt.Errorf("byte %d: %d words of the packet are no event, so the times after them may be wrong",
				offset, invalid))
		}
	case FastRates:
		for i := range fastCycles * Detectors {
			d.fast.Time, d.fast.Detector = p.Time+Time(i/Detectors)*Tick, i%Detectors
			d.fast.read(b[scienceAt+i/Detectors*fastCycleSize:])
			d.Fast(&d.fast)
		}
	case MonitorRates:
		for i := range monitorCycles {
			m, codes := Monitor{Time: p.Time + Time(i)*Second}, b[scienceAt+i*monitorCycleSize:]
			m.Each(func(count *uint32) { *count, codes = expand(codes[0]), codes[1:] })
			d.Monitor(&m)
		}
	default:
	}
}

// inSequence is false for a packet that has been seen already.
func (d *decoder) inSequence(p *Packet, b []byte) bool {
	if p.APID == ccsds.Idle || p.Channel == recordedHealth && p.APID == healthAPID { // Only every Nth of those is recorded.
		return true
	}
	key := stream{p.Channel, p.APID}
	if d.sequences[key] == nil {
		d.sequences[key] = new(ccsds.Sequence)
	}
	order, due := d.sequences[key].Follow(p.Count, ccsds.CRC(b[:min(len(b), 32)]))
	switch order {
	case ccsds.InOrder:
		return true
	case ccsds.Repeated:
		d.Error(fmt.Errorf("byte %d: packet %d of APID %d comes again, and is left out", p.Offset, p.Count, p.APID))
		return false
	case ccsds.Backwards:
		d.Error(fmt.Errorf("byte %d: the count of APID %d goes back from %d to %d", p.Offset, p.APID, due, p.Count))
	case ccsds.AfterGap:
		d.Gap(Gap{p.Offset, PacketCounter, p.Channel, p.APID, int(due), int(p.Count), ccsds.Missing(due, p.Count)})
	}
	if p.Content == Events {
		d.live[p.Channel+1] = liveTimes{} // Pieces from both sides of a loss do not belong together.
	}
	return true
}
