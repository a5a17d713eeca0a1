package lsl

import (
	"fmt"
	"slices"
)

// Config is every parameter of Cfg $01 to $03. Start from [DefaultConfig]; [Parameters] describes the fields.
type Config struct {
	InhibAutotstCODE, InhibAutotstASIC, InhibAutotstRAM bool
	NHslErrThrshold, NHslErrActThrshold, DiagFreq       uint8
	EnHslErrAct                                         bool

	RstFrontTFrame, RstFrontVeto, RstFrontPsd, RstCountVPsd             bool
	RstFrontAfee, RstCountAfee, AssoEnableAfee                          [Detectors]bool
	RstAssoSm, RstPobjSm, RstRcveSm, RstRcveSerial, RstAcqSm, RstDialSm bool
	EnCntDtAfee, EnCntDtAfeeSat, EnCntDtVetoGate                        bool
	LowResMode, AssoEnablePsd                                           bool
	ToutScaleDropNrj, AssoMultWinSize, ToutValMissNrj                   uint8
	AcMode                                                              AcMode
	EvtKeepSE, EvtKeepME, EvtKeepPE, EvtKeepPP                          bool
	EvtSetTimeFmtPE, EvtForceNVeto, EvtForceProcPE                      bool
	SpeStorageMode                                                      SpeStorageMode
	HslXferLength                                                       uint16

	DelayAfeeTT, DelayAfeeSat                [Detectors]uint8
	DelayVetoFrst, DelayVetoScnd, DelayPsd   uint8
	XtndThresh, XtndGateAbove, XtndGateBelow uint8
	RouteMode                                RouteMode
}

// AcMode is how the association sees the veto gate.
type AcMode uint8

// The values of AcMode.
const (
	AcOff AcMode = iota
	AcOn
	AcInverted
	AcForced
)

// SpeStorageMode is which energies go to the spectra.
type SpeStorageMode uint8

// The values of SpeStorageMode.
const (
	SpeNone SpeStorageMode = iota
	SpeVetoedOnly
	SpeSENonVetoedOnly
	SpeAll
)

// RouteMode is which signals reach the association.
type RouteMode uint8

// The values of RouteMode.
const (
	NoRouting RouteMode = iota
	RouteSat
	RouteAcLeft
	RouteAcBoth
)

// MaxTransfer is the most 16-bit words that the 5 MHz HSL moves in one frame.
const MaxTransfer = 39_062

// DefaultConfig is a plausible nominal setting. The flight setting is not published.
func DefaultConfig() (c Config) {
	for _, p := range parameters {
		p.Set(&c, p.Default)
	}
	return c
}

// Validate names the first parameter that is out of its range.
func (c Config) Validate() error {
	for _, p := range parameters {
		if err := p.check(int64(p.Get(&c))); err != nil {
			return err
		}
	}
	return nil
}

// Operable is [Config.Validate], and also refuses a packet that the link cannot carry.
func (c Config) Operable() error {
	if c.HslXferLength > MaxTransfer {
		return fmt.Errorf("HslXferLength (E7783) is %d, but the 5 MHz link moves only %d words in a 125 ms frame", c.HslXferLength, MaxTransfer)
	}
	return c.Validate()
}

// Tmiss is how long a lone tag waits for its energy or id.
func (c Config) Tmiss() Clocks { return 26 + 128*(Clocks(c.ToutValMissNrj)+1) }

// Tdrop is the least time for which a word waits for its tag. It is false when words wait for ever.
func (c Config) Tdrop() (Clocks, bool) {
	powers := [...]uint{7, 9, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 24}
	if int(c.ToutScaleDropNrj) >= len(powers) {
		return 0, false
	}
	return 1 << powers[c.ToutScaleDropNrj], true
}

// SilencesHSL tells whether a unit in the path to the HSL is held in reset.
func (c Config) SilencesHSL() bool {
	return c.RstFrontTFrame || c.RstAssoSm || c.RstPobjSm || c.RstRcveSm || c.RstAcqSm || c.RstDialSm
}

// hiddenOnes are the hard-coded ones of each Cfg packet.
var hiddenOnes = map[BlockID][]Position{
	2: {{15, 1}, {15, 2}, {17, 6}, {17, 7}},
	3: {{26, 7}, {27, 0}, {27, 1}},
}

// pack lays out Cfg or HK packet id, all but its first and last bytes.
func (c Config) pack(id BlockID) []byte {
	packet := make([]byte, id.Length())
	packet[1] = byte(id)
	for _, p := range parameters {
		if p.Packet == id {
			p.At.write(packet, p.Bits, p.Get(&c))
		}
	}
	for _, at := range hiddenOnes[id] {
		at.write(packet, 1, 1)
	}
	return packet
}

// Unpack sets the parameters that a whole Cfg packet or its read-back carries, and leaves the others.
func (c *Config) Unpack(packet []byte) error {
	if len(packet) < 2 || !slices.Contains(ConfigBlocks(), BlockID(packet[1])) || len(packet) != BlockID(packet[1]).Length() {
		return fmt.Errorf("% X is no configuration packet", packet)
	}
	for _, p := range parameters {
		if p.Packet == BlockID(packet[1]) {
			p.Set(c, p.At.read(packet, p.Bits))
		}
	}
	return nil
}
