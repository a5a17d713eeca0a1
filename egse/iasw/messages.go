package iasw

import (
	"errors"
	"fmt"

	"example.com/egse/egse"
	"example.com/egse/egse/telemetry"
	"example.com/egse/lsl"
)

// MessageID is the number of an on-event message.
type MessageID uint8

// The messages that the DFEE and the PSD can cause.
const (
	ModeChanged          MessageID = 0x80
	OnBoardEvent         MessageID = 0x81
	StateChanged         MessageID = 0x82
	LSLError             MessageID = 0x91
	AutotestError        MessageID = 0xA0
	ConfStatusError      MessageID = 0xB0
	ReconfigurationError MessageID = 0xB1
	NotExecuted          MessageID = 0xC0
	PatchAreaFull        MessageID = 0xE2
	PartialBlock         MessageID = 0xE5
	FullBlock            MessageID = 0xE6
	SpectraPhase         MessageID = 0xF0
	HSLAnalysisError     MessageID = 0xF2
)

// IsError tells whether the message is of something that went wrong. A block that is partial or full is not.
func (id MessageID) IsError() bool {
	return id >= LSLError && id <= PatchAreaFull || id == HSLAnalysisError
}

// Message is an on-event message, with the three parameters of the manual's table.
type Message struct {
	OBT  telemetry.OBT `json:"obt"`
	ID   MessageID     `json:"id"`
	Par1 uint8         `json:"par1"`
	Par2 uint16        `json:"par2"`
	Par3 uint16        `json:"par3"`
}

// Values of the parameters.
const (
	dfeeUnit = 0b010000

	eventBegins, eventEnds = 0, 0xFFFF

	timeOut, checksumError, refused = 0b000100, 0b001100, 0b010000

	buildingStarts, buildingStops         = 0b0000, 0b0001
	compressionStarts, compressionStops   = 0b0100, 0b0101
	transmissionStarts, transmissionStops = 0b1000, 0b1001

	mostMessages = 64 // In a major cycle.
)

func (m Message) String() string {
	switch m.ID {
	case ModeChanged:
		return fmt.Sprintf("mode %v to %v", Mode(m.Par2), Mode(m.Par3))
	case StateChanged:
		return fmt.Sprintf("state %v to %v", State(m.Par2), State(m.Par3))
	case OnBoardEvent:
		return named(m.Par3, "", "switch-off", "eclipse", "flare", "ESAM") + map[bool]string{true: " begins", false: " ends"}[m.Par2 == eventBegins]
	case LSLError:
		return fmt.Sprintf("LSL error on command $%04X: %s", m.Par3, named(m.Par1/4, "", "time-out", "overrun", "damaged reply", "refused"))
	case AutotestError:
		return fmt.Sprintf("the DFEE's self-test failed: $%04X%02X", m.Par2, m.Par3>>8)
	case ConfStatusError:
		return fmt.Sprintf("the DFEE's Cfg $%02X is not as recorded", m.Par2)
	case ReconfigurationError:
		return "reconfiguration stopped at " + named(m.Par1/4, "", "the autotest", "CONF mode", "the configuration", "the patches", "the configuration status", "the start")
	case NotExecuted:
		return fmt.Sprintf("telecommand %d not executed: %v", m.Par3, Reason(m.Par1))
	case PatchAreaFull:
		return "the patch area is full"
	case PartialBlock:
		return fmt.Sprintf("sub-block %d is partial", m.Par2)
	case FullBlock:
		return fmt.Sprintf("sub-block %d is full", m.Par2)
	case SpectraPhase:
		return "spectra: " + named(m.Par1/4, "building", "compression", "transmission") + named(m.Par1%2, " starts", " stops")
	case HSLAnalysisError:
		return "an HSL packet could not be analysed"
	}
	return fmt.Sprintf("message $%02X", uint8(m.ID))
}

func (s *Software) tell(id MessageID, par1 uint8, par2, par3 uint16) {
	if s.messages++; s.messages > mostMessages {
		if s.status.LostMessages++; id.IsError() {
			s.status.LostErrors++
		}
	} else if s.options.OnMessage != nil {
		s.options.OnMessage(Message{s.Now(), id, par1, par2, par3})
	}
}

func (s *Software) linkFailed(e *egse.UnitError) {
	kind, code := uint8(checksumError), uint16(0)
	if refusal, ok := errors.AsType[*lsl.Refusal](e); ok {
		kind, code = refused, uint16(refusal.Code)
	} else if errors.Is(e, lsl.ErrNoReply) {
		kind = timeOut
	}
	s.tell(LSLError, kind, code, uint16(e.Sent[0])<<8|uint16(e.Sent[1]))
}
