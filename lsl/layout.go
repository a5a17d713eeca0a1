package lsl

import (
	"fmt"
	"slices"
)

// Field is a named run of bits in a housekeeping block.
type Field struct {
	Name string
	At   Position
	Bits int
	// Register is true for the image of an ASIC register, which is read as bytes.
	Register bool

	get func(*Housekeeping) uint32
	set func(*Housekeeping, uint32)
}

// Layout lists the fields of block id.
func Layout(id BlockID) []Field {
	if id > LastBlock {
		return nil
	}
	return slices.Clone(layouts[id])
}

// registerImages are the places in the Cfg packets from which the configuration registers are loaded.
var registerImages = map[string]struct {
	packet BlockID
	at     Position
}{
	"AR1": {2, Position{3, 0}}, "AR5": {2, Position{9, 0}},
	"AR3": {3, Position{3, 0}}, "AR4": {3, Position{15, 0}},
}

// layout lays fields end to end, from byte 3.
type layout struct {
	fields []Field
	used   int
}

func (l *layout) add(f Field) {
	f.At = Position{3, 0}.plus(l.used)
	l.fields = append(l.fields, f)
	l.used += f.Bits
}

func number[T ~uint8 | ~uint16 | ~uint32](l *layout, name string, bits int, in func(*Housekeeping) *T) {
	l.add(Field{
		Name: name, Bits: bits,
		get: func(h *Housekeeping) uint32 { return uint32(*in(h)) },
		set: func(h *Housekeeping, v uint32) { *in(h) = T(v) },
	})
}

// status adds the bits of a Status from the one called lowest upwards.
func (l *layout) status(name string, bits int, lowest Status, in func(*Housekeeping) *Status) {
	mask := (1<<bits - 1) * lowest
	l.add(Field{
		Name: name, Bits: bits,
		get: func(h *Housekeeping) uint32 { return uint32(*in(h) & mask / lowest) },
		set: func(h *Housekeeping, v uint32) { *in(h) = *in(h)&^mask | Status(v)*lowest },
	})
}

func (l *layout) secondNumber() {
	number(l, "NSecFromStart", 16, func(h *Housekeeping) *uint16 { return &h.Second.NSecFromStart })
}

func (l *layout) channel(d int) {
	number(l, fmt.Sprint("CntAfeeTT_", d), 16, func(h *Housekeeping) *uint32 { return &h.Second.CntAfeeTT[d] })
	number(l, fmt.Sprint("CntAfeeTTSat_", d), 16, func(h *Housekeeping) *uint32 { return &h.Second.CntAfeeTTSat[d] })
	number(l, fmt.Sprint("CntAfeeNVeto_", d), 16, func(h *Housekeeping) *uint32 { return &h.Second.CntAfeeNVeto[d] })
	number(l, fmt.Sprint("CntAfeeDTime_", d), 24, func(h *Housekeeping) *uint32 { return &h.Second.CntAfeeDTime[d] })
}

func (l *layout) register(name string, bits int) {
	l.add(Field{Name: name, Bits: bits, Register: true})
	l.used = (l.used + 7) / 8 * 8
}

func (l *layout) summary() {
	number(l, "Mode", 3, func(h *Housekeeping) *Mode { return &h.Summary.Mode })
	l.used += 2
	for _, bit := range summaryBits {
		l.status(bit.String(), 1, bit, func(h *Housekeeping) *Status { return &h.Summary.Status })
	}
}

func (l *layout) readBack(id BlockID) {
	for _, p := range parameters {
		if p.Packet == id {
			l.fields = append(l.fields, Field{Name: p.Name, At: p.At, Bits: p.Bits, set: func(h *Housekeeping, v uint32) { p.Set(&h.Config, v) }})
		}
	}
}

func (l *layout) statusAndCounts() {
	l.secondNumber()
	for i := range 4 {
		l.status(fmt.Sprint("DfeeStatus", i+1), 8, 1<<(24-8*i), func(h *Housekeeping) *Status { return &h.Second.Status })
	}
	number(l, "CntVetoGate", 24, func(h *Housekeeping) *uint32 { return &h.Second.CntVetoGate })
	number(l, "CntVetoGateDTime", 24, func(h *Housekeeping) *uint32 { return &h.Second.CntVetoGateDTime })
	number(l, "CntPsdTT", 16, func(h *Housekeeping) *uint32 { return &h.Second.CntPsdTT })
	number(l, "CntPsdDropped", 16, func(h *Housekeeping) *uint32 { return &h.Second.CntPsdDropped })
	l.channel(0)
}

func (l *layout) clockMonitor() {
	for i := range FramesPerSecond {
		number(l, fmt.Sprint("TimeClkMonTF_", i+1), 24, func(h *Housekeeping) *uint32 { return &h.Second.TimeClkMonTF[i] })
	}
	number(l, "CntVetoGateAbove", 24, func(h *Housekeeping) *uint32 { return &h.Second.CntVetoGateAbove })
	number(l, "CntVetoGateBelow", 24, func(h *Housekeeping) *uint32 { return &h.Second.CntVetoGateBelow })
}

// channelsIn gives the detectors whose counters block id carries, as a half-open range.
func channelsIn(id BlockID) (first, end int) {
	if id < StatusBlock || id >= ClockBlock {
		return 0, 0
	}
	end = 3*int(id-StatusBlock) + 1
	return max(end-3, 0), end
}

var layouts = func() (all [LastBlock + 1][]Field) {
	registers := map[BlockID][][2]int{ // Number and bits.
		0x10: {{3, 96}, {6, 23}, {8, 29}, {2, 1}},
		0x11: {{4, 100}, {7, 22}, {9, 28}},
		0x12: {{5, 73}, {1, 48}, {0, 32}},
	}
	for id := range LastBlock + 1 {
		var l layout
		switch {
		case id == SummaryBlock:
			l.summary()
		case id < StatusBlock:
			l.readBack(id)
		case id == StatusBlock:
			l.statusAndCounts()
		case id < ClockBlock:
			for d, end := channelsIn(id); d < end; d++ {
				l.channel(d)
			}
		case id == ClockBlock:
			l.clockMonitor()
		case id < 0x10:
			l.secondNumber()
			for i := range 2 {
				frame := 2*int(id-0xC) + i + 1
				l.register(fmt.Sprint("AR30_TF", frame), 102)
				l.register(fmt.Sprint("AR31_TF", frame), 10)
			}
		default:
			l.secondNumber()
			for _, r := range registers[id] {
				l.register(fmt.Sprint("AR", r[0]), r[1])
			}
		}
		all[id] = l.fields
	}
	return all
}()
