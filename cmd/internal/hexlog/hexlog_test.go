package hexlog

import (
	"bytes"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/acquire"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func TestDecodingGoesOnPastBadLines(t *testing.T) {
	g := NewWithT(t)
	text := "# a comment\nnot hex\n80 04 00\n" + string(testkit.Read(t, testkit.Vector("cfg-nominal.hex")))
	var complaints []error
	log := Log{Name: "log", Reader: strings.NewReader(text), Profile: lsl.DefaultProfile()}
	log.Complain = func(err error) { complaints = append(complaints, err) }
	var out strings.Builder
	g.Expect(log.Decode(&out)).To(Equal(Tally{Packets: 4, Damaged: 1, NotHex: 1}))
	g.Expect(complaints).To(HaveExactElements(MatchError(HavePrefix("log:2:")), MatchError(HavePrefix("log:3:"))))
	g.Expect(strings.Count(out.String(), `{"id": `)).To(Equal(3))
}

func TestACommandIsNoReplyToCheck(t *testing.T) {
	g := NewWithT(t)
	commands := bytes.NewReader(testkit.Read(t, testkit.Vector("cfg-nominal.hex")))
	log := Log{Name: "log", Reader: commands, Profile: lsl.DefaultProfile()}
	log.Complain = func(err error) { g.Expect(err).To(MatchError(ContainSubstring("reads as a command"))) }
	g.Expect(log.Check(new(lsl.Health), new(acquire.Findings))).To(Equal(Tally{Packets: 3, Damaged: 3}))
}
