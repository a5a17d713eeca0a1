package iasw

import (
	"fmt"

	"example.com/egse/egse/telemetry"
	"example.com/egse/lsl"
)

// Mode is the instrument's mode, with the value that on-event messages give it.
type Mode uint8

// The modes. The last four are the science modes.
const (
	Init        Mode = 0x49
	Standby1    Mode = 0x59
	Standby2    Mode = 0x60
	Conf        Mode = 0x58
	Photon      Mode = 0x53
	Calibration Mode = 0x43
	Emergency   Mode = 0x45
	Diagnostic  Mode = 0x44
)

var modes = map[Mode]struct {
	name string
	unit lsl.Mode
	flow telemetry.Mode
}{
	Init: {name: "INIT"}, Standby1: {name: "STANDBY1"}, Standby2: {name: "STANDBY2"}, Conf: {name: "CONF", unit: lsl.Conf},
	Photon:      {"PHOTON", lsl.Oper, telemetry.Operational},
	Calibration: {"CALIBRATION", lsl.Oper, telemetry.Calibration},
	Emergency:   {"EMERGENCY", lsl.Oper, telemetry.Emergency},
	Diagnostic:  {"DIAGNOSTIC", lsl.Diag, telemetry.Diagnostic},
}

func (m Mode) String() string {
	if known, ok := modes[m]; ok {
		return known.name
	}
	return fmt.Sprintf("mode $%02X", uint8(m))
}

func (m Mode) science() bool { return modes[m].unit.Running() }

// State says who is in charge.
type State uint8

// The states.
const (
	Commanded State = iota
	Automatic
	Protected
	Off
)

func (s State) String() string { return named(s, "COMMANDED", "AUTOMATIC", "PROTECTED", "OFF") }

func named[T ~uint8 | ~uint16](value T, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return fmt.Sprint(uint16(value))
}

func (s *Software) setMode(m Mode) {
	if old := s.status.Mode; old != m {
		s.status.Mode = m
		s.tell(ModeChanged, 4*(uint8(s.status.State)+1), uint16(old), uint16(m))
	}
	if m == Standby1 {
		s.status.Polling = false
	}
}

func (s *Software) setState(state State) {
	if old := s.status.State; old != state {
		s.status.State = state
		s.tell(StateChanged, 0, uint16(old), uint16(state))
	}
}
