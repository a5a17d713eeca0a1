package procedures

import (
	"errors"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Boot is how the unit came out of its self-test.
type Boot struct {
	Summary lsl.Summary
	// Took is the time to the first request that it answered after its silence, or to the very first
	// if it never fell silent. Requests come two frames apart.
	Took time.Duration
	// ByHand is true when an operator switched the supply, so that Took is only rough.
	ByHand bool
	// NeededStandby is true when the unit refused a restart in the mode that it was in, and took it in STDBY.
	NeededStandby bool
}

// PowerCycle switches the unit off and on, and waits for it.
func (d *DFEE) PowerCycle() Boot {
	d.Step("switching the supply off for 2 s")
	d.switchSupply(false)
	d.Wait(2 * time.Second)
	d.Step("switching the supply on")
	d.switchSupply(true)
	boot := d.awaitBoot(d.dpe.Frame())
	boot.ByHand = d.session.Setup.Bench.ManualPower
	return boot
}

func (d *DFEE) switchSupply(on bool) {
	switched, err := d.dpe.SetPower(d.ctx, on)
	d.session.Answered(switched.Answer)
	d.must(err)
}

// Restart commands a restart, and waits for the unit. The manual does not say which modes accept one,
// so a unit that refuses it is taken to STDBY and asked again.
func (d *DFEE) Restart() Boot {
	restart := lsl.Command{Action: lsl.Restart}
	var (
		reply egse.Reply
		err   error
	)
	d.Provoking(func() { reply, err = d.dpe.Command(d.ctx, restart) })
	_, refused := errors.AsType[*lsl.Refusal](err)
	if refused {
		d.Enter(lsl.Standby)
		reply = d.Command(restart)
	} else {
		d.must(err)
		d.noteAccepted(restart, reply)
	}
	boot := d.awaitBoot(reply.Frame)
	boot.NeededStandby = refused
	return boot
}

// awaitBoot takes an answer for the self-test's end only if a silence came before it. A unit may put a restart off,
// or answer during its self-test, so one that does not fall silent is given the longest time for its result.
func (d *DFEE) awaitBoot(since hw.Frame) (boot Boot) {
	const silence = lsl.FramesPerSecond / 2
	for asked := since; asked < since+egse.SelfTestPatience; {
		summary, answered, err := d.dpe.AwaitBoot(d.ctx)
		d.must(err)
		boot.Summary = summary
		wasSilent := answered > asked+silence
		if wasSilent || asked == since {
			boot.Took = time.Duration(answered-since) * lsl.FramePeriod
		}
		if wasSilent {
			break
		}
		d.Wait(lsl.FramePeriod)
		asked = d.dpe.Frame()
	}
	return boot
}
