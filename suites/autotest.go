package suites

import (
	"bytes"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

const selfTestBits = lsl.AutoTstNok | lsl.AutoTstAsicNok

func expectSoundBoot(dfee *DFEE, boot Boot) {
	if took := Measure("time to the first reply", boot.Took.Seconds()).In("s"); boot.ByHand {
		took.Seen("from the operator's answer").Record()
	} else {
		took.To(BeAtMost(dfee.Limits().SelfTestSeconds))
	}
	Measure("mode in HK $00", boot.Summary.Mode).Seen("%v, for STDBY", boot.Summary.Mode).To(Equal(lsl.Standby))
	for _, bit := range []lsl.Status{lsl.AutoTstNok, lsl.AutoTstAsicNok, lsl.AlrtCoherTst} {
		Bit(bit, boot.Summary.Status).To(BeClear())
	}
}

func restartWith(dfee *DFEE, change func(*lsl.Config)) Boot {
	dfee.Configure(configured(change))
	return dfee.Restart()
}

func selfTestSpecs() {
	It("passes its self-test at power-on", Verifies("AUTO-01"), Needs(hw.PowerSwitch), With(func(dfee *DFEE) {
		expectSoundBoot(dfee, dfee.PowerCycle())
		Differences("parameters that are not 0", lsl.Config{}, dfee.ReadBack()).Assuming("power-on-state").To(BeZero())
	}))

	It("tests itself again on a restart, from OPER too", Verifies("AUTO-02"), With(func(dfee *DFEE) {
		dfee.Confirmed("restart")
		dfee.Step("restarting from OPER")
		dfee.Configure(lsl.DefaultConfig())
		dfee.Enter(lsl.Oper)
		boot := dfee.Restart()
		expectSoundBoot(dfee, boot)
		Measure("silence for the self-test", boot.Took.Seconds()).In("s").Assuming("self-test-time").To(BeAtLeast(0.5))
	}))

	It("bypasses the sections that are inhibited", Verifies("AUTO-03"), Assumes("self-test-time"), With(func(dfee *DFEE) {
		dfee.Confirmed("restart")
		dfee.Step("restarting with no section inhibited")
		whole := restartWith(dfee, func(*lsl.Config) {}).Took
		for _, c := range []struct {
			name    string
			inhibit func(*lsl.Config)
			saves   OmegaMatcher
		}{
			{"InhibAutotstCODE", func(c *lsl.Config) { c.InhibAutotstCODE = true }, BeAtLeast(0.5)},
			{"InhibAutotstASIC", func(c *lsl.Config) { c.InhibAutotstASIC = true }, BeAtLeast(0.5)},
			// The RAM is checked at power-on only, so its inhibit must bypass nothing else.
			{"InhibAutotstRAM", func(c *lsl.Config) { c.InhibAutotstRAM = true }, BeWithin(0.4, 0)},
		} {
			dfee.Step("restarting with %s", c.name)
			boot := restartWith(dfee, c.inhibit)
			Measure("time saved by "+c.name, (whole - boot.Took).Seconds()).In("s").To(c.saves)
			Bit(lsl.AutoTstNok, boot.Summary.Status).To(BeClear())
			kept := lsl.Housekeeping{Config: configured(c.inhibit)}
			kept.Read(dfee.Read(1))
			Differences("parameters of Cfg $01 that the restart changed", configured(c.inhibit), kept.Config).Assuming("restart").To(BeZero())
		}
		dfee.Step("lifting the inhibits")
		dfee.Configure(lsl.DefaultConfig())
	}))

	It("keeps its self-test bits through reads and modes", Verifies("AUTO-04"), With(func(dfee *DFEE) {
		dfee.Confirmed("restart")
		dfee.Step("restarting, and reading HK $00 again in each mode")
		first := restartWith(dfee, func(*lsl.Config) {}).Summary.Status & selfTestBits
		var changed Tally
		dfee.Configure(lsl.DefaultConfig())
		for _, mode := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Standby} {
			dfee.Enter(mode)
			dfee.Wait(2 * time.Second)
			later := dfee.Summary().Status & selfTestBits
			changed.Unless(later == first, "%v after the restart, but %v in %v", first, later, mode)
		}
		changed.Measure("reads whose self-test bits differ from the first").To(BeZero())
	}))
}

func memorySpecs() {
	start, stop := lsl.Command{Action: lsl.StartMaintenance}, lsl.Command{Action: lsl.StopMaintenance}
	load := func(at lsl.Address, data []byte) lsl.Command {
		return lsl.Command{Action: lsl.Load, Address: at, Data: data}
	}
	dump := func(dfee *DFEE, at lsl.Address, count int) (data []byte) {
		for len(data) < count {
			part := min(count-len(data), lsl.MaxMemory)
			reply := dfee.Command(lsl.Command{Action: lsl.Dump, Address: at + lsl.Address(len(data)), Count: uint8(part)})
			data = append(data, reply.Bytes[2:2+part]...)
		}
		return data
	}

	It("dumps what was loaded", Verifies("AUTO-05"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump")
		scratch := *dfee.Profile().Load.ScratchAddress
		dfee.Step("saving the scratch memory")
		dfee.Command(start)
		saved := dump(dfee, scratch, lsl.ScratchSize)
		// The bytes all differ, so that a fault in an address line shows.
		rising, falling := make([]byte, lsl.ScratchSize), make([]byte, lsl.ScratchSize)
		for i := range rising {
			rising[i], falling[i] = byte(i*37), ^byte(i*37)
		}
		// Dumps of the rest of the page show the address lines that the scratch memory does not span.
		var elsewhere [3][]byte
		for i, content := range [][]byte{rising, falling, saved} {
			dfee.Step("loading and dumping %s", []string{"a pattern", "its inverse", "the saved bytes"}[i])
			for done, size := 0, 1; done < len(content); done, size = done+size, min(5*size, lsl.MaxMemory) {
				dfee.Command(load(scratch+lsl.Address(done), content[done:min(done+size, len(content))]))
			}
			var wrong Tally
			for i, b := range dump(dfee, scratch, len(content)) {
				wrong.Unless(b == content[i], "$%04X was loaded with $%02X and dumps $%02X", int(scratch)+i, content[i], b)
			}
			wrong.Measure("bytes that differ").To(BeZero())
			for bit := lsl.Address(1); bit < 256; bit *= 2 {
				if other := scratch ^ bit; other-scratch >= lsl.ScratchSize {
					elsewhere[i] = append(elsewhere[i], dump(dfee, other, 1)...)
				}
			}
		}
		var aliased Tally
		for i := range elsewhere[0] {
			aliased.Unless(elsewhere[0][i] != rising[0] || elsewhere[1][i] != falling[0], "another address follows $%04X", int(scratch))
		}
		aliased.Measure("addresses that share a cell").Overall().To(BeZero())
		dfee.Command(stop)
	}))

	It("keeps its memory through a restart", Verifies("AUTO-05"), Assumes("restart"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "restart")
		scratch := *dfee.Profile().Load.ScratchAddress
		dfee.Step("loading a pattern, and restarting")
		dfee.Command(start)
		saved, mark := dump(dfee, scratch, 2), []byte{0x5A, 0xA5}
		dfee.Command(load(scratch, mark))
		dfee.Restart()
		dfee.Command(start)
		kept := dump(dfee, scratch, 2)
		dfee.Command(load(scratch, saved))
		Flag("the pattern is still there", bytes.Equal(kept, mark)).Seen("% X, for % X", kept, mark).To(BeSet())
	}))

	It("loads only in maintenance, and does not run in it", Verifies("MODE-04"), Assumes("mode-matrix"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "refusal")
		scratch := *dfee.Profile().Load.ScratchAddress
		dfee.Step("commanding OPER in maintenance")
		dfee.Configure(lsl.DefaultConfig())
		dfee.Command(start)
		before := dump(dfee, scratch, 1)[0]
		expectRefusal(dfee, "OPER in maintenance", dfee.Encode(enter(lsl.Oper)), lsl.ErrMode)

		dfee.Step("loading after maintenance has stopped")
		dfee.Command(stop)
		expectRefusal(dfee, "a load outside maintenance", dfee.Encode(load(scratch, []byte{^before})), lsl.ErrMode)
		expectRefusal(dfee, "a dump outside maintenance", dfee.Encode(lsl.Command{Action: lsl.Dump, Address: scratch, Count: 1}), lsl.ErrMode)
		dfee.Command(start)
		Measure("the byte that it was to change", dump(dfee, scratch, 1)[0]).To(Equal(before))

		dfee.Step("starting maintenance in OPER")
		dfee.Command(stop)
		dfee.Enter(lsl.Oper)
		expectRefusal(dfee, "maintenance in OPER", dfee.Encode(start), lsl.ErrMode)
	}))
}
