package lsl

import (
	"errors"
	"fmt"
)

// ErrNoReply is a unit's silence.
var ErrNoReply = errors.New("no reply")

// Refusal is a well-formed reply that turns a command down.
type Refusal struct {
	Code  byte
	Cause error // One of ErrChecksum, ErrLength, ErrUnknown and ErrMode, or nil for a code that the profile lacks.
}

func (r *Refusal) Error() string {
	if r.Cause == nil {
		return fmt.Sprintf("refused with code $%02X, which the profile does not list", r.Code)
	}
	return fmt.Sprintf("refused with code $%02X (%v)", r.Code, r.Cause)
}

func (r *Refusal) Unwrap() error { return r.Cause }

func (p *Profile) refusals() []Refusal {
	return []Refusal{
		{p.Refusal.Checksum, ErrChecksum}, {p.Refusal.Length, ErrLength},
		{p.Refusal.Unknown, ErrUnknown}, {p.Refusal.Mode, ErrMode},
	}
}

// RefusalCode is the first byte of a refusal for this cause.
func (p *Profile) RefusalCode(cause error) byte {
	for _, r := range p.refusals() {
		if errors.Is(cause, r.Cause) {
			return r.Code
		}
	}
	return p.Refusal.Unknown
}

// EncodeReply makes a reply from its first byte, its id and its data.
func EncodeReply(first, id byte, data []byte) []byte {
	reply := append([]byte{first, id}, data...)
	return append(reply, xor(reply))
}

// CheckReplyTo is [Profile.CheckReply] for the reply to a packet. A reply repeats the packet's second byte,
// except that nothing is known of this for a mode command that the profile spells, or for a single byte.
func (p *Profile) CheckReplyTo(packet, reply []byte, length int) error {
	_, spelt := p.speltMode(packet)
	var id byte
	if len(packet) > 1 && !spelt {
		id = packet[1]
	} else if len(reply) > 1 {
		id = reply[1]
	}
	return p.CheckReply(reply, id, length)
}

// CheckReply returns nil for an acceptance with this id and length, a [*Refusal] for a refusal,
// and another error for silence or a damaged reply.
func (p *Profile) CheckReply(reply []byte, id byte, length int) error {
	switch {
	case len(reply) == 0:
		return ErrNoReply
	case len(reply) < shortReply:
		return fmt.Errorf("the reply is only %d bytes long", len(reply))
	case reply[0] == p.Reply.Acknowledge && reply[1] == id && len(reply) != length:
		return fmt.Errorf("the reply is %d bytes long; it must be %d", len(reply), length)
	case xor(reply) != 0:
		return fmt.Errorf("the checksum is $%02X; the other bytes give $%02X", reply[len(reply)-1], xor(reply[:len(reply)-1]))
	case reply[0] != p.Reply.Acknowledge && len(reply) == shortReply:
		for _, r := range p.refusals() {
			if r.Code == reply[0] {
				return &r
			}
		}
		return &Refusal{Code: reply[0]}
	case reply[0] != p.Reply.Acknowledge:
		return fmt.Errorf("the reply starts with $%02X, not the acknowledge byte $%02X", reply[0], p.Reply.Acknowledge)
	case reply[1] != id:
		return fmt.Errorf("the reply has id $%02X; the command had $%02X", reply[1], id)
	}
	return nil
}
