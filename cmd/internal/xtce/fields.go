package xtce

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"example.com/egse/lsl"
)

// readings describes the fields that are neither settings nor status bits, by the name before any _N.
var readings = map[string]struct{ unit, meaning string }{
	"Mode":             {"", "The software's mode"},
	"NSecFromStart":    {"s", "The number of the second, from the start of the run"},
	"DfeeStatus1":      {"", "Status byte 1, whose bits are also given by name"},
	"DfeeStatus2":      {"", "Status byte 2, whose bits are also given by name"},
	"DfeeStatus3":      {"", "Status byte 3, whose bits are also given by name"},
	"DfeeStatus4":      {"", "Status byte 4, whose bits are also given by name"},
	"CntVetoGate":      {"counts", "Veto gates in the second"},
	"CntVetoGateAbove": {"counts", "ACS pulses above the saturation threshold in the second"},
	"CntVetoGateBelow": {"counts", "ACS pulses below the saturation threshold in the second"},
	"CntVetoGateDTime": {"100 ns", "Dead time of the veto gate in the second"},
	"CntPsdTT":         {"counts", "PSD time tags in the second"},
	"CntPsdDropped":    {"counts", "PEs demoted to SEs in the second, as the PSD had not processed them"},
	"CntAfeeTT":        {"counts", "The channel's nominal time tags in the second"},
	"CntAfeeTTSat":     {"counts", "The channel's saturating time tags in the second"},
	"CntAfeeNVeto":     {"counts", "The channel's non-vetoed time tags in the second"},
	"CntAfeeDTime":     {"100 ns", "The channel's dead time in the second"},
	"TimeClkMonTF":     {"50 ns", "The frame's length by the unit's oscillator"},
}

// itemsIn lists what block id carries between its header and its checksum.
func itemsIn(id lsl.BlockID) (items []item) {
	if slices.Contains(lsl.ConfigBlocks(), id) {
		return inPacketOrder(settingsIn(id))
	}
	for _, f := range lsl.Layout(id) {
		items = append(items, field(f))
		if f.Name == "DfeeStatus4" {
			items = append(items, statusBits(offsetOf(f.At)+f.Bits)...)
		}
	}
	return items
}

func inPacketOrder(items []item) []item {
	slices.SortFunc(items, func(a, b item) int { return a.offset - b.offset })
	return items
}

func field(f lsl.Field) item {
	offset := offsetOf(f.At)
	if f.Register { // Whole bytes, since ground systems seldom take a binary value of any other size.
		meaning := fmt.Sprintf("The image of an ASIC register, in the first %d bits", f.Bits)
		return item{name: f.Name, meaning: meaning, offset: offset, bits: (f.Bits + 7) / 8 * 8, binary: true}
	}
	for _, c := range lsl.Conditions() {
		if c.Name == f.Name {
			return condition(c, offset)
		}
	}
	family, _, _ := strings.Cut(f.Name, "_")
	it := number(f.Name, readings[family].meaning, offset, f.Bits)
	it.unit = readings[family].unit
	if f.Name == "Mode" {
		for mode := range lsl.Diag + 1 {
			it.choices = append(it.choices, mode.String())
		}
	}
	return it
}

// statusBits names the 32 bits of HK $04's status, which end at the given offset.
func statusBits(end int) (items []item) {
	for _, c := range lsl.Conditions() {
		if place := bits.Len64(uint64(c.Mask)); place <= 32 {
			items = append(items, condition(c, end-place))
		}
	}
	return inPacketOrder(items)
}

func condition(c lsl.Condition, offset int) item {
	width := bits.OnesCount64(uint64(c.Mask))
	if width == 1 {
		return number(c.Name, fmt.Sprintf("Status %v: %s", c.Severity, c.Meaning), offset, width)
	}
	// The packet holds the state itself, and the warning is what egse makes of it.
	return number(strings.TrimPrefix(c.Name, "Warn"), "A state field; it is a warning when "+c.Meaning, offset, width)
}
