package suites

import (
	"bytes"
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func readBackSpecs() {
	for _, id := range lsl.ConfigBlocks() {
		It(fmt.Sprintf("reads back each bit of Cfg %v", id), Verifies("CFG-01"), With(func(dfee *DFEE) {
			dfee.Step("sending binary-coded patterns and their inverses in Cfg %v", id)
			dfee.Enter(lsl.Conf)
			readBackPatterns(dfee, id)

			dfee.Step("restoring the base configuration")
			dfee.Configure(dfee.Base())
		}))
	}

	It("gives its configuration in every mode", Verifies("CFG-02"), With(func(dfee *DFEE) {
		for i, mode := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Diag, lsl.Standby} {
			dfee.Step("reading HK $01 to $03 in %v", mode)
			dfee.Configure(marked(i))
			reach(dfee, mode)
			wrong := readBackErrors(dfee, marked(i))
			if mode == lsl.Standby {
				// The blocks must come, but a unit that needs a new configuration may have forgotten the old.
				wrong = wrong.Assuming("standby-keeps-cfg")
			}
			wrong.To(BeZero())
		}
	}))
}

// configBit is one bit of one parameter, counted from the least significant.
type configBit struct {
	parameter lsl.Parameter
	bit       int
}

func (b configBit) in(config lsl.Config) uint32 { return b.parameter.Get(&config) >> b.bit & 1 }
func (b configBit) at(level uint32) string {
	return fmt.Sprintf("%s bit %d at %d", b.parameter.Name, b.bit, level)
}

func bitsOf(id lsl.BlockID) (bits []configBit) {
	for _, p := range lsl.Parameters() {
		for bit := range p.Bits {
			if p.Packet == id {
				bits = append(bits, configBit{p, bit})
			}
		}
	}
	return bits
}

// bitPatterns give any two bits of a packet both ways of differing, so that a stuck bit and a bridged pair must show.
func bitPatterns(id lsl.BlockID) (configs []lsl.Config) {
	bits := bitsOf(id)
	for _, isSet := range append(halves(len(bits)), func(int) bool { return true }) {
		for _, inverse := range []bool{false, true} {
			config := lsl.DefaultConfig()
			for i, b := range bits {
				value := b.parameter.Get(&config) &^ (1 << b.bit)
				if isSet(i) != inverse {
					value |= 1 << b.bit
				}
				b.parameter.Set(&config, value)
			}
			configs = append(configs, withinRange(config)...)
		}
	}
	return configs
}

// withinRange mends a value that is out of range by flipping one of its top three bits. It does so in all three ways,
// so that any two bits are left as they were in one of them.
func withinRange(config lsl.Config) (mended []lsl.Config) {
	for fromTop := range 3 {
		c := config
		for _, p := range lsl.Parameters() {
			if value := p.Get(&c); value < p.Min || value > p.Max {
				p.Set(&c, value^1<<(p.Bits-1-fromTop))
			}
		}
		mended = append(mended, c)
	}
	return slices.Compact(mended)
}

func readBackPatterns(dfee *DFEE, id lsl.BlockID) {
	bits := bitsOf(id)
	var levels []string
	for _, b := range bits {
		levels = append(levels, b.at(0), b.at(1))
	}
	coverage := evidence.NewCoverage(fmt.Sprintf("levels of the bits of Cfg %v", id), levels...)
	defer campaign.Current().Cover(coverage)

	var wrong Tally
	for _, config := range bitPatterns(id) {
		dfee.Command(cfg(id, config))
		sent := dfee.Encode(cfg(id, config))
		checksum := len(sent) - 1
		isSame := func(read lsl.Block) bool { return bytes.Equal(sent[1:checksum], read[1:checksum]) }
		read := patiently(dfee, func() lsl.Block { return dfee.Read(id) }, func(read lsl.Block) bool {
			return isSame(read) || wrong != Tally{} // Once the unit has failed, waiting shows no more.
		})

		held, place := lsl.Housekeeping{Config: config}, "a fixed bit"
		held.Read(read)
		for _, b := range slices.Backward(bits) {
			if coverage.Reach(b.at(b.in(config))); b.in(held.Config) != b.in(config) {
				place = fmt.Sprintf("bit %d of %v", b.bit, b.parameter)
			}
		}
		wrong.Unless(isSame(read), "%s differs; sent % X and read % X", place, sent, []byte(read))
	}
	wrong.Measure(fmt.Sprintf("read-backs of Cfg %v that differ", id)).To(BeZero())
}

func nearestInRange(p lsl.Parameter, value uint32) uint32 { return min(max(value, p.Min), p.Max) }
