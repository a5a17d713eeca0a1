package lsl

import (
	"errors"
	"fmt"
	"slices"
)

// The two command codes that the manual gives.
const (
	configCode  = 'C'
	requestCode = 'K'
)

const (
	shortCommand = 4 // Code, argument, 0, checksum.
	shortReply   = 3 // Acknowledge or refusal, id, checksum.
	// MaxMemory is the most bytes in one load or dump.
	MaxMemory = 24
)

// Mode is the software's mode, with the value that HK $00 gives it.
type Mode uint8

// The modes.
const (
	Standby Mode = iota
	Conf
	Oper
	Diag
)

func (m Mode) String() string {
	if m > Diag {
		return fmt.Sprintf("mode %d", uint8(m))
	}
	return [...]string{"STDBY", "CONF", "OPER", "DIAG"}[m]
}

// Running tells whether the ASIC acquires in this mode.
func (m Mode) Running() bool { return m == Oper || m == Diag }

// Address is a place in the micro-controller's memory.
type Address uint16

// Action is what a command asks for.
type Action uint8

// The actions.
const (
	Request Action = iota + 1
	Configure
	ChangeMode
	Restart
	StartMaintenance
	StopMaintenance
	Load
	Dump
)

// Command is a command before encoding. Only the fields of its Action matter.
type Command struct {
	Action  Action
	Block   BlockID // Request and Configure.
	Config  Config  // Configure.
	Mode    Mode    // ChangeMode.
	Address Address // Load and Dump.
	Data    []byte  // Load.
	Count   uint8   // Dump.
}

func (c Command) String() string {
	switch c.Action {
	case Request:
		return "HK " + c.Block.String()
	case Configure:
		return "Cfg " + c.Block.String()
	case ChangeMode:
		return c.Mode.String()
	case Restart:
		return "restart"
	case StartMaintenance:
		return "start maintenance"
	case StopMaintenance:
		return "stop maintenance"
	case Load:
		return fmt.Sprintf("load of %d bytes at $%04X", len(c.Data), c.Address)
	case Dump:
		return fmt.Sprintf("dump of %d bytes at $%04X", c.Count, c.Address)
	}
	return "no command"
}

// ReplyLength is the length of the reply when the command is accepted.
func (c Command) ReplyLength() int {
	switch c.Action {
	case Request:
		return c.Block.Length()
	case Dump:
		return shortReply + int(c.Count)
	default:
		return shortReply
	}
}

func (p *Profile) modeArguments() []byte {
	return []byte{Standby: p.Mode.Standby, Conf: p.Mode.Conf, Oper: p.Mode.Oper, Diag: p.Mode.Diag}
}

// Encode gives the command's bytes.
func (p *Profile) Encode(c Command) ([]byte, error) {
	var body []byte
	switch {
	case c.Action == Request && c.Block <= LastBlock:
		body = []byte{requestCode, byte(c.Block), 0}
	case c.Action == Configure && slices.Contains(ConfigBlocks(), c.Block):
		if err := c.Config.Validate(); err != nil {
			return nil, err
		}
		body = c.Config.pack(c.Block)[:c.Block.Length()-1]
		body[0] = configCode
	case c.Action == ChangeMode && c.Mode <= Diag && p.spellsModes():
		return p.spell(p.ModeCommands.all()[c.Mode])
	case c.Action == ChangeMode && c.Mode <= Diag:
		body = []byte{p.Mode.Code, p.modeArguments()[c.Mode], 0}
	case c.Action == Restart:
		body = []byte{p.Restart.Code, 0, 0}
	case c.Action == StartMaintenance:
		body = []byte{p.Maintenance.Code, p.Maintenance.Start, 0}
	case c.Action == StopMaintenance:
		body = []byte{p.Maintenance.Code, p.Maintenance.Stop, 0}
	case c.Action == Load && len(c.Data) >= 1 && len(c.Data) <= MaxMemory:
		body = append([]byte{p.Load.Code, byte(len(c.Data)), byte(c.Address >> 8), byte(c.Address)}, c.Data...)
	case c.Action == Dump && c.Count >= 1 && c.Count <= MaxMemory:
		body = []byte{p.Dump.Code, c.Count, byte(c.Address >> 8), byte(c.Address)}
	default:
		return nil, fmt.Errorf("%v cannot be encoded: its argument is out of range", c)
	}
	return p.Seal(body), nil
}

// Seal appends the command checksum to a copy of body.
func (p *Profile) Seal(body []byte) []byte {
	checksum := xor(body)
	if p.Checksum.Command == "sum" {
		checksum = 0
		for _, b := range body {
			checksum += b
		}
	}
	return append(slices.Clone(body), checksum)
}

func xor(data []byte) (sum byte) {
	for _, b := range data {
		sum ^= b
	}
	return sum
}

// The causes for which a unit refuses a command.
var (
	ErrChecksum = errors.New("wrong checksum")
	ErrLength   = errors.New("wrong length")
	ErrUnknown  = errors.New("unknown command or id")
	ErrMode     = errors.New("not allowed in this mode")
)

// ParseCommand is the inverse of [Profile.Encode]. Its error is the cause that a unit would give.
func (p *Profile) ParseCommand(packet []byte) (Command, error) {
	if mode, spelt := p.speltMode(packet); spelt {
		return Command{Action: ChangeMode, Mode: mode}, nil
	}
	if len(packet) < shortReply {
		return Command{}, ErrLength
	}
	if !slices.Equal(p.Seal(packet[:len(packet)-1]), packet) {
		return Command{}, ErrChecksum
	}
	c, length := p.classify(packet[0], packet[1])
	switch {
	case c.Action == 0:
		return Command{}, ErrUnknown
	case len(packet) != length:
		return Command{}, ErrLength
	case c.Action == Configure:
		return c, c.Config.Unpack(packet)
	case c.Action == Load || c.Action == Dump:
		c.Address, c.Data = Address(packet[2])<<8|Address(packet[3]), packet[4:length-1]
	}
	return c, nil
}

func (p *Profile) classify(code, id byte) (c Command, length int) {
	mode := slices.Index(p.modeArguments(), id)
	isCount := id >= 1 && id <= MaxMemory
	switch {
	case code == requestCode && BlockID(id) <= LastBlock:
		return Command{Action: Request, Block: BlockID(id)}, shortCommand
	case code == configCode && slices.Contains(ConfigBlocks(), BlockID(id)):
		return Command{Action: Configure, Block: BlockID(id)}, BlockID(id).Length()
	case code == p.Mode.Code && mode >= 0 && !p.spellsModes():
		return Command{Action: ChangeMode, Mode: Mode(mode)}, shortCommand
	case code == p.Restart.Code && id == 0:
		return Command{Action: Restart}, shortCommand
	case code == p.Maintenance.Code && id == p.Maintenance.Start:
		return Command{Action: StartMaintenance}, shortCommand
	case code == p.Maintenance.Code && id == p.Maintenance.Stop:
		return Command{Action: StopMaintenance}, shortCommand
	case code == p.Load.Code && isCount:
		return Command{Action: Load}, shortCommand + 1 + int(id)
	case code == p.Dump.Code && isCount:
		return Command{Action: Dump, Count: id}, shortCommand + 1
	}
	return Command{}, 0
}
