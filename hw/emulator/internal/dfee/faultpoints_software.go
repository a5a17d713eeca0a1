package dfee

import (
	"time"

	"example.com/egse/lsl"
)

type (
	// Software is the micro-controller, from one power-on to the next.
	Software = software
	// TestSection is a part of the self-test.
	TestSection = testSection
	// ErrorVerdict is what the software decides from a second's HSL errors. It also has the methods of [Software].
	ErrorVerdict = errorVerdict
)

// Modes, configuration and memory.

// PacketsNeeded is how many different Cfg packets open the way to a run.
func (b *build) PacketsNeeded() *int { return &b.packetsNeeded }

// PowerOnConfig is the configuration before any Cfg packet.
func (b *build) PowerOnConfig() *lsl.Config { return &b.powerOnConfig }

// AddressLines are the bits of an address that reach the memory.
func (b *build) AddressLines() *lsl.Address { return &b.addressLines }

// Software gives the micro-controller itself, which is a new one after a power cycle.
func (s *software) Software() *Software { return s }

// Mode is the present mode.
func (s *software) Mode() lsl.Mode { return s.mode }

// ChangeMode acts as an accepted mode command does.
func (s *software) ChangeMode(mode lsl.Mode) { s.changeMode(mode) }

// InMaintenance tells whether maintenance has been started.
func (s *software) InMaintenance() bool { return s.maintenance }

// Received is the set of Cfg packets that have come since STDBY.
func (s *software) Received() map[lsl.BlockID]bool { return s.received }

// HasEnoughPackets tells whether the Cfg packets that a run needs have come.
func (s *software) HasEnoughPackets() bool { return len(s.received) >= s.packetsNeeded }

// Config is the software's copy of the configuration.
func (s *software) Config() *lsl.Config { return &s.config }

// Memory is what loads write and dumps read.
func (s *software) Memory() []byte { return s.memory[:] }

// The self-test.

// RAMTest is the section that only a power-on runs.
func (b *build) RAMTest() *TestSection { return &b.ramTest }

// CodeTest is the section that checks the program.
func (b *build) CodeTest() *TestSection { return &b.codeTest }

// ASICTest is the section that checks the ASIC.
func (b *build) ASICTest() *TestSection { return &b.asicTest }

// Time is how long the section takes.
func (t *testSection) Time() *time.Duration { return &t.time }

// Result is the status that the section leaves.
func (t *testSection) Result() *lsl.Status { return &t.result }

// RunTestSection adds a section to the self-test that is under way.
func (s *software) RunTestSection(section *TestSection) {
	s.readyAt += section.time
	s.remnant |= section.result
}

// Housekeeping.

// SurvivesReading is the status that reading HK $00 does not clear.
func (b *build) SurvivesReading() *lsl.Status { return &b.survivesReading }

// OnSecondPublished acts when a second's housekeeping is ready, before HK $00 gathers its status.
func (b *build) OnSecondPublished(alter func(*Software)) { b.secondPublished.add(alter) }

// OnSecond alters each second as it is published.
func (b *build) OnSecond(alter func(*lsl.Second)) {
	b.secondPublished.add(func(s *software) { alter(&s.second.Second) })
}

// Published is the housekeeping of the last whole second.
func (s *software) Published() *lsl.Housekeeping { return &s.second }

// ClearSummary forgets the status that HK $00 has gathered.
func (s *software) ClearSummary() { s.gathered = 0 }

// The run. The methods of Software below may be called only in OPER or DIAG.

// ASIC is the signal processing, or nil before the run's first edge.
func (s *software) ASIC() *ASIC { return s.run.asic }

// Registers are the ASIC's configuration registers, as the software reads them.
func (s *software) Registers() *lsl.Config { return &s.run.registers }

// RunFrame counts the 8 Hz edges since the run's first.
func (s *software) RunFrame() int64 { return s.run.frame }

// DelayRun puts off the start of a run that has just been commanded.
func (s *software) DelayRun(edges int64) { s.run.frame -= edges }

// RaiseStatus sets bits in the status of the second that is under way.
func (s *software) RaiseStatus(bits lsl.Status) { s.run.status |= bits }

// HSL errors.

// OnErrorsJudged acts once a second, before the verdict takes effect.
func (b *build) OnErrorsJudged(alter func(*ErrorVerdict)) { b.errorsJudged.add(alter) }

// Errors is the count that was judged.
func (v *errorVerdict) Errors() uint8 { return v.errors }

// Alert is whether AlrtHslErr is raised.
func (v *errorVerdict) Alert() *bool { return &v.alert }

// Reset is whether the automatic reset acts.
func (v *errorVerdict) Reset() *bool { return &v.reset }

// Decide judges again, from another count.
func (v *errorVerdict) Decide(errors uint8) { v.decide(errors) }
