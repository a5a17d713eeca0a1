package lsl_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
)

const speltModes = `[mode_commands]
standby = "'Y' sum"
conf = "'X'"
oper = "$53 0x00 00 SUM"
diag = "'D' 01 sum"
`

func TestAProfileSpellsAnyModeCommand(t *testing.T) {
	g := NewWithT(t)
	profile, err := lsl.ReadProfile("p.toml", strings.NewReader(speltModes))
	g.Expect(err).NotTo(HaveOccurred())
	for mode, bytes := range map[lsl.Mode][]byte{
		lsl.Standby: {'Y', 'Y'}, lsl.Conf: {'X'}, lsl.Oper: {'S', 0, 0, 'S'}, lsl.Diag: {'D', 1, 'D' ^ 1},
	} {
		command := lsl.Command{Action: lsl.ChangeMode, Mode: mode}
		g.Expect(profile.Encode(command)).To(Equal(bytes))
		g.Expect(profile.ParseCommand(bytes)).To(Equal(command))
		g.Expect(profile.CheckReplyTo(bytes, lsl.EncodeReply(0x80, 0x42, nil), 3)).To(Succeed())
	}
	usual, _ := lsl.DefaultProfile().Encode(lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Oper})
	g.Expect(profile.ParseCommand(usual)).Error().To(MatchError(lsl.ErrUnknown))
}

func TestABadSpellingIsRefusedWithItsLine(t *testing.T) {
	for spelling, complaint := range map[string]string{
		`conf = "X"`:            `p.toml:3: the mode command conf: "X" is not two hex digits`,
		`conf = "C"`:            `"C" is not two hex digits`,
		`conf = "sum"`:          `p.toml:3:`,
		`conf = "59 59"`:        "the same bytes as the one for STDBY",
		`conf = "4B 00 00 sum"`: "the same bytes as HK $00",
		``:                      "conf: it is missing",
	} {
		_, err := lsl.ReadProfile("p.toml", strings.NewReader(strings.Replace(speltModes, `conf = "'X'"`, spelling, 1)))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(complaint)))
	}
}

func FuzzModeCommands(f *testing.F) {
	f.Add(speltModes)
	f.Fuzz(func(t *testing.T, text string) {
		profile, err := lsl.ReadProfile("fuzz", strings.NewReader(text))
		for mode := lsl.Standby; err == nil && mode <= lsl.Diag; mode++ {
			command := lsl.Command{Action: lsl.ChangeMode, Mode: mode}
			packet, err := profile.Encode(command)
			NewWithT(t).Expect(err).NotTo(HaveOccurred())
			NewWithT(t).Expect(profile.ParseCommand(packet)).To(Equal(command))
		}
	})
}
