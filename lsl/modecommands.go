package lsl

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"example.com/egse/internal/text/textfile"
	"example.com/egse/internal/text/tomlfile"
)

// ModeCommands spell mode commands of any form. Each is bytes in hex or letters in single quotes, with spaces between,
// and "sum" stands for the checksum of the bytes before it. The zero value leaves the form to the profile's [mode].
type ModeCommands struct {
	Standby string `toml:"standby" json:"standby"`
	Conf    string `toml:"conf" json:"conf"`
	Oper    string `toml:"oper" json:"oper"`
	Diag    string `toml:"diag" json:"diag"`
}

// longestModeCommand is as long as the longest Cfg packet.
const longestModeCommand = 30

func (m ModeCommands) all() []string {
	return []string{Standby: m.Standby, Conf: m.Conf, Oper: m.Oper, Diag: m.Diag}
}

func (p *Profile) spellsModes() bool { return p.ModeCommands != ModeCommands{} }

func (p *Profile) spell(spelling string) (packet []byte, err error) {
	for _, word := range strings.Fields(spelling) {
		digits := strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(word), "0x"), "$")
		value, notHex := strconv.ParseUint(digits, 16, 8)
		switch {
		case strings.EqualFold(word, "sum") && len(packet) > 0:
			packet = p.Seal(packet)
		case len(word) == len("'Y'") && word[0] == '\'' && word[2] == '\'':
			packet = append(packet, word[1])
		case notHex == nil && len(digits) == 2: // One digit could be meant as a letter.
			packet = append(packet, byte(value))
		default:
			return nil, fmt.Errorf("%q is not two hex digits, a letter in single quotes, or sum after those", textfile.Shorten(word))
		}
		if len(packet) > longestModeCommand {
			return nil, fmt.Errorf("it has more than %d bytes", longestModeCommand)
		}
	}
	if len(packet) == 0 {
		return nil, errors.New("it is missing; spell all of standby, conf, oper and diag")
	}
	return packet, nil
}

// speltMode finds a packet among the mode commands that the profile spells.
func (p *Profile) speltMode(packet []byte) (Mode, bool) {
	if !p.spellsModes() {
		return 0, false
	}
	for mode, spelling := range p.ModeCommands.all() {
		if spelt, err := p.spell(spelling); err == nil && bytes.Equal(spelt, packet) {
			return Mode(mode), true
		}
	}
	return 0, false
}

func (p *Profile) validateModeCommands(file *tomlfile.File) error {
	if !p.spellsModes() {
		return nil
	}
	unspelt := *p
	unspelt.ModeCommands = ModeCommands{}
	for mode, name := range []string{Standby: "standby", Conf: "conf", Oper: "oper", Diag: "diag"} {
		key := "mode_commands." + name
		if !file.Has(key) {
			key = "mode_commands"
		}
		packet, err := p.spell(p.ModeCommands.all()[mode])
		if err != nil {
			return file.Errorf(key, "the mode command %s: %w", name, err)
		}
		if first, _ := p.speltMode(packet); first != Mode(mode) {
			return file.Errorf(key, "the mode command %s has the same bytes as the one for %v", name, first)
		}
		if other, err := unspelt.ParseCommand(packet); err == nil && other.Action != ChangeMode {
			return file.Errorf(key, "the mode command %s has the same bytes as %v", name, other)
		}
	}
	return nil
}
