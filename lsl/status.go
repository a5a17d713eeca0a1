package lsl

import (
	"fmt"
	"strings"
)

// Status is a set of status bits. Its low 32 bits are DfeeStatus1 to 4 of HK $04;
// those above stand in HK $00 alone.
type Status uint64

// The status bits, from the least significant.
const (
	WarnDialPrty Status = 1 << iota
	Warn8HzAbsnt
	Note8HzProgr
	NoteDialPrtl
	NotePobjOvf
	NoteItemOvf
	NoteDrop
	NoteTimeOut
	WarnPobjPrtclWr
	WarnCoherPeAddr
	_ // StsSerHsl and SpvWound are three bits each.
	_
	_
	_
	_
	_
	AlrtHslErrAct
	AlrtTimeBase
	AlrtSmNRun
	AlrtPobjPrtcl
	AlrtCoherCfg
	AlrtCoherTst
	WarnHslClkOp
	WarnRunProgr
	WarnHslErrTF1 // TF2 to TF8 follow.
)

// The status bits of HK $00 alone.
const (
	ExecTcNinit Status = 1 << (32 + iota)
	AutoTstAsicNok
	AutoTstNok
	AlrtHslErr
)

// Groups of bits, and the normal value of HK $04's status.
const (
	WarnHslErr    = 0xFF * WarnHslErrTF1
	WarnStsSerHsl = Status(7 << 10)
	WarnSpvWound  = Status(7 << 13)
	NormalStatus  = Status(2 << 10)
)

// HslErrors has bit i set when frame i of the second, counted from 0, is flagged.
func (s Status) HslErrors() uint8 { return uint8(s / WarnHslErrTF1) }

// Severity is how much a finding matters.
type Severity uint8

// The manual's three severities.
const (
	Note Severity = iota
	Warning
	Alert
)

func (s Severity) String() string { return [...]string{"note", "warning", "alert"}[min(s, Alert)] }

// MarshalText gives the severity's name.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Condition is a status bit, or one of the two state fields.
type Condition struct {
	Mask     Status   `json:"-"`
	Name     string   `json:"name"`
	Severity Severity `json:"severity"`
	// Internal is true when the cause lies in the unit, not in its inputs.
	Internal bool   `json:"-"`
	Meaning  string `json:"-"`
}

// Conditions lists all that the status can show, the gravest first.
func Conditions() []Condition { return append([]Condition(nil), conditions...) }

var conditions = func() []Condition {
	all := []Condition{
		{AutoTstNok, "AutoTstNok", Alert, true, "a section of the self-test failed"},
		{AutoTstAsicNok, "AutoTstAsicNok", Alert, true, "the ASIC failed its self-test"},
		{AlrtHslErr, "AlrtHslErr", Alert, true, "a second's HSL errors reached the threshold"},
		{AlrtHslErrAct, "AlrtHslErrAct", Alert, true, "the software reset the ASIC"},
		{AlrtTimeBase, "AlrtTimeBase", Alert, true, "the ASIC's time base is wrongly set"},
		{AlrtSmNRun, "AlrtSmNRun", Alert, true, "a state machine is not running"},
		{AlrtPobjPrtcl, "AlrtPobjPrtcl", Alert, true, "the object queue had a protocol error"},
		{AlrtCoherCfg, "AlrtCoherCfg", Alert, true, "the ASIC's registers differ from the configuration"},
		{AlrtCoherTst, "AlrtCoherTst", Alert, true, "the ASIC's test registers are upset"},
		{Warn8HzAbsnt, "Warn8HzAbsnt", Alert, false, "no 8 Hz edge has come since the last change of mode"},
		{WarnRunProgr, "WarnRunProgr", Warning, true, "the ASIC did not start its run"},
		{WarnDialPrty, "WarnDialPrty", Warning, true, "an event table was altered in memory"},
		{WarnPobjPrtclWr, "WarnPobjPrtclWr", Warning, true, "the object queue's error was on writing"},
		{WarnSpvWound, "WarnSpvWound", Warning, true, "SpvWound is not 0"},
		{WarnStsSerHsl, "WarnStsSerHsl", Warning, true, "StsSerHsl is not 2"},
		{WarnHslClkOp, "WarnHslClkOp", Warning, false, "the HSL clock is not running"},
		{WarnCoherPeAddr, "WarnCoherPeAddr", Warning, false, "a PSD id named another detector than its PE"},
	}
	for i := range FramesPerSecond {
		all = append(all, Condition{WarnHslErrTF1 << i, fmt.Sprintf("WarnHslErrTF%d", i+1), Warning, false, "that frame's HSL transfer failed"})
	}
	return append(all, []Condition{
		{Note8HzProgr, "Note8HzProgr", Note, false, "the ASIC and the software were out of step"},
		{NoteDialPrtl, "NoteDialPrtl", Note, false, "an HSL block was partial"},
		{NotePobjOvf, "NotePobjOvf", Note, false, "the object queue overflowed"},
		{NoteItemOvf, "NoteItemOvf", Note, false, "a cascade was cut short"},
		{NoteDrop, "NoteDrop", Note, false, "an unclaimed energy or id was dropped"},
		{NoteTimeOut, "NoteTimeOut", Note, false, "a tag got no energy or id in time"},
		{ExecTcNinit, "ExecTcNinit", Note, false, "not described by the manual"},
	}...)
}()

// Raised lists the conditions that are set in s. Pass it HK $04's status through [Second.Abnormal].
func (s Status) Raised() (raised []Condition) {
	for _, c := range conditions {
		if s&c.Mask != 0 {
			raised = append(raised, c)
		}
	}
	return raised
}

func (s Status) String() string {
	var names []string
	for _, c := range s.Raised() {
		names = append(names, c.Name)
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, " ")
}

// Summary is HK $00.
type Summary struct {
	Mode   Mode
	Status Status
}

// summaryBits are bytes 3 to 5 of HK $00 from bit 5 of byte 3 on.
var summaryBits = []Status{
	AutoTstNok, AutoTstAsicNok, ExecTcNinit,
	WarnRunProgr, WarnHslClkOp, AlrtCoherTst, AlrtCoherCfg, AlrtPobjPrtcl, AlrtSmNRun, AlrtTimeBase, AlrtHslErr,
	NoteTimeOut, NoteDrop, NoteItemOvf, NotePobjOvf, NoteDialPrtl, Note8HzProgr, Warn8HzAbsnt, WarnDialPrty,
}

// Valid keeps the bits that have a meaning in the summary's mode.
func (s Summary) Valid() Status {
	always := AutoTstNok | AutoTstAsicNok | ExecTcNinit | AlrtCoherTst
	switch s.Mode {
	case Standby:
		return s.Status & always
	case Conf:
		return s.Status & (always | Warn8HzAbsnt)
	default:
		return s.Status
	}
}
