package hessi

import (
	"encoding/binary"
	"testing"

	. "github.com/onsi/gomega"
)

// These words are laid out from the document, with none of the generator's code.

func photon(source, energy, tag, live uint32) uint32 { return source<<27 | energy<<14 | tag<<4 | live }

func eventsOf(collected Time, live *liveTimes, words ...uint32) (events []Event, invalid int) {
	var data []byte
	for i := range eventsPerPacket {
		data = binary.BigEndian.AppendUint32(data, append(words, photon(8, 0, 0, 0))[min(i, len(words))])
	}
	events, invalid = appendEvents(nil, data, collected, live)
	return events[:len(words)-invalid], invalid
}

func TestEventWords(t *testing.T) {
	const base = 7*Second + 3*Tick
	events, invalid := eventsOf(base+0x30, new(liveTimes), 0x4000_4050, 0x4FFF_C060, 0xD048_C070, 0xDC40_0080, 0xE080_0090, 0xE800_0000, 0xDC80_0000, 0xF800_0001, 0xF800_2001)
	NewWithT(t).Expect(invalid).To(Equal(3))
	NewWithT(t).Expect(events).To(Equal([]Event{
		{base + 5, Photon, 8, false, 1, NoLiveTime},
		{base + 6, Photon, 9, false, 0x1FFF, NoLiveTime},
		{base + 7, Photon, 17, true, 0x123, NoLiveTime},
		{base + 8, Reset, 17, false, 0, NoLiveTime},
		{base + 9, Oversize, 2, false, 0, NoLiveTime},
		{8*Second + Tick, Stamp, 0, false, 0, NoLiveTime},
	}))
}

func TestFullTimes(t *testing.T) {
	const wrap = 1 << 17 * Second
	at := func(segment, tag uint32) uint32 { return photon(segment, 0, tag, 0) }
	for name, c := range map[string]struct {
		collected Time
		words     []uint32
		times     []Time
	}{
		"roll-overs":                {Tick, []uint32{at(0, 1000), at(0, 1000), at(1, 5), at(2, 3)}, []Time{2024, 2024, 2053, 3075}},
		"a race":                    {0, []uint32{at(0, 501), at(1, 500), at(2, 501)}, []Time{501, 500, 501}},
		"a race across a roll-over": {0, []uint32{at(0, 1020), at(1, 0), at(2, 1023), at(3, 1)}, []Time{1020, 1024, 1023, 1025}},
		"no race on one segment":    {0, []uint32{at(4, 501), at(4, 500)}, []Time{501, 1524}},
		"a stamp":                   {0, []uint32{at(0, 900), 0xF8000009, at(0, 2)}, []Time{900, 9 * Tick, 9*Tick + 2}},
		"a stamp across its wrap":   {3*wrap - Tick, []uint32{0xF8000002, at(0, 7)}, []Time{3*wrap + 2*Tick, 3*wrap + 2*Tick + 7}},
	} {
		events, _ := eventsOf(c.collected, new(liveTimes), c.words...)
		var times []Time
		for _, e := range events {
			times = append(times, e.Time)
		}
		NewWithT(t).Expect(times).To(Equal(c.times), name)
	}
}

func TestLiveTimeComesInThreePiecesAcrossPackets(t *testing.T) {
	g, live := NewWithT(t), new(liveTimes)
	piece := func(source, field uint32) uint32 { return photon(source, 0, 0, field) }
	first, _ := eventsOf(0, live, piece(1, 0b0111), piece(9, 0b1101), piece(1, 0b1000), piece(18, 0b0011))
	second, _ := eventsOf(0, live, piece(1, 0), piece(9, 0b0110), piece(1, 0), piece(1, 0), piece(9, 0))
	g.Expect(first).To(HaveEach(HaveField("Live", int16(NoLiveTime))))
	for i, due := range []int16{NoLiveTime, 0b101_011_110, 0, NoLiveTime, NoLiveTime} {
		g.Expect(second[i].Live).To(Equal(due))
	}
}

func TestFastRateLayout(t *testing.T) {
	g, cycle := NewWithT(t), make([]byte, fastCycleSize)
	copy(cycle[20:], []byte{0b10001_001, 0b0_0011_100})  // Detector 1, sample 3.
	copy(cycle[130:], []byte{0xFF, 0xFF})                // Detector 2, sample 15.
	copy(cycle[100:], []byte{0x80, 0x81, 0x01, 0x84})    // Detector 4, sample 2.
	copy(cycle[152:], []byte{0xFF, 0xFF, 0xFF, 0xFF, 1}) // Detector 8, and a spare byte.
	due := map[[2]int][Bands]uint16{{1, 3}: {17, 2, 3, 4}, {2, 15}: {31, 15, 15, 7}, {4, 2}: {257, 2, 3, 4}, {8, 0}: {511, 255, 255, 127}}
	for detector, samples := range []int{16, 16, 16, 4, 4, 4, 1, 1, 1} {
		f := Fast{Detector: detector}
		f.read(cycle)
		g.Expect(f.Samples).To(HaveLen(samples))
		for i, sample := range f.Samples {
			g.Expect(sample).To(Equal(due[[2]int{detector, i}]), "detector %d, sample %d", detector, i)
		}
	}
}

func TestMonitorLayout(t *testing.T) {
	var m Monitor
	var next uint32
	m.Each(func(count *uint32) { *count, next = next, next+1 })
	NewWithT(t).Expect([]uint32{m.Particles[0][1], m.Particles[7][0], m.Segments[0][0][4], m.Segments[0][1][0], m.Segments[8][1][4]}).To(Equal([]uint32{1, 14, 20, 21, 105}))
}

func TestTheLogCodeFollowsItsTable(t *testing.T) {
	g := NewWithT(t)
	for count := range uint32(600_000) {
		code, least := min(count, 0xFF), min(count, 0x7C000)
		for row, low, step := uint32(0x20), uint32(0x20), uint32(2); row <= 0xF0; row, low, step = row+0x10, 2*low, 2*step {
			if count >= low && count < 2*low {
				code, least = row+(count-low)/step, count/step*step
			}
		}
		if uint32(compress(count)) != code || expand(byte(code)) != least {
			g.Expect([]uint32{uint32(compress(count)), expand(byte(code))}).To(Equal([]uint32{code, least}), "count %d", count)
		}
	}
}

func TestFrameHeader(t *testing.T) {
	g := NewWithT(t)
	frame, packet := NewGenerator(1).Next() // The first is of the state of health.
	g.Expect(frame[:7]).To(Equal([]byte{0x0A, 0x71, 0, 0, 0x98, 0, 6}))
	g.Expect(packet[:6]).To(Equal([]byte{0x08, 0, 0xC0, 0, 0x04, 0x43}))
	g.Expect(readTime([]byte{0, 0, 1, 2, 0x80, 1})).To(Equal(258*Second + Second/2 + 16))
	flags, report := ControlWord(0x0100_2809).Fields()
	g.Expect(flags).To(Equal([...]bool{false, false, true, false, true}))
	g.Expect(report).To(BeEquivalentTo(9))
}
