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

// pageSize is the span of the low byte of an address.
const pageSize = 256

func memorySpecs() {
	It("dumps what was loaded", Verifies("AUTO-05"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump")
		scratch := *dfee.Profile().Load.ScratchAddress
		dfee.Step("saving the scratch memory")
		beginMaintenance(dfee)
		saved := dumped(dfee, scratch, lsl.ScratchSize)

		// The bytes all differ, so that a fault in an address line shows.
		plain, inverse := make([]byte, lsl.ScratchSize), make([]byte, lsl.ScratchSize)
		for i := range plain {
			plain[i] = byte(i * 37)
			inverse[i] = ^plain[i]
		}
		loadAndDump(dfee, "a pattern", scratch, plain)
		besidePlain := dumpedBeside(dfee, scratch)
		loadAndDump(dfee, "its inverse", scratch, inverse)
		besideInverse := dumpedBeside(dfee, scratch)
		loadAndDump(dfee, "$00", scratch, make([]byte, lsl.ScratchSize))
		loadAndDump(dfee, "$FF", scratch, bytes.Repeat([]byte{0xFF}, lsl.ScratchSize))
		loadAndDump(dfee, "the saved bytes", scratch, saved)

		var aliased Tally
		for i, other := range addressesBeside(scratch) {
			follows := besidePlain[i] == plain[0] && besideInverse[i] == inverse[0]
			aliased.Unless(!follows, "$%04X follows what is loaded at $%04X", int(other), int(scratch))
		}
		aliased.Measure("addresses that share a cell").Assuming("memory-map").Overall().To(BeZero())
		dfee.Command(stopMaintenance)
	}))

	It("loads and dumps every length, across a page boundary", Verifies("AUTO-05"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump")
		scratch := *dfee.Profile().Load.ScratchAddress
		dfee.Step("saving the scratch memory")
		beginMaintenance(dfee)
		saved := dumped(dfee, scratch, lsl.ScratchSize)
		dfee.Step("loading and dumping 1 to %d bytes", lsl.MaxMemory)
		loadEveryLength(dfee, scratch, slices.Clone(saved))
		dfee.Step("restoring the scratch memory")
		for i := 0; i < len(saved); i += lsl.MaxMemory {
			dfee.Command(loadMemory(scratch+lsl.Address(i), saved[i:min(i+lsl.MaxMemory, len(saved))]))
		}
		dfee.Command(stopMaintenance)
	}))

	It("refuses each id around those of a dump and of maintenance", Verifies("LSL-02"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "refusal")
		beginMaintenance(dfee)
		// A load is left out, since one with a wrong count could write beyond the scratch memory.
		offerOtherIDs(dfee, dumpMemory(*dfee.Profile().Load.ScratchAddress, 1), stopMaintenance)
		abandonMaintenance(dfee)
	}))

	It("keeps its memory through a restart", Verifies("AUTO-05"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "restart")
		scratch := *dfee.Profile().Load.ScratchAddress
		mark := []byte{0x5A, 0xA5}
		dfee.Step("loading a pattern, and restarting")
		beginMaintenance(dfee)
		saved := dumped(dfee, scratch, len(mark))
		dfee.Command(loadMemory(scratch, mark))
		dfee.Command(stopMaintenance)
		dfee.Restart()

		beginMaintenance(dfee)
		kept := dumped(dfee, scratch, len(mark))
		dfee.Command(loadMemory(scratch, saved))
		dfee.Command(stopMaintenance)
		Flag("the pattern is still there", bytes.Equal(kept, mark)).
			Seen("loaded % X, dumped % X", mark, kept).Assuming("restart-keeps-memory").To(BeSet())
	}))

	It("loads only in maintenance, and does not run in it", Verifies("MODE-04"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "refusal")
		scratch := *dfee.Profile().Load.ScratchAddress
		dfee.Step("loading after maintenance has stopped")
		hold(dfee, lsl.DefaultConfig())
		dfee.Command(startMaintenance)
		before := dumped(dfee, scratch, 1)[0]
		dfee.Command(stopMaintenance)
		dfee.Wait(executionTime) // No block shows whether maintenance is on.
		expectModeRefusal(dfee, "a load outside maintenance", loadMemory(scratch, []byte{^before}), "load-guard")
		expectModeRefusal(dfee, "a dump outside maintenance", dumpMemory(scratch, 1), "dump-guard")
		dfee.Command(startMaintenance)
		after := dumped(dfee, scratch, 1)[0]
		Measure("the byte that it was to change", after).Assuming("load-guard").To(Equal(before))
		dfee.Command(loadMemory(scratch, []byte{before}))

		dfee.Step("commanding OPER in maintenance")
		if expectModeRefusal(dfee, "OPER in maintenance", enter(lsl.Oper), "maintenance-bars-run") {
			dfee.Command(stopMaintenance)
		} else {
			abandonMaintenance(dfee)
		}

		dfee.Step("starting maintenance in OPER")
		hold(dfee, lsl.DefaultConfig())
		reach(dfee, lsl.Oper)
		if !expectModeRefusal(dfee, "maintenance in OPER", startMaintenance, "run-bars-maintenance") {
			abandonMaintenance(dfee)
		}
	}))
}

// beginMaintenance starts it in CONF, where the flight software does. The unit's acceptance is all that shows of it.
func beginMaintenance(dfee *DFEE) {
	reach(dfee, lsl.Conf)
	reply := dfee.Command(startMaintenance)
	Measure("first byte of the reply to starting maintenance in CONF", reply.Bytes[0]).
		For("AUTO-05").Assuming("mode-matrix").To(Equal(dfee.Profile().Reply.Acknowledge))
}

// abandonMaintenance ends a maintenance that may be over already, so that any answer will do.
func abandonMaintenance(dfee *DFEE) {
	reach(dfee, lsl.Conf)
	_ = dfee.Provoke(dfee.Encode(stopMaintenance))
}

// dumped reads memory, in as many dumps as it takes.
func dumped(dfee *DFEE, at lsl.Address, count int) (data []byte) {
	const header = 2
	for len(data) < count {
		size := min(count-len(data), lsl.MaxMemory)
		reply := dfee.Command(dumpMemory(at+lsl.Address(len(data)), size))
		data = append(data, reply.Bytes[header:header+size]...)
	}
	return data
}

// loadAndDump fills the scratch memory with loads of growing size, and judges its dump.
func loadAndDump(dfee *DFEE, what string, scratch lsl.Address, content []byte) {
	dfee.Step("loading and dumping %s", what)
	for done, size := 0, 1; done < len(content); size = min(5*size, lsl.MaxMemory) {
		part := content[done:min(done+size, len(content))]
		dfee.Command(loadMemory(scratch+lsl.Address(done), part))
		done += len(part)
	}

	var wrong Tally
	dump := func() []byte { return dumped(dfee, scratch, len(content)) }
	for i, b := range patiently(dfee, dump, func(held []byte) bool { return bytes.Equal(held, content) }) {
		wrong.Unless(b == content[i], "$%04X was loaded with $%02X and dumps $%02X", int(scratch)+i, content[i], b)
	}
	wrong.Measure("bytes that differ").To(BeZero())
}

// loadEveryLength loads and dumps once with each length, and looks at the byte after. Each load changes every byte
// that it covers, and straddles the page boundary if the scratch memory has one.
func loadEveryLength(dfee *DFEE, scratch lsl.Address, held []byte) {
	const acrossPages = "a load and a dump across a page boundary"
	lengths := evidence.CoverageOfCodes("lengths of loads and dumps", 1, lsl.MaxMemory)
	corners := evidence.NewCoverage("places of loads and dumps", acrossPages)
	defer campaign.Current().Cover(lengths)
	defer campaign.Current().Cover(corners)

	var wrong Tally
	dice, boundary := diceOf(dfee), pageSize-int(scratch%pageSize)
	for length := 1; length <= lsl.MaxMemory; length++ {
		lastStart := len(held) - length - 1
		start := dice.IntN(lastStart + 1)
		if boundary < len(held) && length > 1 {
			start = min(max(boundary-1-dice.IntN(length-1), 0), lastStart)
		}
		at, end := scratch+lsl.Address(start), start+length
		for i := start; i < end; i++ {
			held[i] ^= byte(1 + dice.IntN(0xFF))
		}
		dfee.Command(loadMemory(at, held[start:end]))

		due := held[start : end+1]
		dump := func() []byte { return append(dumped(dfee, at, length), dumped(dfee, scratch+lsl.Address(end), 1)...) }
		came := patiently(dfee, dump, func(came []byte) bool { return bytes.Equal(came, due) || wrong != Tally{} })
		wrong.Unless(bytes.Equal(came, due), "after a %v, those and the next should be % X, and dump as % X",
			loadMemory(at, held[start:end]), due, came)
		if lengths.Reach(fmt.Sprint(length)); start < boundary && boundary < end {
			corners.Reach(acrossPages)
		}
	}
	wrong.Measure("lengths whose dump differs").To(BeZero())
}

func dumpedBeside(dfee *DFEE, scratch lsl.Address) (beside []byte) {
	for _, other := range addressesBeside(scratch) {
		beside = append(beside, dumped(dfee, other, 1)...)
	}
	return beside
}

// addressesBeside differ from the scratch memory's first in one of the page's address lines that it does not span.
func addressesBeside(scratch lsl.Address) (others []lsl.Address) {
	for line := lsl.Address(1); line < pageSize; line *= 2 {
		if other := scratch ^ line; other-scratch >= lsl.ScratchSize {
			others = append(others, other)
		}
	}
	return others
}
