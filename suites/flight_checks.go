package suites

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/egse/iasw"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func expectExecuted(err error) { AsDue("the telecommands were executed", err).To(BeSet()) }

// expect judges the software's mode and state, and then the unit's mode.
func (f *flight) expect(mode iasw.Mode, state iasw.State, unit lsl.Mode) {
	asDue := f.status.Mode == mode && f.status.State == state
	Flag(fmt.Sprintf("the software is in %v, %v", mode, state), asDue).
		Seen("it is in %v, %v; its last messages: %s", f.status.Mode, f.status.State, f.lastMessages()).To(BeSet())
	expectMode(f.dfee, unit)
}

func (f *flight) lastMessages() string {
	const most = 4
	var texts []string
	for _, m := range f.messages[max(len(f.messages)-most, 0):] {
		texts = append(texts, m.String())
	}
	return cmp.Or(strings.Join(texts, "; "), "none")
}

// count is how many on-event messages of one kind the software has sent.
func (f *flight) count(id iasw.MessageID) (n int) {
	for _, m := range f.messages {
		if m.ID == id {
			n++
		}
	}
	return n
}

// expectProduction shows that the unit runs, and that its photons reach the ground.
func (f *flight) expectProduction() {
	const seconds, leastRate = 5, 900
	f.dfee.Step("playing the load in orbit for %d s", seconds)
	f.expect(iasw.Photon, iasw.Commanded, lsl.Oper)
	before := f.Found
	f.shine(seconds * time.Second)
	Measure("photons that reached the ground", f.Found-before).In("tags").To(BeAtLeast(seconds * leastRate))
}

// land ends the flight, and judges all of it. Only the messages that were provoked may tell of an error.
func (f *flight) land(provoked ...iasw.MessageID) {
	f.dfee.Step("commanding STANDBY2, and emptying the downlink")
	expectExecuted(f.Do(f.Land))
	f.catchUp()

	var unprovoked Tally
	if provoked == nil {
		unprovoked.Unless(f.status.LostErrors == 0, "%d error messages found no room", f.status.LostErrors)
	}
	for _, m := range f.messages {
		unprovoked.Unless(!m.ID.IsError() || slices.Contains(provoked, m.ID), "%v", m)
	}
	unprovoked.Measure("on-event messages of an error").Overall().To(BeZero())
	breaches := f.unhealthy.Measure("breaches of the health rules in the telemetry").Overall().For("STAT-01")
	if f.pollsOutsideRun {
		breaches.Record()
	} else {
		breaches.To(BeZero())
	}
	f.damaged.Measure("errors in the telemetry").Overall().To(BeZero())

	Measure("seconds in which the queue overflowed", f.overflows).Overall().Assuming("acquisition-speed", "queue").To(BeZero())
	f.expectNone(Measure("tags lost or invented", f.Lost+f.Invented).Seen("%s", f.Account()), f.Found)
	Measure("PEs left uncorrelated", f.Uncorrelated).Overall().Seen("%s", f.Account()).
		Assuming(f.overflowAssumptions()...).To(BeZero())
}

// expectNone judges a count of wrong tags twice. Two words seldom wait on one line at the load in orbit,
// so any sound unit gets nearly all right. That it gets every one right rests on its keeping both.
func (f *flight) expectNone(wrong Measurement, outOf int) {
	const seldom = 200 // One tag in so many.
	wrong = wrong.Overall()
	wrong.Assuming(f.overflowAssumptions()...).To(BeAtMost(outOf / seldom))
	wrong.Assuming(append(f.overflowAssumptions(), waitingWords)...).To(BeZero())
}

// overflowAssumptions are what a loss rests on if the unit said that it discarded objects, as the manual lets it.
func (f *flight) overflowAssumptions() []string {
	if f.overflows == 0 {
		return nil
	}
	return []string{"acquisition-speed", "queue"}
}
