package lsl

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"example.com/egse/fixtures"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/internal/text/tomlfile"
)

// Profile holds the values of the interface that no published manual gives.
// [fixtures.Profile] explains each, and is the only place that spells the defaults.
type Profile struct {
	Version  int `toml:"version" json:"version"`
	Checksum struct {
		Command   string `toml:"command" json:"command"`
		Confirmed bool   `toml:"confirmed" json:"confirmed"`
	} `toml:"checksum" json:"checksum"`
	Reply struct {
		Acknowledge byte `toml:"acknowledge" json:"acknowledge"`
		Confirmed   bool `toml:"confirmed" json:"confirmed"`
	} `toml:"reply" json:"reply"`
	Refusal struct {
		Checksum  byte `toml:"checksum" json:"checksum"`
		Length    byte `toml:"length" json:"length"`
		Unknown   byte `toml:"unknown" json:"unknown"`
		Mode      byte `toml:"mode" json:"mode"`
		Confirmed bool `toml:"confirmed" json:"confirmed"`
	} `toml:"refusal" json:"refusal"`
	Mode struct {
		Code        byte  `toml:"code" json:"code"`
		Standby     byte  `toml:"standby" json:"standby"`
		Conf        byte  `toml:"conf" json:"conf"`
		Oper        byte  `toml:"oper" json:"oper"`
		Diag        byte  `toml:"diag" json:"diag"`
		StartFrames uint8 `toml:"start_frames" json:"start_frames"`
		Confirmed   bool  `toml:"confirmed" json:"confirmed"`
	} `toml:"mode" json:"mode"`
	Restart struct {
		Code      byte `toml:"code" json:"code"`
		Confirmed bool `toml:"confirmed" json:"confirmed"`
	} `toml:"restart" json:"restart"`
	Maintenance struct {
		Code      byte `toml:"code" json:"code"`
		Start     byte `toml:"start" json:"start"`
		Stop      byte `toml:"stop" json:"stop"`
		Confirmed bool `toml:"confirmed" json:"confirmed"`
	} `toml:"maintenance" json:"maintenance"`
	Load struct {
		Code           byte     `toml:"code" json:"code"`
		ScratchAddress *Address `toml:"scratch_address" json:"scratch_address,omitempty"`
		Confirmed      bool     `toml:"confirmed" json:"confirmed"`
	} `toml:"load" json:"load"`
	Dump struct {
		Code      byte `toml:"code" json:"code"`
		Confirmed bool `toml:"confirmed" json:"confirmed"`
	} `toml:"dump" json:"dump"`
	HSL struct {
		SE        uint16 `toml:"se" json:"se"`
		ME        uint16 `toml:"me" json:"me"`
		PE        uint16 `toml:"pe" json:"pe"`
		SP        uint16 `toml:"sp" json:"sp"`
		Fill      uint16 `toml:"fill" json:"fill"`
		ByteOrder string `toml:"byte_order" json:"byte_order"`
		Confirmed bool   `toml:"confirmed" json:"confirmed"`
	} `toml:"hsl" json:"hsl"`
	Behaviour struct {
		Confirmed []string `toml:"confirmed" json:"confirmed"`
	} `toml:"behaviour" json:"behaviour"`
	ModeCommands ModeCommands `toml:"mode_commands,omitempty" json:"mode_commands,omitzero"`
	Words        WordLink     `toml:"words" json:"words,omitzero"`
	// Commissioning is nil unless egse commission wrote the profile.
	Commissioning *Commissioning `toml:"commissioning,omitempty" json:"commissioning,omitempty"`
}

// WordLink is the serial link that carries an energy or a PSD id after its tag.
type WordLink struct {
	BitRate   int  `toml:"bit_rate" json:"bit_rate"`
	Confirmed bool `toml:"confirmed" json:"confirmed"`
}

// Below the least bit rate, a word would miss the default configuration's Tmiss. The unit's clock bounds the greatest.
const leastBitRate, greatestBitRate = 1_000_000, 20_000_000

// WordTime is how long one word takes. It is 0 in a record of the first release, whose words took no time.
func (l WordLink) WordTime() time.Duration {
	const wordBits = 16
	if l.BitRate == 0 {
		return 0
	}
	return wordBits * time.Second / time.Duration(l.BitRate)
}

// ScratchSize is the bytes at the scratch address that a test may overwrite.
const ScratchSize = 64

// DefaultProfile is the built-in profile, with nothing confirmed.
func DefaultProfile() *Profile {
	p := new(Profile)
	if err := p.overlay("built-in profile", strings.NewReader(fixtures.Profile())); err != nil {
		panic(err) // The file is part of the build, and tested.
	}
	return p
}

// ReadProfile reads a profile over the default one. Errors call the file name.
func ReadProfile(name string, r io.Reader) (*Profile, error) {
	p := DefaultProfile()
	if err := p.overlay(name, r); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Profile) overlay(name string, r io.Reader) error {
	file, err := tomlfile.Read(name, r)
	if err != nil {
		return err
	}
	if err := file.CheckVersion(1); err != nil {
		return err
	}
	if err := file.Decode(p); err != nil {
		return err
	}
	p.Checksum.Command, p.HSL.ByteOrder = strings.ToLower(p.Checksum.Command), strings.ToLower(p.HSL.ByteOrder)
	return p.validate(file)
}

func (p *Profile) validate(file *tomlfile.File) error {
	sobs := []uint16{p.HSL.SE, p.HSL.ME, p.HSL.PE}
	for d := range uint16(Detectors) {
		sobs = append(sobs, p.HSL.SP+d)
	}
	switch {
	case p.Checksum.Command != "xor" && p.Checksum.Command != "sum":
		return file.Errorf("checksum.command", `the command checksum is %q; it must be "xor" or "sum"`, p.Checksum.Command)
	case p.HSL.ByteOrder != "big" && p.HSL.ByteOrder != "little":
		return file.Errorf("hsl.byte_order", `byte_order is %q; it must be "big" or "little"`, p.HSL.ByteOrder)
	case repeats(sobs) || p.HSL.SP > 0xFFFF-Detectors+1:
		return file.Errorf("hsl", "the SOB words se, me, pe and sp to sp + 18 must all differ, and fit 16 bits")
	case slices.Contains([]byte{p.Refusal.Checksum, p.Refusal.Length, p.Refusal.Unknown, p.Refusal.Mode}, p.Reply.Acknowledge):
		return file.Errorf("refusal", "a refusal code equals the acknowledge byte $%02X", p.Reply.Acknowledge)
	case repeats([]byte{configCode, requestCode, p.Mode.Code, p.Restart.Code, p.Maintenance.Code, p.Load.Code, p.Dump.Code}):
		return file.Errorf("", "the codes of the mode, restart, maintenance, load and dump commands must differ from each other, and from C ($43) and K ($4B)")
	case repeats(p.modeArguments()):
		return file.Errorf("mode", "standby, conf, oper and diag must all differ")
	case p.Mode.StartFrames < 1 || p.Mode.StartFrames > FramesPerSecond:
		return file.Errorf("mode.start_frames", "start_frames is %d; it must be 1 to %d", p.Mode.StartFrames, FramesPerSecond)
	case p.Maintenance.Start == p.Maintenance.Stop:
		return file.Errorf("maintenance", "start and stop must differ")
	case p.Load.ScratchAddress != nil && *p.Load.ScratchAddress > 1<<16-ScratchSize:
		return file.Errorf("load.scratch_address", "scratch_address leaves no room for %d bytes", ScratchSize)
	case p.Words.BitRate < leastBitRate || p.Words.BitRate > greatestBitRate:
		return file.Errorf("words.bit_rate", "bit_rate is %d; it must be %d to %d", p.Words.BitRate, leastBitRate, greatestBitRate)
	}
	for _, id := range p.Behaviour.Confirmed {
		if !slices.Contains(behaviours(), id) {
			return file.Errorf("behaviour.confirmed", "unknown assumption %q%s", id, textfile.Suggest(id, behaviours()))
		}
	}
	return cmp.Or(p.validateModeCommands(file), p.Commissioning.validate(file))
}

func repeats[T byte | uint16](values []T) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) != len(values)
}

func behaviours() (ids []string) {
	for _, a := range fixtures.Assumptions() {
		if !a.InProfile {
			ids = append(ids, a.ID)
		}
	}
	return ids
}

func (p *Profile) confirmations() map[string]*bool {
	return map[string]*bool{
		"checksum": &p.Checksum.Confirmed, "reply": &p.Reply.Confirmed, "refusal": &p.Refusal.Confirmed,
		"mode": &p.Mode.Confirmed, "restart": &p.Restart.Confirmed, "maintenance": &p.Maintenance.Confirmed,
		"load": &p.Load.Confirmed, "dump": &p.Dump.Confirmed, "hsl": &p.HSL.Confirmed, "words": &p.Words.Confirmed,
	}
}

// Confirmed tells whether the user has checked the assumption with this id, or commissioning has settled it.
func (p *Profile) Confirmed(assumption string) bool {
	if c := p.Commissioning; c != nil && (slices.Contains(c.Confirmed, assumption) || c.Readings[assumption] != "") {
		return true
	}
	if confirmed := p.confirmations()[assumption]; confirmed != nil {
		return *confirmed
	}
	return slices.ContainsFunc(fixtures.Assumptions(), func(a fixtures.Assumption) bool {
		return a.ID == assumption && (slices.Contains(p.Behaviour.Confirmed, a.ID) || slices.Contains(p.Behaviour.Confirmed, a.PartOf))
	})
}

// ForEmulator is a copy with everything confirmed, since an emulator obeys the profile by construction.
func (p *Profile) ForEmulator() *Profile {
	confirmed := *p
	for _, flag := range confirmed.confirmations() {
		*flag = true
	}
	confirmed.Behaviour.Confirmed, confirmed.Commissioning = behaviours(), nil
	if p.Load.ScratchAddress == nil {
		confirmed.Load.ScratchAddress = new(Address(0xEFE0)) // Any of the emulator's memory will do. This spans two pages.
	}
	return &confirmed
}
