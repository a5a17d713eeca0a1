package suites

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// walked sets one bit of a parameter against a background of the other level.
// Where that would be out of range, it sets the top bit too.
func walked(p lsl.Parameter, bit int, level bool) uint32 {
	value := uint32(1) << bit
	if !level {
		value ^= 1<<p.Bits - 1
	}
	if value < p.Min {
		value |= 1 << (p.Bits - 1)
	}
	return value
}

func walkBits(dfee *DFEE, id lsl.BlockID, level bool) {
	var background lsl.Config
	for _, p := range lsl.Parameters() {
		p.Set(&background, map[bool]uint32{true: p.Min, false: p.Max}[level])
	}
	var wrong Tally
	for _, p := range lsl.Parameters() {
		for bit := 0; bit < p.Bits && p.Packet == id; bit++ {
			config := background
			p.Set(&config, walked(p, bit, level))
			sent := dfee.Encode(cfg(id, config))
			dfee.Command(cfg(id, config))
			seen := dfee.Read(id)
			body := len(sent) - 1
			wrong.Unless(bytes.Equal(sent[1:body], seen[1:body]), "with %v = %d, sent % X and read % X", p, p.Get(&config), sent, []byte(seen))
		}
	}
	wrong.Measure(fmt.Sprintf("read-backs of Cfg %v that differ", id)).To(BeZero())
}

func readBackSpecs() {
	for _, id := range lsl.ConfigBlocks() {
		It(fmt.Sprintf("reads back each bit of Cfg %v", id), Verifies("CFG-01"), With(func(dfee *DFEE) {
			dfee.Step("walking a 1 through Cfg %v", id)
			dfee.Enter(lsl.Conf)
			walkBits(dfee, id, true)
			dfee.Step("walking a 0 through Cfg %v", id)
			walkBits(dfee, id, false)
			dfee.Step("restoring the base configuration")
			dfee.Configure(dfee.Base())
		}))
	}

	It("gives its configuration in every mode", Verifies("CFG-02"), With(func(dfee *DFEE) {
		for i, mode := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Diag, lsl.Standby} {
			dfee.Step("reading HK $01 to $03 in %v", mode)
			dfee.Configure(marked(uint8(i)))
			dfee.Enter(mode)
			Differences("read-back errors", marked(uint8(i)), dfee.ReadBack()).To(BeZero())
		}
	}))
}

// refusing offers commands that would each change the mode or the configuration, spoilt as told.
func refusing(spoil func(dfee *DFEE, name string, good []byte)) func(SpecContext) {
	return With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		dfee.Configure(marked(0))
		for _, command := range []lsl.Command{cfg(1, marked(1)), cfg(2, marked(1)), cfg(3, marked(1)), enter(lsl.Oper), {Action: lsl.Request, Block: 1}} {
			dfee.Step("sending %v, spoilt, in CONF", command)
			spoil(dfee, command.String(), dfee.Encode(command))
			expectMode(dfee, lsl.Conf)
			Differences("parameters changed", marked(0), dfee.ReadBack()).To(BeZero())
		}
	})
}

func refusalSpecs() {
	It("refuses a wrong checksum, and changes nothing", Verifies("LSL-02"), refusing(func(dfee *DFEE, name string, good []byte) {
		last := len(good) - 1
		damaged := func(at int, bits byte) []byte {
			bad := slices.Clone(good)
			bad[at] ^= bits
			return bad
		}
		expectRefusal(dfee, name+" with a wrong checksum", damaged(last, 0xFF), lsl.ErrChecksum)
		var accepted Tally
		// A bit of each byte of data, and then each bit of the checksum.
		for i := 2; i < last+8; i++ {
			bad := damaged(min(i, last), 1<<(i%8))
			answer := dfee.Provoke(bad)
			accepted.Unless(errors.Is(answer, lsl.ErrChecksum), "sent % X: %v", bad, cmp.Or(answer, errors.New("accepted")))
		}
		accepted.Measure("flipped bits of " + name + " that the checksum let pass").To(BeZero())
	}))

	It("refuses a wrong length, and changes nothing", Verifies("LSL-02"), refusing(func(dfee *DFEE, name string, good []byte) {
		body := good[:len(good)-1]
		expectRefusal(dfee, name+" one byte short", dfee.Profile().Seal(body[:len(body)-1]), lsl.ErrLength)
		expectRefusal(dfee, name+" one byte long", dfee.Profile().Seal(append(slices.Clone(body), 0)), lsl.ErrLength)
	}))

	It("refuses an unknown id or code, and changes nothing", Verifies("LSL-02"), refusing(func(dfee *DFEE, name string, good []byte) {
		for _, spoilt := range [][2]byte{{good[0], 0}, {good[0], 4}, {good[0], byte(lsl.LastBlock) + 1}, {good[0], good[1] | 0x80}, {good[0] ^ 0x80, good[1]}} {
			bad := dfee.Profile().Seal(slices.Concat(spoilt[:], good[2:len(good)-1]))
			// Under this profile the change may spell another command, which must not be sent.
			if _, err := dfee.Profile().ParseCommand(bad); errors.Is(err, lsl.ErrUnknown) {
				expectRefusal(dfee, fmt.Sprintf("%s starting % X", name, spoilt), bad, lsl.ErrUnknown)
			}
		}
	}))
}
