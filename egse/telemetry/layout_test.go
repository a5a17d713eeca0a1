package telemetry_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

var plainSync = []uint16{0x7670, 0xD48B, 0x7670, 0xD48B}

func wire(words ...[]uint16) []byte {
	data, _ := binary.Append(nil, binary.BigEndian, slices.Concat(words...))
	return data
}

func join(packets []telemetry.Packet) (file []byte) {
	for _, p := range packets {
		file = append(file, p[:]...)
	}
	return file
}

// carry wraps a flow that was laid out by hand, and pads it.
func carry(apid telemetry.APID, flow []byte) []byte {
	flow = append(slices.Clone(flow), bytes.Repeat([]byte{0xFF}, 8+telemetry.DataSize-1)...)
	e := telemetry.NewEncoder(false)
	var packets []telemetry.Packet
	for ; len(flow) >= telemetry.DataSize; flow = flow[telemetry.DataSize:] {
		packets = e.Other(packets, apid, 0, flow)
	}
	return join(packets)
}

// The curve starts with the words and values of the manual's worked example.
var (
	handWords = slices.Concat([]uint16{0x0001, 0x0220, 0x0000, 62,
		0xC123, 0x0072, 0x0002,
		0x4001, 0x0004, 0x8025, 0x00F3, 0x0142, 0x4005,
		0x8010, 0x4002, 0xFFE0, 0x8003,
		0x0025, 0x4777, 0xC225, 0x3098, 0x48A4, 0xC2D1, 0x8C86, 0x421C, 0x8694, 0x48A4, 0x4EC7}, make([]uint16, 37), []uint16{48})
	handCycle = telemetry.Cycle{OBT: 0x0102*telemetry.Second + telemetry.Frame,
		Singles:   []hsl.Single{{Time: 3, Detector: 18, Energy: hsl.Energy(0x123, true)}},
		Multiples: []hsl.Multiple{{Time: 10, Elements: []hsl.Element{{Detector: 4, Word: 0x4001}, {Detector: hsl.PSD, DT: 7, Word: 0x8025}}}},
		PSDEvents: []hsl.PSDEvent{{Time: 2047, Energy: 0x4002, ID: 0x8010}},
		Flags:     [3]telemetry.Flags{hsl.ME: {Parity: true}, hsl.PE: {Partial: true}},
		Curves: []telemetry.Curve{{Correlated: true, Time: 1, Detector: 5, Energy: 0x4777, Science: 0xC225,
			Samples: [80]uint16{152, 24, 41, 41, 45, 54, 50, 57, 66, 330, 289, 276, 116, 118, 1}}}}
)

func TestACycleLaidOutByHand(t *testing.T) {
	g := NewWithT(t)
	file := carry(1088, wire(plainSync, handWords))
	g.Expect(decode(file, 1).cycles).To(Equal([]telemetry.Cycle{handCycle}))
	e := telemetry.NewEncoder(true)
	sent := join(e.Flush(e.Cycle(nil, &handCycle)))
	g.Expect(hex.EncodeToString(sent[:10])).To(Equal("8cc0c00001b100080102"))
	g.Expect(sent[10:438]).To(Equal(file[10:438]))
	g.Expect(decode(sent, 440).cycles).To(Equal([]telemetry.Cycle{handCycle}))
	g.Expect(handCycle.Size()).To(Equal(2 * len(handWords)))
}

func TestModesLeaveSubBlocksOut(t *testing.T) {
	for mode, want := range map[telemetry.Mode][]uint16{
		telemetry.Emergency:   slices.Concat([]uint16{9, 0x4000}, handWords[7:13], []uint16{0x4000, 0}),
		telemetry.Calibration: slices.Concat([]uint16{52, 0x4000, 0x4000, 0x4000}, handWords[17:]),
		telemetry.Diagnostic:  handWords[3:],
	} {
		c, e := handCycle, telemetry.NewEncoder(false)
		c.Mode = mode
		NewWithT(t).Expect(join(e.Flush(e.Cycle(nil, &c)))[:6]).To(Equal([]byte{0x8C, 0x40 + byte(mode), 0xC0, 0, 1, 0xB1}))
		NewWithT(t).Expect(join(e.Flush(e.Cycle(nil, &c)))[16:][:2*len(want)]).To(Equal(wire(want)))
		NewWithT(t).Expect(c.Size()).To(Equal(6 + 2*len(want)))
	}
}

func TestReducedMultiplesAreNotRead(t *testing.T) {
	got := decode(carry(1088, wire([]uint16{0x7670, 0xD48C, 0x7670, 0xD48C}, handWords, plainSync, handWords)), 440)
	NewWithT(t).Expect([]int{got.cycles[0].ReducedWords, got.ReducedBlocks, got.Multiples, got.Singles, got.Errors}).To(Equal([]int{5, 1, 1, 2, 0}))
}

func TestAWrongLengthCostsOneCycle(t *testing.T) {
	wrong := slices.Clone(handWords)
	wrong[3] += 3
	got := decode(carry(1088, wire(plainSync, wrong, handWords)), 440)
	NewWithT(t).Expect(got.errors).To(ConsistOf(ContainSubstring("do not add up")))
	NewWithT(t).Expect(got.cycles).To(Equal([]telemetry.Cycle{handCycle}))
}

func TestHousekeepingLayout(t *testing.T) {
	g, e := NewWithT(t), telemetry.NewEncoder(false)
	var packets []telemetry.Packet
	var want []string
	for second := range 11 {
		var replies []lsl.Block
		for _, id := range lsl.ScienceBlocks()[second%2:] {
			replies = append(replies, lsl.DefaultProfile().EncodeBlock(id, &lsl.Housekeeping{Second: lsl.Second{NSecFromStart: uint16(second)}}))
			want = append(want, hex.EncodeToString(replies[len(replies)-1]))
		}
		packets = e.Second(packets, telemetry.OBT(second)*telemetry.Second, replies)
	}
	g.Expect(packets).To(HaveLen(6))
	g.Expect(hex.EncodeToString(packets[1][:18])).To(Equal("8c21c00001b121080003" + "000002000000" + "8004"))
	g.Expect(hex.EncodeToString(packets[4][50:58])).To(Equal("000001000000" + "800b"))
	got := decode(join(e.Flush(packets)), 440)
	g.Expect(got.replies, got.errors).To(ConsistOf(want))
	g.Expect(decode(join(e.Other(nil, 1120, 0, packets[0][10:])), 440).Replies).To(Equal(7 + 6))
}

func TestSpectraSurviveALoss(t *testing.T) {
	g, s := NewWithT(t), &telemetry.Spectra{Pointing: 0x10002, Start: 3, End: 4 << 32}
	for _, outside := range []hsl.Word{hsl.TimedOut, hsl.Energy(16000, false), hsl.Energy(3281, true), hsl.Energy(15122, true)} {
		g.Expect(s.Add(18, outside, false)).To(BeFalse())
	}
	for range 70000 {
		s.Add(18, hsl.Energy(3282, true), false)
	}
	s.Add(18, hsl.Energy(15121, true), false)
	s.Add(18, hsl.Energy(15999, true), true)
	g.Expect(s.Count(18, hsl.Energy(15999, false))).To(BeEquivalentTo(1))
	want := telemetry.Spectrum{Detector: 18, Pointing: s.Pointing, Start: s.Start, End: s.End}
	want.Low[15999], want.High[3282], want.High[15121] = 1, 65535, 1

	file := join(telemetry.NewEncoder(false).Spectra(nil, 0, s))
	whole, late := decode(file, 440), decode(file[440:], 440)
	g.Expect([]int{whole.Spectra, whole.Errors, int(whole.SkippedBytes), late.Errors}).To(Equal([]int{19, 0, 0, 0}))
	g.Expect(*whole.spectra[18] == want && *late.spectra[late.Spectra-1] == want).To(BeTrue())
	g.Expect(late.spectra[0].Count(hsl.Energy(3282, true))).To(BeZero())
}
