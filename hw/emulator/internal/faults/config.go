package faults

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

var (
	algorithmFlags = []string{
		"EnCntDtAfee", "EnCntDtAfeeSat", "EnCntDtVetoGate", "LowResMode", "AssoEnablePsd",
		"EvtKeepME", "EvtKeepPE", "EvtKeepPP", "EvtSetTimeFmtPE", "EvtForceNVeto", "EvtForceProcPE",
	}
	resetFlags = []string{
		"RstFrontTFrame", "RstFrontVeto", "RstFrontPsd", "RstCountVPsd",
		"RstAssoSm", "RstPobjSm", "RstRcveSm", "RstRcveSerial", "RstAcqSm", "RstDialSm",
	}
	channelFlags = []string{"RstFrontAfee", "RstCountAfee", "AssoEnableAfee"}
	modeSettings = []string{"AcMode", "SpeStorageMode", "RouteMode"}
)

var configFaults = []Fault{
	perStuckBit("cfg-bit-stuck", "a bit of the software's copy of the configuration is stuck",
		"Cfg $01 to $03", bitsOf(anyParameter),
		func(b *dfee.Build, _ lsl.BlockID, stick func(*lsl.Config)) {
			b.After(lsl.Configure, func(t *dfee.Transaction) { stick(t.Config()) })
		}),
	perStuckBit("read-back-bit-stuck", "a bit is stuck in the read-back only", "Cfg $01 to $03", bitsOf(anyParameter),
		func(b *dfee.Build, packet lsl.BlockID, stick func(*lsl.Config)) {
			b.OnBlock(packet, func(t *dfee.Transaction) { t.AlterBlock(func(h *lsl.Housekeeping) { stick(&h.Config) }) })
		}),
	perStuckBit("register-bit-stuck", "a bit of an ASIC configuration register is stuck, which AlrtCoherCfg shows",
		"Cfg $02 and $03",
		bitsOf(inASIC),
		func(b *dfee.Build, _ lsl.BlockID, stick func(*lsl.Config)) { b.OnRegistersLoaded(stick) }),
	perStuckBit("setting-bit-stuck", "a bit of a numeric setting reads back, but is stuck where the ASIC uses it",
		"the numbers in Cfg $02 and $03", bitsOf(func(p lsl.Parameter) bool { return inASIC(p) && p.Bits > 2 }),
		func(b *dfee.Build, _ lsl.BlockID, stick func(*lsl.Config)) { b.OnRegistersDecoded(stick) }),
	oneOf("cfg-written-once", "a repeated Cfg packet is acknowledged, but ignored until STDBY",
		"packet", lsl.ConfigBlocks(),
		func(b *dfee.Build, id lsl.BlockID) {
			b.OnCommandJudged(func(t *dfee.Transaction) {
				if t.Accepted(lsl.Configure) && t.Command().Block == id && t.Received()[id] {
					t.Ignore()
				}
			})
		}),
	plain("register-upset", "a bit of DelayAfeeTT flips in the ASIC, about once in 30 s of running", func(b *dfee.Build) {
		dice := b.Dice("register")
		b.WhileRunning(func(in *dfee.FrameInput) {
			if dice.IntN(30*lsl.FramesPerSecond) == 0 {
				d, registers := lsl.Detector(dice.IntN(lsl.Detectors)), in.Registers()
				registers.DelayAfeeTT[d] ^= 1 << dice.IntN(delayBits)
				*in.ASIC().Delay(stimulus.Afee(d)) = dfee.TagLatency + lsl.Clocks(registers.DelayAfeeTT[d])
			}
		})
	}),
	plain("power-on-cfg-dirty", "Cfg $03 is not cleared at power-on",
		func(b *dfee.Build) { b.PowerOnConfig().XtndGateBelow = 0x55 }),
	plain("keep-se-ignored", "EvtKeepSE reads back but has no effect", func(b *dfee.Build) { actAs(b, "EvtKeepSE", 1) }),
	oneOf("flag-acts-set", "a flag reads back, but always acts as set", "flag", algorithmFlags,
		func(b *dfee.Build, flag string) { actAs(b, flag, 1) }),
	oneOf("flag-acts-clear", "a flag reads back, but always acts as clear",
		"flag", append([]string{"EvtKeepSE"}, algorithmFlags...),
		func(b *dfee.Build, flag string) { actAs(b, flag, 0) }),
	oneOf("reset-flag-ignored", "an Rst flag reads back, but its sub-unit runs", "flag", resetFlags,
		func(b *dfee.Build, flag string) { actAs(b, flag, 0) }),
	perChannelAnd("channel-flag-ignored", "a channel's flag reads back, but always acts as in nominal operation",
		listed("flag", channelFlags), len(channelFlags), func(b *dfee.Build, d lsl.Detector, flag int) {
			name := fmt.Sprint(channelFlags[flag], "_", d)
			actAs(b, name, parameterNamed(name).Default)
		}),
	perPair("enables-crossed", "two channels obey each other's AssoEnableAfee",
		func(b *dfee.Build, low, high lsl.Detector) {
			b.OnRegistersDecoded(func(c *lsl.Config) {
				c.AssoEnableAfee[low], c.AssoEnableAfee[high] = c.AssoEnableAfee[high], c.AssoEnableAfee[low]
			})
		}),
	per("mode-misdecoded", "one value of a two-bit setting acts as if its low bit were inverted",
		"value + 4 × "+listed("setting", modeSettings), 4*len(modeSettings), func(b *dfee.Build, n int) {
			p, value := parameterNamed(modeSettings[n/4]), uint32(n%4)
			b.OnRegistersDecoded(func(c *lsl.Config) {
				if p.Get(c) == value {
					p.Set(c, value^1)
				}
			})
		}),
}

func parameterNamed(name string) lsl.Parameter {
	all := lsl.Parameters()
	return all[slices.IndexFunc(all, func(p lsl.Parameter) bool { return p.Name == name })]
}

// actAs fixes what the ASIC's logic sees of a parameter, and leaves every read-back right.
func actAs(b *dfee.Build, name string, value uint32) {
	p := parameterNamed(name)
	b.OnRegistersDecoded(func(c *lsl.Config) { p.Set(c, value) })
}

type parameterBit struct {
	*lsl.Parameter
	bit int
}

func anyParameter(lsl.Parameter) bool { return true }
func inASIC(p lsl.Parameter) bool     { return p.Packet > 1 }

func bitsOf(wanted func(lsl.Parameter) bool) (all []parameterBit) {
	for _, p := range lsl.Parameters() {
		if wanted(p) {
			for bit := range p.Bits {
				all = append(all, parameterBit{&p, bit})
			}
		}
	}
	return all
}

func perStuckBit(
	name, description, where string, places []parameterBit, apply func(*dfee.Build, lsl.BlockID, func(*lsl.Config)),
) Fault {
	f := per(name, description, "level + 2 × bit, counted through "+where+" in the parameter table's order", 2*len(places),
		func(b *dfee.Build, n int) {
			p := places[n/2]
			apply(b, p.Packet, func(c *lsl.Config) { p.Set(c, stuck(p.Get(c), p.bit, n%2)) })
		})
	f.Channel = func(n int) (lsl.Detector, bool) {
		_, suffix, _ := strings.Cut(places[n/2].Name, "_")
		d, err := strconv.Atoi(suffix)
		return lsl.Detector(d), err == nil
	}
	return f
}
