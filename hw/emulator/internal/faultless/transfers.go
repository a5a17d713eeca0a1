package faultless

import (
	"encoding/binary"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
)

// markerWords is how many times a marker is repeated.
const markerWords = 3

var transferVariants = []Variant{{
	Name:        "first-packet-idle",
	Description: "The transfer in a run's first frame reads an idle line, and is no HSL error",
	Source:      "HSL overview",
	apply: func(u *unit) {
		u.OnTransferBegun(func(s *dfee.Software) {
			if s.RunFrame() == 0 {
				*s.ASIC().Requested() = false
			}
		})
		u.OnTransferJudged(func(s *dfee.Software) {
			if s.RunFrame() == 0 && s.WordsClocked() > 0 {
				*s.TransferFailed() = false
			}
		})
	},
}, {
	Name:        "se-cut-on-whole-event",
	Description: "A partial SE block ends on a whole event, and an odd word of room is left as fill",
	Source:      "SE EOB Partial flag",
	apply:       func(u *unit) { u.cutsBlocks().wholeSingles = true },
}, {
	Name:        "cut-leaves-room-for-empty-blocks",
	Description: "An SE or ME block that does not fit is cut short enough for the later event blocks to follow, empty",
	Source:      "SE EOB Partial flag",
	apply:       func(u *unit) { u.cutsBlocks().leavesRoom = true },
}, {
	Name:        "fill-repeats-last-word",
	Description: "The fill before the EOT repeats the packet's last EOB word",
	Source:      "Block chaining policy",
	apply: func(u *unit) {
		var order binary.ByteOrder = binary.BigEndian
		if u.Profile.HSL.ByteOrder == "little" {
			order = binary.LittleEndian
		}
		u.OnPacketOut(func(a *dfee.ASIC) {
			packet := a.Packet()
			eot := len(packet) - 2*markerWords
			for i := 2 * int(order.Uint16(packet[eot:])); i < eot; i++ {
				packet[i] = packet[i-2]
			}
		})
	},
}, {
	Name: "transfer-before-swap-empty",
	Description: "A transfer starts 1 ms after the edge. If that is before the buffer swap, " +
		"its event blocks are empty, it is an HSL error and that frame's events are lost",
	Source:   "Time frame pipeline",
	Excludes: []string{"transfer-starts-early"},
	apply: func(u *unit) {
		t := u.timesTransfers()
		t.beforeSwap = func(a *dfee.ASIC) { t.send(a, dfee.EventBuffer{}) }
	},
}, {
	Name: "transfer-starts-early",
	Description: "A transfer starts 30 µs after the edge. If that is before the buffer swap, " +
		"it reads an idle line, it is an HSL error and that frame's events are lost",
	Source:   "Time frame pipeline",
	Excludes: []string{"transfer-before-swap-empty", "acquisition-150-clocks-per-object"},
	apply: func(u *unit) {
		const thirtyMicroseconds lsl.Clocks = 600
		t := u.timesTransfers()
		t.start, t.beforeSwap = thirtyMicroseconds, func(a *dfee.ASIC) { a.SetPacket(nil) }
	},
}, {
	Name:        "run-drains-after-stop",
	Description: "After a stop to CONF, the next frame's transfer still reads the events of the run's last frame",
	Source:      "Time frame pipeline",
	apply: func(u *unit) {
		var last *dfee.Run
		u.OnTransferBegun(func(s *dfee.Software) { last = s.Run() })
		u.OnSelfTestBegun(func(*dfee.Software) { last = nil })
		u.OnModeChanged(func(s *dfee.Software) {
			if s.Mode() != lsl.Conf {
				last = nil
			}
		})
		u.OutsideRun(func(in *dfee.FrameInput, words int) []byte {
			if last == nil {
				return nil
			}
			packet, ended := in.Drain(last, words)
			if ended {
				last = nil
			}
			return packet
		})
	},
}}
