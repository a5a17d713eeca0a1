package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"

	"example.com/egse/hw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

var runningModes = []lsl.Mode{lsl.Oper, lsl.Diag}

// These walks need the LSL alone. They look at what the software remembers: the mode, the configuration,
// which Cfg packets it has had, and whether it is in maintenance.
func commandWalkSpecs() {
	It("follows the model through its modes and each set of Cfg packets", Verifies("WALK-01"), With(func(dfee *DFEE) {
		w := newWalker(dfee)
		var legs []leg
		for _, ids := range [][]lsl.BlockID{{}, {1}, {2}, {3}, {1, 2}, {1, 3}, {2, 3}, {1, 2, 3}} {
			legs = append(legs, leg{fmt.Sprintf("a run, CONF, Cfg %v, a run", ids), func() {
				if !w.model.Mode.Running() {
					w.configureAndEnter(w.anyRunningMode())
				}
				w.configure(w.anyConfig(), ids...)
				w.move(enter(w.anyRunningMode()))
			}})
		}
		for _, from := range []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Diag} {
			legs = append(legs, leg{fmt.Sprintf("%v, STDBY, CONF", from), func() {
				w.configureAndEnter(from)
				w.move(enter(lsl.Standby))
				w.move(enter(lsl.Conf))
			}})
		}
		w.tour("moves between the modes", legs)
	}))

	It("needs each Cfg packet again after STDBY", Verifies("MODE-02", "WALK-01"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		w := newWalker(dfee)
		w.tour("Cfg packets missing after STDBY", w.legsWithAPacketMissing("STDBY", func() { w.send(enter(lsl.Standby)) }))
	}))

	It("needs each Cfg packet again after a restart", Verifies("MODE-02", "WALK-01"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal", "restart")
		w := newWalker(dfee)
		w.tour("Cfg packets missing after a restart", w.legsWithAPacketMissing("restart", w.restart))
	}))

	It("needs each Cfg packet again after power-on", Verifies("MODE-02", "WALK-01"), Needs(hw.PowerSwitch),
		With(func(dfee *DFEE) {
			dfee.Confirmed("refusal")
			w := newWalker(dfee)
			w.tour("Cfg packets missing after power-on", w.legsWithAPacketMissing("power cycle", w.cyclePower))
		}))

	It("is left as it was by each command that it refuses", Verifies("MODE-04", "WALK-01"), With(func(dfee *DFEE) {
		dfee.Confirmed("refusal")
		w := newWalker(dfee)
		var legs []leg
		for i, mode := range runningModes {
			other := runningModes[1-i]
			legs = append(legs, leg{fmt.Sprintf("%v in STDBY", mode), func() {
				w.configureAndEnter(lsl.Standby)
				w.move(enter(mode))
			}}, leg{fmt.Sprintf("%v and a Cfg packet in %v, then CONF and a run", other, mode), func() {
				w.configureAndEnter(mode)
				w.send(cfg(w.anyPacket(), w.anyConfig()), enter(other))
				w.move(enter(lsl.Conf), enter(other))
			}})
		}
		for _, id := range lsl.ConfigBlocks() {
			legs = append(legs, leg{fmt.Sprintf("Cfg %v damaged, in place of a sound one", id), func() {
				w.enter(lsl.Standby)
				w.configure(w.anyConfig(), packetsBut(id)...)
				dfee.Assuming("checksum-checked")
				_ = dfee.Provoke(wrongChecksums(dfee.Profile(), dfee.Encode(cfg(id, w.anyConfig())))[0])
				w.send(enter(w.anyRunningMode()))
			}})
		}
		w.tour("refused commands", legs)
	}))

	It("follows the model into maintenance and out of it", Verifies("MODE-04", "WALK-01"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "refusal")
		w := newWalker(dfee)
		dump := dumpMemory(*dfee.Profile().Load.ScratchAddress, 1)
		legs := []leg{{"maintenance, STDBY, a dump, CONF and a run", func() {
			w.configureAndEnter(lsl.Conf)
			w.send(startMaintenance, dump, enter(lsl.Standby))
			w.leaveMaintenanceBehind(dump)
		}}, {"maintenance started and stopped in STDBY", func() {
			w.enter(lsl.Standby)
			w.send(startMaintenance, dump, stopMaintenance)
			w.leaveMaintenanceBehind(dump)
		}}}
		for _, mode := range runningModes {
			legs = append(legs, leg{fmt.Sprintf("%v in maintenance, and after it", mode), func() {
				w.configureAndEnter(lsl.Conf)
				w.send(startMaintenance, enter(mode), dump, stopMaintenance)
				w.move(enter(mode))
			}}, leg{fmt.Sprintf("maintenance and a dump in %v", mode), func() {
				w.configureAndEnter(mode)
				w.send(startMaintenance, dump, enter(lsl.Conf), dump)
			}})
		}
		w.tour("moves into maintenance and out of it", legs)
	}))

	It("leaves maintenance at a restart", Verifies("MODE-04", "WALK-01"), With(func(dfee *DFEE) {
		dfee.Confirmed("maintenance", "load", "dump", "refusal", "restart")
		w := newWalker(dfee)
		w.tour("a restart in maintenance", []leg{{"maintenance, restart, a dump, CONF and a run", func() {
			w.configureAndEnter(lsl.Conf)
			w.send(startMaintenance)
			w.restart()
			w.leaveMaintenanceBehind(dumpMemory(*dfee.Profile().Load.ScratchAddress, 1))
		}}})
	}))
}

// legsWithAPacketMissing step back to STDBY from each other mode, and then hold back each Cfg packet in turn.
// The seed pairs the modes with the packets.
func (w *walker) legsWithAPacketMissing(way string, stepBack func()) (legs []leg) {
	modes := shuffled(w.dice, []lsl.Mode{lsl.Conf, lsl.Oper, lsl.Diag})
	for i, missing := range lsl.ConfigBlocks() {
		legs = append(legs, leg{fmt.Sprintf("%v, %s, all but Cfg %v", modes[i], way, missing), func() {
			w.configureAndEnter(modes[i])
			stepBack()
			w.configure(w.anyConfig(), packetsBut(missing)...)
			w.dfee.Read(missing) // A request has the id of the packet, but is not the packet.
			w.send(enter(lsl.Oper), enter(lsl.Diag), cfg(missing, w.anyConfig()))
			w.move(enter(w.anyRunningMode()))
		}})
	}
	return legs
}

// leaveMaintenanceBehind shows in both ways that maintenance is over: a dump is refused, and a run is not.
func (w *walker) leaveMaintenanceBehind(dump lsl.Command) {
	w.dfee.Wait(executionTime / 2) // No block shows whether maintenance is on.
	w.send(dump)
	w.configure(w.anyConfig(), lsl.ConfigBlocks()...)
	w.move(enter(w.anyRunningMode()))
}

func (w *walker) configureAndEnter(mode lsl.Mode) {
	w.configure(w.anyConfig(), lsl.ConfigBlocks()...)
	w.enter(mode)
}

func (w *walker) anyRunningMode() lsl.Mode { return runningModes[w.dice.IntN(len(runningModes))] }
func (w *walker) anyPacket() lsl.BlockID   { return shuffled(w.dice, lsl.ConfigBlocks())[0] }

// anyConfig draws each parameter from its whole range. It is for runs with no pulses and no HSL clock.
func (w *walker) anyConfig() (config lsl.Config) {
	for _, p := range lsl.Parameters() {
		p.Set(&config, p.Min+w.dice.Uint32N(p.Max-p.Min+1))
	}
	// A restart is then short, but still has the silence by which its end is known.
	config.InhibAutotstCODE, config.InhibAutotstASIC = false, true
	config.DiagFreq = 0 // The manual does not say what it does.
	return config
}

func packetsBut(id lsl.BlockID) []lsl.BlockID {
	return slices.DeleteFunc(lsl.ConfigBlocks(), func(other lsl.BlockID) bool { return other == id })
}
