// Package procedures is what acceptance specs are written with: their declarations, the steps
// that drive the unit, and measurements with limits.
//
//	It("counts its tags", Verifies("HK-04"), Needs(Pulsing), With(func(dfee *DFEE) {
//		dfee.Step("sending 100 tags to channel 3")
//		var script stimulus.Script
//		script.Repeat(time.Millisecond, time.Millisecond, 100, stimulus.Tag(3, 0x4123))
//		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
//
//		Measure("CntAfeeTT", seen.Seconds[0].CntAfeeTT[3]).On(3).To(Equal(100))
//	}))
//
// A procedure sees the unit only through its links. A measurement that fails lets the spec go on;
// a step that cannot be done ends it. The harness makes the unit safe after every spec.
package procedures

import (
	"context"
	"strconv"
	"strings"

	"github.com/onsi/ginkgo/v2"

	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
)

// Suite is a named set of specs: Name, Specs (a function that declares them with It and Describe),
// OnlyWhenNamed, and any Requirements of its own.
type Suite = campaign.Suite

// Limits are the bench's limits: ClockPPM, ClockSpread, ReplyMillis, SelfTestSeconds and GateLead.
type Limits = evidence.Limits

// The box functions that specs commonly need. Every spec needs the LSL.
const (
	Running = hw.LSL | hw.HSL | hw.Clock8Hz
	Pulsing = Running | hw.Pulses
)

func labels(prefix string, values []string) (l ginkgo.Labels) {
	for _, value := range values {
		l = append(l, prefix+value)
	}
	return l
}

// Verifies names a spec's requirements. A measurement belongs to the first unless it says otherwise.
func Verifies(requirements ...string) ginkgo.Labels {
	return labels(campaign.VerifiesLabel, requirements)
}

// Needs names the box functions without which a spec is not run.
func Needs(functions hw.Functions) ginkgo.Labels {
	return labels(campaign.NeedsLabel, strings.Split(functions.String(), ","))
}

// Assumes names assumptions on which the whole spec rests. While one is unconfirmed, a failure is inconclusive.
func Assumes(assumptions ...string) ginkgo.Labels { return labels(campaign.AssumesLabel, assumptions) }

// Revision numbers a spec's procedure, from 1 at its first change. A replay sees for itself that a spec's traffic,
// steps, names or limits have changed. Raise the revision when a value is worked out in a new way with none of those
// changing, or the replay of older evidence could call the old value false.
func Revision(n int) ginkgo.Labels { return ginkgo.Labels{campaign.RevisionLabel + strconv.Itoa(n)} }

// With makes a spec's body from a procedure. The procedure's hold on the unit ends with the spec.
func With(procedure func(*DFEE)) func(ginkgo.SpecContext) {
	return func(spec ginkgo.SpecContext) {
		s := session()
		ctx, revoke := context.WithCancelCause(s.Context())
		defer revoke(campaign.Abort{Reason: "a spec used the unit after it had ended"})
		defer context.AfterFunc(spec, func() { revoke(campaign.Abort{Reason: "a spec was interrupted or timed out"}) })()
		dfee := &DFEE{ctx: ctx, session: s, dpe: s.DPE}
		procedure(dfee)
		dfee.judgeLateReplies()
		dfee.watch.conclude()
	}
}

func session() *campaign.Session {
	s := campaign.Current()
	if s == nil {
		ginkgo.Fail("these specs need a bench: run them with cli.Test or cli.Main")
	}
	return s
}
