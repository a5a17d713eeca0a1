package hessi

import (
	"encoding/binary"
	"math/rand/v2"

	"example.com/egse/internal/ccsds"
	"example.com/egse/internal/ccsds/coding"
)

const (
	// generatorStart is just before the time stamps wrap.
	generatorStart = (4000<<17 - 1) * Second
	// frameTime is about a frame's at 4 Mbit/s. The data is played back a day after it was taken.
	frameTime, playbackDelay = 2682, 86_400 * Second

	fillEvery, fastEvery = 16, 50
)

// Generator makes a downlink whose content is known. The same seed gives the same frames.
type Generator struct {
	// Truth hears of the events and rates that each frame holds, as a decoder should find them.
	Truth interface {
		Events([]Event)
		Fast(*Fast)
		Monitor(*Monitor)
	}

	random                  *rand.Rand
	source                  eventSource
	frames                  int
	channelCounts           [FillChannel + 1]uint8
	counts                  map[ccsds.APID]uint16
	nextHealth, nextMonitor Time
	frame                   [coding.FrameSize]byte
}

// NewGenerator makes a generator. Set its Truth before the first frame.
func NewGenerator(seed uint64) *Generator {
	r := rand.New(rand.NewPCG(seed, 0xA7))
	return &Generator{random: r, source: eventSource{random: r, now: generatorStart},
		counts: map[ccsds.APID]uint16{}, nextHealth: generatorStart, nextMonitor: generatorStart}
}

// Next gives a transfer frame, and the packet in it, which is nil for a fill frame. Both are valid until the next call.
func (g *Generator) Next() (frame *[coding.FrameSize]byte, packet []byte) {
	clear(g.frame[:])
	channel, apid, collected := recordedScience, eventsAPID, g.source.now&^(Tick-1)
	packet = g.frame[packetAt:controlWordAt]
	switch g.frames++; {
	case g.frames%fillEvery == 0:
		channel, packet = FillChannel, nil
	case collected >= g.nextHealth:
		channel, apid, collected, g.nextHealth = liveHealth, healthAPID, g.nextHealth, g.nextHealth+Second
		for i := dataAt; i < PacketSize; i++ {
			packet[i] = byte(g.random.Uint32())
		}
	case collected >= g.nextMonitor:
		apid, collected, g.nextMonitor = monitorAPID, g.nextMonitor, g.nextMonitor+monitorCycles*Second
		g.monitorRates(packet[scienceAt:], collected)
	case g.frames%fastEvery == 0:
		apid = fastAPID
		g.fastRates(packet[scienceAt:], collected)
	default:
		events := g.source.fill(packet[scienceAt:])
		collected = events[0].Time
		g.Truth.Events(events)
	}
	if packet != nil {
		ccsds.Header{Secondary: true, APID: apid, Grouping: ccsds.Unsegmented,
			Count: g.counts[apid], Length: PacketSize}.Put(packet)
		putTime(packet[collectTimeAt:], collected)
		g.counts[apid]++
	}
	g.wrap(channel)
	return &g.frame, packet
}

func (g *Generator) wrap(channel Channel) {
	const copInEffect = 0x01000000
	b := g.frame[:]
	binary.BigEndian.PutUint16(b, frameID(channel))
	binary.BigEndian.PutUint16(b[4:], frameStatus)
	b[2], b[3], b[6] = uint8(g.frames-1), g.channelCounts[channel], secondaryHeaderID
	putTime(b[transmitTimeAt:], generatorStart+playbackDelay+Time(g.frames)*frameTime)
	binary.BigEndian.PutUint32(b[controlWordAt:], copInEffect)
	g.channelCounts[channel]++
}

func (g *Generator) fastRates(data []byte, start Time) {
	for i := range fastCycles * Detectors {
		f := Fast{Time: start + Time(i/Detectors)*Tick, Detector: i % Detectors}
		for sample := range fastSamples(f.Detector) {
			offset, widths := fastLayout(f.Detector, sample)
			var counts [Bands]uint16
			word, left := uint32(0), 32
			for band, width := range widths {
				counts[band], left = uint16(g.random.IntN(1<<width)), left-width
				word |= uint32(counts[band]) << left
			}
			copy(data[i/Detectors*fastCycleSize+offset:], binary.BigEndian.AppendUint32(nil, word)[:4-left/8])
			f.Samples = append(f.Samples, counts)
		}
		g.Truth.Fast(&f)
	}
}

func (g *Generator) monitorRates(data []byte, start Time) {
	for i := range monitorCycles {
		m, codes := Monitor{Time: start + Time(i)*Second}, data[i*monitorCycleSize:][:0]
		m.Each(func(count *uint32) {
			code := compress(g.random.Uint32N(1<<20) >> g.random.IntN(20))
			*count, codes = expand(code), append(codes, code)
		})
		g.Truth.Monitor(&m)
	}
}
