package suites

import (
	"bytes"
	"fmt"
	"math"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func readBackSpecs() {
	for _, id := range lsl.ConfigBlocks() {
		It(fmt.Sprintf("reads back each bit of Cfg %v", id), Verifies("CFG-01"), With(func(dfee *DFEE) {
			dfee.Step("walking a 1 through Cfg %v", id)
			dfee.Enter(lsl.Conf)
			walkBits(dfee, id, nearestConfig(0), walkingOne)

			dfee.Step("walking a 0 through Cfg %v", id)
			walkBits(dfee, id, nearestConfig(math.MaxUint32), walkingZero)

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

// nearestConfig has every parameter as near to a value as its range allows.
func nearestConfig(value uint32) (config lsl.Config) {
	for _, p := range lsl.Parameters() {
		p.Set(&config, nearestInRange(p, value))
	}
	return config
}

func nearestInRange(p lsl.Parameter, value uint32) uint32 { return min(max(value, p.Min), p.Max) }

func walkingOne(_ lsl.Parameter, bit int) uint32 { return 1 << bit }

func walkingZero(p lsl.Parameter, bit int) uint32 {
	allOnes := uint32(1)<<p.Bits - 1
	return allOnes ^ 1<<bit
}

// walkBits sends a Cfg packet once for each bit of each of its parameters, and reads it back.
func walkBits(dfee *DFEE, id lsl.BlockID, background lsl.Config, walking func(p lsl.Parameter, bit int) uint32) {
	var wrong Tally
	for _, p := range lsl.Parameters() {
		if p.Packet != id {
			continue
		}
		for bit := range p.Bits {
			value := walking(p, bit)
			if value < p.Min {
				value |= 1 << (p.Bits - 1) // The top bit brings it into range.
			}
			config := background
			p.Set(&config, value)
			dfee.Command(cfg(id, config))

			sent := dfee.Encode(cfg(id, config))
			checksum := len(sent) - 1
			isSame := func(read []byte) bool { return bytes.Equal(sent[1:checksum], read[1:checksum]) }
			read := patiently(dfee, func() []byte { return dfee.Read(id) }, func(read []byte) bool {
				return isSame(read) || wrong != Tally{} // Once the unit has failed, waiting shows no more.
			})
			wrong.Unless(isSame(read), "with %v = %d, sent % X and read % X", p, p.Get(&config), sent, read)
		}
	}
	wrong.Measure(fmt.Sprintf("read-backs of Cfg %v that differ", id)).To(BeZero())
}
